"""The k best selections of a form with one row.

The one-row engine finds the best, and its root says which items the others can change. The tree
for many rows lists those far sooner than anything else, unless the data is tied or correlated and
needs the dynamic program. So it takes turns with Lawler's method, which divides the selections
around each one found, and gives each part to the one-row engine.
"""

import heapq
import math
from collections.abc import Iterable, Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from gmckp import kernels
from gmckp.engines.common.incumbents import Incumbents
from gmckp.engines.common.limits import Watch
from gmckp.engines.common.outcome import GAVE_UP, HALTS, Outcome, Stopped, Wanted
from gmckp.engines.one_row.search import graded, search_one_row
from gmckp.numbers.column import Indices, Mask
from gmckp.presolve.form import Cost, Form
from gmckp.presolve.restrict import restrict
from gmckp.report.status import Stop

if kernels.COMPILED:
    from gmckp.engines.rows.driver import search_rows

TREE_CORE, LAWLER_CORE = 400, 96  # items at first
GROWTH = 4  # of a core, and of the tree's budget
WORK_A_SEARCH, WORK_AN_ITEM = 20_000, 8  # what the shortest search costs, in the tree's units
TREE_WORK_AN_ITEM = 40  # what its root costs
MANY_TIES = 40  # items that lose nothing; with more, Lawler's method has the first turn
PART_BYTES = 400  # besides a byte an item, twice
FOUND_BYTES = 2200  # with the Result that it becomes, besides a byte an item, three times


class Core(NamedTuple):
    """A form over some `items`, the rest as in `base`. No other selection is below `outside`."""

    form: Form
    items: Indices
    base: Mask
    outside: Cost

    def whole(self, chosen: Mask) -> Mask:
        whole = self.base.copy()
        whole[self.items] = chosen
        return whole


class Part(NamedTuple):
    """The selections of a core that differ from `chosen`, the best of them, only in `free`.

    A part that was put off has no best yet, and `chosen` holds only what is not free.
    """

    bound: Cost
    age: int  # on a tie, the newest goes first
    chosen: Mask
    free: Mask
    put_off: bool = False


class KBest:
    def __init__(self, form: Form, watch: Watch, wanted: Wanted) -> None:
        self.form, self.watch, self.size = form, watch, wanted.size
        self.best = Incumbents(watch, wanted)
        self.ages = count(0, -1)

    def search(self) -> Outcome:
        outcome = Outcome()
        try:
            self._search()
        except HALTS as cause:
            outcome.halt(cause)
        return self.best.fill(outcome)

    def _search(self) -> None:
        first = search_one_row(self.form, self.watch, self.best.cutoff + 1)
        self.best.lower_bound = self.least = first.bound
        self._take(first.selections(), first.stop)
        if self.best.is_closed():
            return
        self.grades = first.grades() or graded(self.form, self.watch)
        options, steps = self.watch.options, self._lawler()
        compiled = options.engine != "python" and self.form.compact
        budget = options.tuning.rows.tree_a_place * self.size
        tied = len(self.grades.up_to(0)) > MANY_TIES
        while not self.best.is_closed():
            if compiled and not tied:
                self._by_tree(budget)
            budget, spent, ties = GROWTH * budget, 0, self._ties()
            while not self.best.is_closed() and spent <= budget:
                spent += next(steps)
            tied = self._ties() > ties

    def _ties(self) -> int:
        """How many selections of the least cost are known."""
        return self.best.count_up_to(int(self.least))

    def _by_tree(self, budget: int) -> None:
        size = TREE_CORE
        while not self.best.is_closed():
            core = self._core(size)
            if len(core.items) * TREE_WORK_AN_ITEM > budget:
                return
            options = self.watch.options._replace(memory_limit=self._spare_memory())
            watch = self._inner()._replace(budget=budget, options=options)
            wanted = Wanted(self.size, min(core.outside, self.best.cutoff + 1))
            found = search_rows(core.form, watch, wanted, self.least)
            self._take(((cost, core.whole(x)) for cost, x in found.selections()), found.stop)
            self.best.lower_bound = max(self.best.lower_bound, min(found.bound, core.outside))
            if found.stop is GAVE_UP:
                return
            size = GROWTH * max(size, len(core.items))

    def _lawler(self) -> Iterator[int]:
        """Search ever larger cores, yielding the work of each search."""
        size = LAWLER_CORE + 2 * self.size
        while True:
            core, parts = self._core(size), list[Part]()
            everything = np.ones(len(core.items), bool)
            yield self._solve(core, parts, ~everything, everything, -math.inf, math.inf)
            while parts and parts[0].bound < core.outside:
                self.best.lower_bound = max(self.best.lower_bound, parts[0].bound)
                if len(parts) * (PART_BYTES + 2 * len(core.items)) > self._spare_memory():
                    raise Stopped(Stop.MEMORY_LIMIT)
                part = heapq.heappop(parts)
                if part.put_off:
                    yield self._solve(core, parts, part.chosen, part.free, part.bound, math.inf)
                    continue
                upper_bound = self.least + 1 if part.bound == self.least else math.inf
                for fixed, free in _divisions(core.form, part):
                    yield self._solve(core, parts, fixed, free, part.bound, upper_bound)
            self.best.lower_bound = max(self.best.lower_bound, core.outside)
            size = GROWTH * max(size, len(core.items))
            yield 0

    def _solve(
        self, core: Core, parts: list[Part], fixed: Mask, free: Mask, bound: Cost, upper_bound: Cost
    ) -> int:
        """Search the part of a core that holds these items in and leaves these free.

        With no selection below `upper_bound` it is put off, since ties may fill the list first.
        """
        form, items, states = core.form, free.nonzero()[0], self.watch.tally.states
        self.best.check(len(self.form.cost))
        if len(self.best) > 1 and not self._spare_memory():
            raise Stopped(Stop.MEMORY_LIMIT)
        start = items.searchsorted(form.start)
        taken = np.diff(fixed.nonzero()[0].searchsorted(form.start))
        low, high = np.maximum(form.low - taken, 0), np.minimum(form.high - taken, np.diff(start))
        if np.count_nonzero(low > high):
            return WORK_A_SEARCH // GROWTH
        offset, weight = form.sums(fixed)
        rest = Form(
            form.cost[items], form.weight[items], start, low, high, form.demand - weight, offset
        )
        found = search_one_row(rest, self._inner(), min(upper_bound, self.best.cutoff + 1))
        chosen, bound, age = fixed.copy(), max(bound, found.bound), next(self.ages)
        if found.chosen is not None:
            chosen[items] = found.chosen
        if found.cost >= upper_bound and found.bound <= self.best.cutoff and found.bound < math.inf:
            heapq.heappush(parts, Part(bound, age, fixed.copy(), free, put_off=True))
        elif found.chosen is not None and found.bound <= self.best.cutoff:
            heapq.heappush(parts, Part(bound, age, chosen, free))
        self._take([(found.cost, core.whole(chosen))] * (found.chosen is not None), found.stop)
        return WORK_A_SEARCH + WORK_AN_ITEM * len(items) + self.watch.tally.states - states

    def _core(self, size: int) -> Core:
        grades = self.grades
        grade = grades.holding(size)
        if self.best.cutoff < math.inf:
            grade = min(grade, grades.needed(self.best.cutoff))
        items = grades.up_to(grade)
        form = restrict(self.form, grades.chosen, items, self.form.sums(grades.chosen))
        return Core(form, items, grades.chosen, grades.outside(grade))

    def _take(self, selections: Iterable[tuple[int, Mask]], stop: Stop) -> None:
        for place, (cost, chosen) in enumerate(selections):
            if place:  # a core's selections are far shorter than the Results that they become
                self.best.require_room(len(self.form.cost))
            self.best.offer(cost, chosen)
        if stop not in (Stop.FINISHED, GAVE_UP):
            raise Stopped(stop)

    def _spare_memory(self) -> int:
        """What the limit leaves beside the selections that are kept."""
        fixed = len(self.best) * (FOUND_BYTES + 3 * len(self.form.cost))
        return max(0, self.watch.options.memory_limit - fixed)

    def _inner(self) -> Watch:
        """A part's bound is not the problem's."""
        return self.watch.within(
            self.best.best_cost(), self.best.lower_bound, self.best.lower_bound
        )


def _divisions(form: Form, part: Part) -> Iterator[tuple[Mask, Mask]]:
    """What is fixed and what is free in each of the parts that hold all but the best selection.

    They go by the first chosen item that is left out, and then by the first that is added.
    """
    fixed, free = part.chosen & ~part.free, part.free.copy()
    for item in (part.chosen & part.free).nonzero()[0].tolist():
        free[item] = False
        yield fixed, free.copy()
        fixed[item] = True
    has_room = np.diff(fixed.nonzero()[0].searchsorted(form.start)) < form.high
    for item in (free & has_room.repeat(np.diff(form.start))).nonzero()[0].tolist():
        free[item], fixed[item] = False, True
        yield fixed, free.copy()
        fixed[item] = False
