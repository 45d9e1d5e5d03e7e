"""A large problem on one machine: its shards are slices, and threads take them in turn."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise

import numpy as np

from gmckp.engines.common.limits import Watch
from gmckp.engines.common.outcome import Outcome
from gmckp.engines.common.threads import Threads
from gmckp.engines.common.tuning import Tuning
from gmckp.engines.one_row.shards.combine import Combination, Root
from gmckp.engines.one_row.shards.part import Ends, Part, Piece, Price, Settled, Summary, Sums
from gmckp.numbers.column import Indices
from gmckp.presolve.form import Cost, Form
from gmckp.presolve.grades import NEVER, Grades


def is_large(items: int, high: Indices, tuning: Tuning) -> bool:
    """Whether to slice the problem. If no group gives two items, threads share the sieve."""
    return items > 2 * tuning.shard_items and len(high) > 1 and high.max() > 1


class Slices:
    def __init__(self, form: Form, threads: Threads, size: int) -> None:
        """Slice the form. The slices depend on the problem alone, and so does the answer."""
        breaks = form.start.searchsorted(np.arange(size, len(form.cost), size))
        edges = sorted({0, *breaks.tolist(), len(form.low)})
        self.parts = [Part(_slice(form, first, end)) for first, end in pairwise(edges)]
        self.threads = threads
        self.settled: list[Settled] = []

    def sift(self, demands: list[int]) -> list[Price]:
        return []  # a problem that the sieve suits is not cut into slices

    def evaluate(self, price: Price, ends: Ends) -> list[Sums]:
        return self.threads.map(lambda part: part.evaluate(price, ends), self.parts)

    def settle(self, ends: Ends, gains: list[int], price: Price) -> list[Summary]:
        self.settled = self.threads.map(
            lambda part, gain: part.settle(ends, gain, price), self.parts, gains
        )
        return [settled.summary for settled in self.settled]

    def gather(self, grade: int, most: list[int]) -> list[Piece]:
        return self.threads.map(lambda settled, n: settled.gather(grade, n), self.settled, most)


def search_slices(
    form: Form, watch: Watch, upper_bound: Cost, search: Callable[[Form, Watch, Cost], Outcome]
) -> Outcome:
    with Threads(watch.options.threads) as threads:
        slices = Slices(form, threads, watch.options.tuning.shard_items)
        combination = Combination(slices, form.demand, form.offset, watch, search)
        combination.run(upper_bound)
        if (recipe := combination.recipe) is None:
            return combination.outcome
        if recipe.flips:
            bases = [settled.chosen.copy() for settled in slices.settled]
            for base, flips in zip(bases, recipe.flips, strict=True):
                base[flips] ^= True
        else:
            bases = threads.map(lambda part: Part(part.form).base(recipe.ends, 0), slices.parts)
    combination.outcome.chosen = np.concatenate(bases)
    if (root := combination.root) is not None:
        combination.outcome.grades = partial(_grades, slices.settled, root)
    return combination.outcome


def _grades(shards: list[Settled], root: Root) -> Grades:
    chosen = np.concatenate([settled.chosen for settled in shards])
    grades = np.concatenate([settled.grades for settled in shards])
    return Grades(chosen, grades, NEVER, root.relaxed, root.price[1])


def _slice(form: Form, first: int, end: int) -> Form:
    start = form.start[first : end + 1]
    items, groups = slice(start[0], start[-1]), slice(first, end)
    cost, weight = form.cost[items], form.weight[items]
    return Form(cost, weight, start - start[0], form.low[groups], form.high[groups], 0)
