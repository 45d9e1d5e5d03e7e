"""The relaxation under one row, from the figures of its exact form to the user's."""

from fractions import Fraction

import numpy as np

from gmckp.model.knapsack import Knapsack
from gmckp.model.model import model_from
from gmckp.model.rules.weight import weight_words
from gmckp.numbers.column import Mask
from gmckp.numbers.exact import Exact, exact
from gmckp.presolve.form import input_order
from gmckp.presolve.standardize import standardize
from gmckp.report.result import RelaxedResult


class Units:
    """An index past the form's items is a blank."""

    def __init__(self, knapsack: Knapsack) -> None:
        self.knapsack = knapsack
        self.form = standardize(model_from(knapsack), rounding=False)

    def item(self, index: int) -> int | None:
        if not 0 <= index < len(self.knapsack.weight):
            return None
        return index if self.knapsack.order is None else int(self.knapsack.order[index])

    def change(self, leaving: int, entering: int) -> tuple[int, int]:
        form, cost, weight = self.form, 0, 0
        for sign, index in ((-1, leaving), (1, entering)):
            if self.item(index) is not None:
                cost += sign * int(form.cost[index])
                weight += sign * int(form.weight[index])
        return cost, weight

    def objective(self, cost: Exact) -> Fraction:
        return Fraction(self.form.cost_scale.outward(cost) + exact(self.knapsack.constant))

    def weight(self, total: Exact) -> Fraction:
        scale = self.form.weight_scale
        return Fraction(scale.outward(total + scale.shift))

    def price(self, ratio: Fraction) -> Fraction:
        return Fraction(self.form.cost_scale.outward(ratio), self.form.weight_scale.outward(1))

    def result(
        self, chosen: Mask, demand: Exact, price: Fraction, swap: tuple[int, int] | None
    ) -> RelaxedResult:
        """The basis, with as much of the swap as reaches the demand."""
        cost, weight = self.form.sums(chosen)
        x = input_order(chosen, self.knapsack.order).astype(np.float64)
        words = weight_words(-self.knapsack.direction, self.weight(demand))
        prices = {words: self.price(price)} if price else {}
        if swap is None:
            return RelaxedResult(self.objective(cost), self.price(price), {}, x, prices)
        part = Fraction(demand - weight, self.change(*swap)[1])
        shares = zip(map(self.item, swap), (1 - part, part), strict=True)
        values = {item: share for item, share in shares if item is not None}
        x[list(values)] = [float(share) for share in values.values()]
        objective = self.objective(cost + price * (demand - weight))
        fractional = dict(sorted(values.items())) if part < 1 else {}
        return RelaxedResult(objective, self.price(price), fractional, x, prices)


def infeasible(knapsack: Knapsack) -> RelaxedResult:
    return RelaxedResult(None, None, {}, np.zeros(len(knapsack.weight)))
