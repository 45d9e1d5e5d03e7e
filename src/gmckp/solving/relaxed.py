"""The exact relaxation of a model under any rules, and the corners of its curve."""

import math
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from gmckp.engines.common.limits import Watch
from gmckp.engines.exact.simplex import Simplex
from gmckp.numbers.exact import Exact
from gmckp.presolve.form import Cost, Form


class Vertex(NamedTuple):
    """An optimum in the units of a form. Prices are by row, the weight's first."""

    cost: Exact
    amounts: list[Exact]
    prices: dict[int, Exact]


class Tangent(NamedTuple):
    """The curve of cost against demand passes through this point, and nowhere below this line."""

    weight: Exact
    cost: Exact
    price: Exact

    def at(self, weight: Exact) -> Exact:
        return self.cost + self.price * (weight - self.weight)


class Relaxed:
    """For each new demand, the steps go on from the basis at hand."""

    def __init__(self, form: Form, watch: Watch) -> None:
        self.form, self.watch, self.fineness = form, watch, 1
        self.simplex = Simplex(form, tick=watch.tick)

    def vertex(self, demand: Cost) -> Vertex | None:
        """The perturbation grows finer until the optimal basis is that of the true costs too."""
        while True:
            simplex = self.simplex
            simplex.set_demand(demand)
            if not simplex.relax(math.inf, self.watch.tally, self.watch.tick):
                return None
            if (prices := simplex.true_prices()) is not None:
                amounts = simplex.amount[: len(self.form.cost)]
                cost = sum(
                    c * amount for c, amount in zip(simplex.true_cost, amounts, strict=False)
                )
                return Vertex(self.form.offset + cost, amounts, prices)
            self.fineness = (self.fineness << 64) ** 2
            self.simplex = Simplex(self.form, self.fineness, self.watch.tick)

    def tangent(self, demand: Exact) -> Tangent:
        vertex = self.vertex(demand)
        assert vertex is not None
        return Tangent(demand, vertex.cost, max(0, vertex.prices.get(0, 0)))


def corners(form: Form, watch: Watch) -> Iterator[tuple[Exact, Exact]]:
    """Each weight at which the price changes, and its cost, by rising weight.

    The tangents at two demands cross at a corner, or else at a demand that divides the range.
    """
    heaviest = Relaxed(replace(form, cost=-form.weight, offset=0), watch).vertex(-math.inf)
    if heaviest is None:
        return
    relaxed, most = Relaxed(form, watch), -heaviest.cost
    cheapest = relaxed.vertex(-math.inf)
    assert cheapest is not None
    left, waiting, corner = Tangent(0, cheapest.cost, 0), [relaxed.tangent(most)], None
    while waiting:
        right = waiting[-1]
        if left.price != right.price:
            middle = relaxed.tangent(Fraction(right.at(0) - left.at(0), left.price - right.price))
            if middle.cost > left.at(middle.weight):
                waiting.append(middle)
                continue
            if middle.weight != corner:
                yield (corner := middle.weight), middle.cost
        left = waiting.pop()
    if corner != most:
        yield most, left.cost
