"""The Python engine: the price search, then the tree on growing cores.

A selection's cost is the relaxation's optimum plus the reduced costs, at the root price, of the
swaps that lead to it. So a round with a cutoff of its own needs only the items whose reduced cost
is within the distance to it, and when its tree is exhausted the dual bound passes that cutoff.
"""

import math
from collections.abc import Callable
from dataclasses import replace

from gmckp.engines.common.limits import Watch
from gmckp.engines.common.outcome import Outcome
from gmckp.engines.exact.basis import Basis
from gmckp.engines.exact.branch import Tree
from gmckp.engines.exact.padded import Padded, pad
from gmckp.engines.exact.price import Root, find_root
from gmckp.numbers.exact import ceil_div
from gmckp.numbers.sums import Tick, untimed
from gmckp.presolve.form import Cost, Form


class Rounds:
    def __init__(self, form: Form, watch: Watch, upper_bound: Cost, outcome: Outcome) -> None:
        self.watch, self.outcome, self.offset = watch, outcome, form.offset
        is_small = len(form.cost) <= watch.options.tuning.small
        self.tick = watch.root_tick(len(form.cost)) if is_small else self.check
        self.padded = pad(form, self.tick)
        unit = math.gcd(*self.padded.weight) or 1
        self.demand = ceil_div(form.demand, unit) * unit
        self.cost_unit = math.gcd(*self.padded.cost) or 1
        self.cutoff = self.round_cutoff = (
            upper_bound - 1 - form.offset if upper_bound < math.inf else upper_bound
        )

    def run(self) -> None:
        padded = self.padded
        root = find_root(padded, self.demand, self.tick, self._bracketed)
        self.watch.tally.add(nodes=1)
        if root is None:
            self.outcome.bound = math.inf
            return
        first = root.chosen.symmetric_difference(root.crossing or ())
        self.offer(padded.sums(first)[0], first.copy)
        cost, weight = padded.sums(root.chosen)
        relaxed = cost + root.price * (self.demand - weight)
        self._raise_bound(math.ceil(relaxed))
        if self.lower_bound > self.cutoff:
            return
        reduced, scale = reduced_costs(padded, root, self.tick), root.price.denominator
        ranked, size = sorted(reduced.values()), self.watch.options.tuning.first_python_core
        while self.lower_bound <= self.cutoff:
            self.round_cutoff = self.cutoff
            if size < len(ranked):
                covered = (relaxed * scale + ranked[size]) // scale
                self.round_cutoff = min(self.cutoff, max(self.lower_bound, covered))
            reach = math.floor((self.round_cutoff - relaxed) * scale)
            core = ([i for i in g if reduced.get(i, math.inf) <= reach] for g in padded.groups)
            groups = list(filter(None, core))
            basis = Basis(replace(padded, groups=groups), root.chosen, root.price, self.tick)
            Tree(basis, self.demand, self, self.watch).exhaust()
            self._raise_bound(self.round_cutoff + 1)
            size *= 2

    def offer(self, cost: int, chosen: Callable[[], set[int]]) -> None:
        total = self.offset + cost
        if total < self.outcome.cost:
            self.outcome.chosen, self.outcome.cost = self.padded.mask(chosen()), total
            cutoff = min(self.cutoff, self.watch.cutoff(total) - self.offset)
            self.cutoff = cutoff - cutoff % self.cost_unit
            self.round_cutoff = min(self.round_cutoff, self.cutoff)

    def met(self) -> bool:
        return bool(self.round_cutoff < self.lower_bound)

    def check(self) -> None:
        self.watch.check(self.outcome.cost, self.outcome.bound)

    def _raise_bound(self, bound: int) -> None:
        self.lower_bound = bound + -bound % self.cost_unit
        self.outcome.bound = max(self.outcome.bound, self.offset + self.lower_bound)

    def _bracketed(self, bound: int, long: list[int]) -> None:
        self.offer(self.padded.sums(long)[0], lambda: set(long))
        self._raise_bound(bound)


def reduced_costs(padded: Padded, root: Root, tick: Tick = untimed) -> dict[int, int]:
    """The reduced cost of each item's cheapest swap at the root price, times its denominator."""
    top, bottom = root.price.as_integer_ratio()
    reduced = {}
    for items in padded.groups:
        tick()
        priced = {item: bottom * padded.cost[item] - top * padded.weight[item] for item in items}
        inside = [cost for item, cost in priced.items() if item in root.chosen]
        outside = [cost for item, cost in priced.items() if item not in root.chosen]
        if inside and outside:
            last_in, first_out = max(inside), min(outside)
            for item, cost in priced.items():
                reduced[item] = first_out - cost if item in root.chosen else cost - last_in
    return reduced
