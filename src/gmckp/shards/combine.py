"""The search over many shards, of which it sees only sums and a core.

Each round of the price search sends a price and adds up a cost and a weight. Then the items that
lose least at the root price are gathered and solved as a problem of their own. A selection that
changes any other item costs at least the relaxation's optimum plus that item's loss; the core
widens until this is no less than the best selection found.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Protocol

import numpy as np

from ..column import Indices
from ..result import Stop
from ..standard import Standard
from ..watch import HALTS, Cost, Outcome, Stopped, Watch
from .part import Ends, Piece, Price, Summary, Sums

FIRST_CORE = 2048  # items


class Shards(Protocol):
    """Each call answers for every shard, in order."""

    def evaluate(self, price: Price, ends: Ends) -> list[Sums]: ...
    def settle(self, ends: Ends, gains: list[int], price: Price) -> list[Summary]: ...
    def gather(self, grade: int, most: list[int]) -> list[Piece]: ...


@dataclass
class Recipe:
    """A selection: shard s takes `Part.base(ends, gains[s])` with the items `flips[s]` changed."""

    ends: Ends
    gains: list[int]
    weight: int
    flips: list[Indices] = field(default_factory=list)


@dataclass
class Combination:
    shards: Shards
    demand: int
    offset: int
    watch: Watch
    search: Callable[[Standard, Watch, Cost], Outcome]
    most_core: float = math.inf
    outcome: Outcome = field(default_factory=Outcome)
    recipe: Recipe | None = None
    rounds: int = 0
    gathered: int = 0

    def run(self, beat: Cost = math.inf) -> None:
        """Fill in the outcome's figures, and the recipe for its selection."""
        try:
            self._run(beat)
        except HALTS as cause:
            self.outcome.halt(cause)
        self.outcome.bound = min(self.outcome.bound, self.outcome.cost)

    def _run(self, beat: Cost) -> None:
        self.watch.count(nodes=1)
        if (root := self._find_price()) is None:
            return
        ends, gains, price = root
        summaries = self.shards.settle(ends, gains, price)
        cost, weight = _total([summary.base for summary in summaries])
        base = Recipe(ends, gains, weight)
        more_cost, more_weight = _total([summary.change for summary in summaries])
        flips = [summary.crossing for summary in summaries]
        self._offer(cost + more_cost, Recipe(ends, gains, weight + more_weight, flips))
        self._widen(base, cost, price, np.array([summary.up_to for summary in summaries]), beat)

    def _find_price(self) -> tuple[Ends, list[int], Price] | None:
        """The root: its two ends, the weight each shard must gain between them, and its price."""
        ends, sides = Ends(), {}
        price = 0, 1
        while True:
            self.rounds += 1
            sums = self.shards.evaluate(price, ends)
            cost, weight = _total(sums)
            if price[1]:
                self._raise_bound(price[1] * cost + price[0] * (self.demand - weight), price)
            if ends.long is not None:
                short_cost, short_weight = _total(sides[False])
                if price[1] * (cost - short_cost) == price[0] * (weight - short_weight):
                    return ends, _gains(sides[False], sides[True], self.demand), price
            is_long = weight >= self.demand
            if is_long:
                self._offer(cost, Recipe(Ends(price), [0] * len(sums), weight))
            if (is_long and ends.short is None) or (not is_long and not price[1]):
                self.outcome.bound = self.outcome.cost  # the cheapest will do, or nothing will
                return None
            sides[is_long] = sums
            ends = ends._replace(long=price) if is_long else ends._replace(short=price)
            if ends.long is None:
                price = 1, 0
                continue
            self.watch.check(self.outcome.cost, self.outcome.bound)
            short, long = _total(sides[False]), _total(sides[True])
            price = long[0] - short[0], long[1] - short[1]

    def _widen(self, base: Recipe, cost: int, price: Price, up_to: Indices, beat: Cost) -> None:
        relaxed = price[1] * cost + price[0] * (self.demand - base.weight)
        total, size = up_to.sum(axis=0), min(FIRST_CORE, self.most_core)
        while self.outcome.bound <= (cutoff := min(beat - 1, self.watch.cutoff(self.outcome.cost))):
            self.watch.check(self.outcome.cost, self.outcome.bound)
            needed = (price[1] * (cutoff - self.offset) - relaxed).bit_length()
            grade = min(needed, int(total.searchsorted(size)), len(total) - 1)
            share = min(1, 2 * size / max(1, total[grade]), self.most_core / max(1, total[grade]))
            whole = grade if share == 1 else int(total.searchsorted(0, side="right")) - 1
            pieces = self.shards.gather(grade, [math.ceil(n * share) for n in up_to[:, grade]])
            # Every item left out has a grade above `whole`, and so loses at least 2**whole.
            outside = self.offset - (-(relaxed + (1 << whole if whole >= 0 else 0)) // price[1])
            self._solve_core(pieces, base, cost, cutoff + 1, outside)
            if size >= self.most_core and self.outcome.bound <= self.watch.cutoff(self.outcome.cost):
                raise Stopped(Stop.MEMORY_LIMIT)
            size = min(8 * size, self.most_core)

    def _solve_core(self, pieces: list[Piece], base: Recipe, cost: int, beat: int, outside: int) -> None:
        core = _joined([piece.form for piece in pieces])
        core.demand += self.demand - base.weight
        core.offset += self.offset + cost
        self.gathered += len(core.cost)
        with self.watch.within(self.outcome, outside):
            found = self.search(core, self.watch, beat)
        if found.chosen is not None:
            edges = np.cumsum([len(piece.items) for piece in pieces])[:-1]
            shares = zip(pieces, np.split(found.chosen, edges), strict=True)
            flips = [piece.items[chosen != piece.chosen] for piece, chosen in shares]
            weight = core.sums(found.chosen)[1] - core.demand + self.demand
            self._offer(found.cost - self.offset, replace(base, weight=weight, flips=flips))
        self.outcome.bound = max(self.outcome.bound, min(found.bound, outside))
        if found.stop is not Stop.FINISHED:
            raise Stopped(found.stop)

    def _offer(self, cost: int, recipe: Recipe) -> None:
        if self.offset + cost < self.outcome.cost:
            self.outcome.cost, self.recipe = self.offset + cost, recipe

    def _raise_bound(self, scaled: int, price: Price) -> None:
        self.outcome.bound = max(self.outcome.bound, self.offset - (-scaled // price[1]))


def _total(sums: list[Sums]) -> Sums:
    return sum(cost for cost, _ in sums), sum(weight for _, weight in sums)


def _gains(short: list[Sums], long: list[Sums], demand: int) -> list[int]:
    """What is still missing at each shard, once those before it have taken their long choice."""
    gains, missing = [], demand - _total(short)[1]
    for (_, light), (_, heavy) in zip(short, long, strict=True):
        gains.append(max(0, missing))
        missing -= heavy - light
    return gains


def _joined(forms: list[Standard]) -> Standard:
    columns = (np.concatenate([getattr(form, name) for form in forms]) for name in ("cost", "weight", "low", "high"))
    cost, weight, low, high = columns
    start = np.concatenate([[0], *(np.diff(form.start) for form in forms)]).cumsum()
    demand, offset = sum(form.demand for form in forms), sum(form.offset for form in forms)
    return Standard(cost, weight, start, low, high, demand, offset)
