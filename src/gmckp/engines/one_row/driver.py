"""One run of the compiled engine, with stronger bounds brought in when it stalls.

The kernel calls back at short intervals. Once it has worked long enough, that call runs a few
side searches on a budget, and hands what they prove to the kernel, which carries on where it was.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from itertools import chain

import numpy as np

from gmckp.engines.common.limits import Watch
from gmckp.engines.common.outcome import GAVE_UP, HALTS, Outcome, Stopped
from gmckp.engines.one_row.clusters import clusters_of
from gmckp.engines.one_row.counts import CountSearch
from gmckp.engines.one_row.entry import Search
from gmckp.engines.one_row.root.shard import Shard
from gmckp.engines.one_row.split import Branch, sides
from gmckp.numbers.column import Mask, largest
from gmckp.numbers.exact import ceil_div
from gmckp.presolve.form import Cost, Form, input_order
from gmckp.presolve.grades import Grades, grades_of
from gmckp.presolve.restrict import restrict
from gmckp.presolve.scaling import MAX_SUM

MOST_BRANCHES = 16  # on each side of a split
BACK_OFF = 8  # a side search is tried again once the work has grown by this factor
# What a side search may spend, as a multiple of the work done so far.
SHEAR_SHARE, BRANCH_SHARE, COUNTS_SHARE, POLISH_SHARE = 64, 8, 8, 1
SIDE_WORK = 20_000  # about what one costs to start


class _Spent(Exception):  # noqa: N818 (it is a signal, not an error)
    """A side search has used up its budget."""


class Driver:
    """Runs the kernel and its side searches. The form is made only when first needed."""

    def __init__(self, kernel: Search, make_form: Callable[[], Form], watch: Watch) -> None:
        self.kernel, self.make_form, self.watch, self.outcome = kernel, make_form, watch, Outcome()
        self.next_split = self.next_shear = 0
        self.count_steps: Iterator[None] | None = None

    @cached_property
    def form(self) -> Form:
        return self.make_form()

    def solve(self, upper_bound: Cost) -> Outcome:
        try:
            self.kernel.solve(upper_bound, self.watch.options.memory_limit, self._poll)
        except HALTS as cause:
            self.outcome.halt(cause)
        kernel, outcome = self.kernel, self.outcome
        cost, bound = kernel.figures()
        if cost < outcome.cost:
            outcome.chosen, outcome.cost = kernel.selection(), cost
        outcome.bound = min(bound, outcome.cost)
        outcome.grades = partial(_grades, self.make_form, kernel)
        self.count_steps = None  # which refers to the driver
        return outcome

    def _check(self) -> None:
        cost, bound = self.kernel.figures()
        self.watch.check(min(cost, self.outcome.cost), bound)

    def _poll(self) -> None:
        self.kernel.count()
        self._check()
        work = self.kernel.work()
        if work > self.watch.budget:
            raise Stopped(GAVE_UP)
        if self.watch.options.engine != "auto" or not work:
            return
        tuning = self.watch.options.tuning
        patience = tuning.patience * self.kernel.size()
        if tuning.clusters and work >= patience:
            self.count_steps = self.count_steps or self._by_counts()
            next(self.count_steps, None)
        if self.kernel.met():
            return
        if tuning.split and work >= max(self.next_split, patience):
            self.next_split = BACK_OFF * work
            self._split()
        if tuning.shear and work >= max(self.next_shear, patience + tuning.first_shear):
            self.next_shear = BACK_OFF * work
            self._shear()
        self.kernel.count()

    def _by_counts(self) -> Iterator[None]:
        """Branch on the counts of clusters, with a pause whenever that has had its share."""
        form, (_, (top, bottom), _) = self.form, self.kernel.root()
        if (clusters := clusters_of(form, top / bottom)) is None:
            return
        memory = self.watch.options.memory_limit // 4
        search = CountSearch(clusters, self._upper_bound() - 1 - form.offset, memory)
        for counts in search.steps():
            while counts is not None:
                found = self._side_search(
                    clusters.with_counts(counts), self._upper_bound(), BRANCH_SHARE
                )
                search.work += SIDE_WORK
                if found.chosen is not None:
                    self._take(input_order(found.chosen, clusters.order), -math.inf)
                if found.bound >= self._upper_bound():
                    break
                yield
            self._take(None, form.offset + search.bound)
            self._check()
            if search.work > COUNTS_SHARE * self.kernel.work():
                yield
            search.cutoff = self._upper_bound() - 1 - form.offset
        self._take(None, form.offset + search.bound)

    def _shear(self) -> None:
        """Where cost less a multiple of weight moves in whole steps, find the fewest steps.

        For any slope of 0 or more, a selection costs at least its sheared cost plus the slope
        times the demand. The sheared problem has few distinct costs, and so few states. Its
        answer has weight to spare, which the items that it left alone can often shed.
        """
        form = self.form
        bottom, top, period = self.kernel.lattice()
        base, (price_top, price_bottom), _ = self.kernel.root()
        top += (price_top * bottom - top * price_bottom) // (period * price_bottom) * period
        size = bottom * largest(form.cost) + top * largest(form.weight)
        if period == 1 or top <= 0 or size * len(form.cost) > MAX_SUM:
            return
        cost = bottom * form.cost - top * form.weight
        sheared = self._side_search(replace(form, cost=cost, offset=0), math.inf, SHEAR_SHARE)
        if sheared.chosen is None:
            return
        self._take(
            sheared.chosen, form.offset + ceil_div(sheared.bound + top * form.demand, bottom)
        )
        items = np.flatnonzero(sheared.chosen == base)
        rest = restrict(form, sheared.chosen, items, form.sums(sheared.chosen))
        polished = self._side_search(rest, self._upper_bound(), POLISH_SHARE)
        if polished.chosen is not None:
            sheared.chosen[items] = polished.chosen
            self._take(sheared.chosen, -math.inf)

    def _split(self) -> None:
        base, _, swap = self.kernel.root()
        both = [(next(side), side) for side in sides(self.form, base, swap)]
        # Unless the split raises the bound, the search is already past what the count can tell.
        if both and min(_relaxed_bound(first.form) for first, _ in both) > self.kernel.core_bound():
            self._take(None, min(self._follow(chain([first], rest)) for first, rest in both))

    def _follow(self, side: Iterator[Branch]) -> Cost:
        """Search one side's branches while they can hold something better, and return its bound."""
        bound, unfinished = math.inf, False
        for tried, (form, order) in enumerate(side):
            relaxed = _relaxed_bound(form)
            if relaxed >= self._upper_bound() or unfinished or tried == MOST_BRANCHES:
                return min(bound, relaxed)
            found = self._side_search(form, self._upper_bound(), BRANCH_SHARE)
            self._take(
                None if found.chosen is None else input_order(found.chosen, order), -math.inf
            )
            bound, unfinished = min(bound, found.bound), found.bound < self._upper_bound()
        return bound

    def _side_search(self, form: Form, upper_bound: Cost, share: int) -> Outcome:
        """Run a search that may do `share` times the work done so far."""
        kernel, budget = Search(form, self.watch), share * self.kernel.work()

        def poll() -> None:
            kernel.count()
            self._check()
            if kernel.work() > budget:
                raise _Spent

        with suppress(_Spent):
            memory = self.watch.options.memory_limit - self.kernel.memory()
            kernel.solve(upper_bound, memory, poll)
        return Outcome(kernel.selection(), *kernel.figures())

    def _upper_bound(self) -> Cost:
        return self.watch.cutoff(min(self.outcome.cost, self.kernel.figures()[0])) + 1

    def _take(self, chosen: Mask | None, bound: Cost) -> None:
        if chosen is not None and (cost := self.form.sums(chosen)[0]) < self.outcome.cost:
            self.outcome.chosen, self.outcome.cost = chosen.copy(), cost
        self.kernel.tighten(self._upper_bound() - 1, bound)


def _grades(make_form: Callable[[], Form], kernel: Search) -> Grades | None:
    found = kernel.reduction()
    return None if found is None else grades_of(make_form(), *found)


def _relaxed_bound(form: Form) -> Cost:
    shard = Shard(form)
    if (price := shard.search()) is None:
        return math.inf
    cost, weight = shard.base()
    return form.offset + cost + ceil_div(price[0] * (form.demand - weight), price[1])
