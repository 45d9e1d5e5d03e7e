"""The search over many shards, of which it sees only sums and a core.

Each round of the price search sends a price and adds up a cost and a weight. Then the items of
least reduced cost at the root price are gathered and solved as a problem of their own. A selection
that changes any other item costs at least the relaxation's optimum plus that item's reduced cost;
the core widens until this is no less than the incumbent.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Protocol

import numpy as np

from gmckp.engines.common.limits import Watch
from gmckp.engines.common.outcome import HALTS, Outcome, Stopped
from gmckp.engines.one_row.shards.part import Ends, Piece, Price, Summary, Sums
from gmckp.numbers.column import Indices, Mask
from gmckp.numbers.exact import ceil_div
from gmckp.presolve.form import Cost, Form
from gmckp.report.status import Stop

GROWTH = 8  # of the core, from one round to the next


class Shards(Protocol):
    """The passes that the search asks of its shards. Each call answers for all, in order."""

    def sift(self, demands: list[int]) -> list[Price]:
        """Prices around those at which each shard meets its demand, and quick to try; or none."""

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


class Root(NamedTuple):
    """The solved relaxation. `relaxed` is its optimum times the price's denominator."""

    base: Recipe
    cost: int
    price: Price
    relaxed: int
    up_to: Indices  # by shard and grade

    def needed(self, cutoff: int) -> int:
        """The greatest grade that a selection of cost at most `cutoff` can change."""
        return min(
            max(0, self.price[1] * cutoff - self.relaxed).bit_length(), self.up_to.shape[1] - 1
        )

    def outside(self, grade: int) -> Cost:
        """The least cost of a selection that changes an item above this grade."""
        total = self.up_to.sum(axis=0)
        above = int(total.searchsorted(total[grade] if grade >= 0 else 0, side="right"))
        reduced = (1 << above) >> 1
        return math.inf if above == len(total) else ceil_div(self.relaxed + reduced, self.price[1])


@dataclass
class Combination:
    shards: Shards
    demand: int
    offset: int
    watch: Watch
    search: Callable[[Form, Watch, Cost], Outcome]
    most_core: float = math.inf
    outcome: Outcome = field(default_factory=Outcome)
    recipe: Recipe | None = None
    root: Root | None = None
    rounds: int = 0
    gathered: int = 0

    def run(self, upper_bound: Cost = math.inf) -> None:
        """Fill in the outcome's figures, and the recipe for its selection."""
        try:
            self._run(upper_bound)
        except HALTS as cause:
            self.outcome.halt(cause)
        self.outcome.bound = min(self.outcome.bound, self.outcome.cost)

    def _run(self, upper_bound: Cost) -> None:
        self.watch.tally.add(nodes=1)
        if (root := self._find_price()) is None:
            return
        ends, gains, price = root
        summaries = self.shards.settle(ends, gains, price)
        cost, weight = _total([summary.base for summary in summaries])
        base = Recipe(ends, gains, weight)
        more_cost, more_weight = _total([summary.change for summary in summaries])
        flips = [summary.crossing for summary in summaries]
        self._offer(cost + more_cost, Recipe(ends, gains, weight + more_weight, flips))
        relaxed = price[1] * (self.offset + cost) + price[0] * (self.demand - weight)
        self.root = Root(base, cost, price, relaxed, np.array([s.up_to for s in summaries]))
        self._widen(self.root, upper_bound)

    def _find_price(self) -> tuple[Ends, list[int], Price] | None:
        """The root: its two ends, the weight each shard must gain between them, and its price."""
        ends, price = Ends(), (0, 1)
        sides: dict[bool, list[Sums]] = {}
        guesses: list[Price] = []
        is_slope = False
        while True:
            self.rounds += 1
            sums = self.shards.evaluate(price, ends)
            cost, weight = _total(sums)
            if price[1]:
                self._raise_bound(price[1] * cost + price[0] * (self.demand - weight), price)
            if is_slope:
                short_cost, short_weight = _total(sides[False])
                if price[1] * (cost - short_cost) == price[0] * (weight - short_weight):
                    return ends, _gains(sides[False], sides[True], self.demand), price
            is_long = weight >= self.demand
            if is_long:
                self._offer(cost, Recipe(Ends(price), [0] * len(sums), weight))
            if is_long and ends.short is None:  # the cheapest choice will do
                return Ends(price), [0] * len(sums), price
            if not (is_long or price[1]):  # not even the heaviest will
                self.outcome.bound = math.inf
                return None
            sides[is_long] = sums
            ends = ends._replace(long=price) if is_long else ends._replace(short=price)
            if ends.long is None:
                price = 1, 0
                continue
            self.watch.check(self.outcome.cost, self.outcome.bound)
            if not price[1]:
                guesses = self.shards.sift(_shares(sides[False], sides[True], self.demand))
            elif is_long:
                guesses.clear()  # any that is left lies beyond the bracket
            short, long = _total(sides[False]), _total(sides[True])
            is_slope = not guesses
            price = guesses.pop(0) if guesses else (long[0] - short[0], long[1] - short[1])

    def _widen(self, root: Root, upper_bound: Cost) -> None:
        total = root.up_to.sum(axis=0)
        size = min(self.watch.options.tuning.first_gathered, self.most_core)
        full = False
        while self.outcome.bound <= (
            cutoff := min(upper_bound - 1, self.watch.cutoff(self.outcome.cost))
        ):
            self.watch.check(self.outcome.cost, self.outcome.bound)
            if full:
                raise Stopped(Stop.MEMORY_LIMIT)
            grade = min(root.needed(cutoff), int(total.searchsorted(size)))
            share = min(2 * size, self.most_core) / max(1, total[grade])
            pieces = self.shards.gather(grade, [math.ceil(n * share) for n in root.up_to[:, grade]])
            self._solve_core(pieces, root, cutoff + 1, root.outside(grade if share >= 1 else -1))
            full, size = size >= self.most_core, min(GROWTH * size, self.most_core)

    def _solve_core(self, pieces: list[Piece], root: Root, upper_bound: int, outside: Cost) -> None:
        base, cost = root.base, root.cost
        core = joined([piece.form for piece in pieces])
        core.demand += self.demand - base.weight
        core.offset += self.offset + cost
        self.gathered += len(core.cost)
        watch = self.watch.within(self.outcome.cost, self.outcome.bound, outside)
        found = self.search(core, watch, upper_bound)
        if found.chosen is not None:
            flips = flips_of(pieces, found.chosen)
            weight = core.sums(found.chosen)[1] - core.demand + self.demand
            self._offer(found.cost - self.offset, replace(base, weight=weight, flips=flips))
        self.outcome.bound = max(self.outcome.bound, min(found.bound, outside))
        if found.stop is not Stop.FINISHED:
            raise Stopped(found.stop)

    def _offer(self, cost: int, recipe: Recipe) -> None:
        if self.offset + cost < self.outcome.cost:
            self.outcome.cost, self.recipe = self.offset + cost, recipe

    def _raise_bound(self, scaled: int, price: Price) -> None:
        self.outcome.bound = max(self.outcome.bound, self.offset + ceil_div(scaled, price[1]))


def flips_of(pieces: list[Piece], chosen: Mask) -> list[Indices]:
    """Where a selection in the joined pieces differs from each shard's base."""
    edges = np.cumsum([len(piece.items) for piece in pieces])[:-1]
    shares = zip(pieces, np.split(chosen, edges), strict=True)
    return [piece.items[share != piece.chosen] for piece, share in shares]


def _total(sums: list[Sums]) -> Sums:
    return sum(cost for cost, _ in sums), sum(weight for _, weight in sums)


def _shares(short: list[Sums], long: list[Sums], demand: int) -> list[int]:
    """The demand, with each shard the same part of the way from its short choice to its long."""
    missing, way = demand - _total(short)[1], _total(long)[1] - _total(short)[1]
    pairs = zip(short, long, strict=True)
    return [light + (heavy - light) * missing // way for (_, light), (_, heavy) in pairs]


def _gains(short: list[Sums], long: list[Sums], demand: int) -> list[int]:
    """What is still missing at each shard, once those before it have taken their long choice."""
    gains, missing = [], demand - _total(short)[1]
    for (_, light), (_, heavy) in zip(short, long, strict=True):
        gains.append(max(0, missing))
        missing -= heavy - light
    return gains


def joined(forms: list[Form]) -> Form:
    columns = (
        np.concatenate([getattr(form, name) for form in forms])
        for name in ("cost", "weight", "low", "high")
    )
    cost, weight, low, high = columns
    start = np.concatenate([[0], *(np.diff(form.start) for form in forms)]).cumsum()
    demand, offset = sum(form.demand for form in forms), sum(form.offset for form in forms)
    return Form(cost, weight, start, low, high, demand, offset)
