"""Which items lose least when their fates are reversed.

The best selection that reverses any untried item is the best for each one that it reverses, and no
untried item loses less. So a few solves find the nearest items in order. They need one more row,
which would take a problem of one row from its fast search, can make any other hard, and cannot be
written for items with copies. The items are then tried one by one, as far as the root's reduced
costs leave them in doubt.
"""

import math
from bisect import insort
from collections.abc import Iterator
from operator import itemgetter

import numpy as np

from gmckp.engines.common.limits import SMALL_ROOT, root_bytes
from gmckp.engines.common.outcome import Wanted
from gmckp.engines.search import search
from gmckp.explaining.reversals import Reversals, helpers_of
from gmckp.model.formulation import formulated
from gmckp.numbers.column import Mask
from gmckp.numbers.exact import Exact
from gmckp.numbers.sparse import Rows, same_sides
from gmckp.presolve.fixing import presolve
from gmckp.report.status import Stop
from gmckp.solving.answer import Answer
from gmckp.solving.narrow import ranges_within

# A solve for all untried items at once is given up after this many nodes, beside a multiple of
# those that the best selection took.
SPARE_NODES = 1_000
NODES_MULTIPLE = 10
MOST_WORK = 50_000_000  # nodes times items, since a node's time and memory grow with the items


class Nearest:
    def __init__(self, reversals: Reversals, count: int) -> None:
        self.reversals, self.inquiry, self.count = reversals, reversals.inquiry, count
        self.chosen, self.found = reversals.chosen, reversals.found
        self.untried = np.ones(len(self.chosen), bool)
        self.untried[helpers_of(self.inquiry.problem)] = False
        self.least_loss: Exact | float = 0  # no untried item loses less
        self.spare: list[tuple[Exact, Answer]] = []  # by loss; they may serve other items too

    def find(self) -> None:
        """Leaves the `count` nearest in the reversals, or fewer if a limit ends the work."""
        try:
            self._all_at_once()
            if not self._is_settled():
                self._one_by_one()
        finally:
            del self.found[self.count :]

    def _all_at_once(self) -> None:
        inquiry, model, best = self.inquiry, self.inquiry.model, self.inquiry.best
        options, tally = inquiry.watch.options, inquiry.watch.tally
        has_one_row = not model.has_auxiliaries and all(
            rule.is_weight or rule.sets_bounds or rule.is_given for rule in model.rules
        )
        if has_one_row or model.copies is not None or options.gap or tally.engine == "python":
            return
        nodes = min(SPARE_NODES + NODES_MULTIPLE * tally.nodes, MOST_WORK // (len(self.chosen) + 1))
        while not self._is_settled():
            inquiry.foresee(self.count - len(self.found))
            answer = inquiry.attempt(model.with_rows(self._any_untried()), nodes)
            if not answer.proved:
                if inquiry.stop is not Stop.FINISHED and answer.x is not None:
                    self._enter_all(answer)  # as bounds, for there will be nothing better
                return
            self._enter_all(answer)
            if answer.x is None:
                self.least_loss = math.inf
            else:
                self.least_loss = max(
                    self.least_loss, inquiry.excess(answer.objective, best.objective)
                )

    def _any_untried(self) -> Rows:
        """The row that has at least one untried item reversed."""
        items = np.flatnonzero(self.untried)
        chosen = self.chosen[items]
        sides = same_sides(1 - int(chosen.sum()), None, 1)
        return Rows(np.array([0, len(items)]), items, np.where(chosen, -1, 1), *sides)

    def _one_by_one(self) -> None:
        for movable, beyond in self._bands():
            items = np.flatnonzero(movable & self.untried).tolist()
            self.inquiry.foresee(len(items))
            for item in items:
                if self.untried[item]:
                    self._try(item)
                    if self._is_settled():
                        return
            self.least_loss = max(self.least_loss, beyond)
            self._enter_free()
            if self._is_settled():
                return

    def _try(self, item: int) -> None:
        self.untried[item] = False
        answer, best = self.reversals.reverse(item), self.inquiry.best
        if answer.x is not None and answer.proved and best.proved:
            loss = self.inquiry.excess(answer.objective, best.objective)
            insort(self.spare, (loss, answer), key=itemgetter(0))
            self._enter_free()

    def _enter_free(self) -> None:
        """A selection that loses no more than any untried item is the best for any item it
        reverses.
        """
        while self.spare and self.spare[0][0] <= self.least_loss:
            self._enter_all(self.spare.pop(0)[1])

    def _enter_all(self, answer: Answer) -> None:
        """For the untried items that it reverses, or for all if it says that none can be."""
        served = self.untried
        if answer.x is not None:
            served = served & (answer.x.astype(bool) != self.chosen)
        for item in np.flatnonzero(served)[: self.count].tolist():
            self.untried[item] = False
            self.reversals.enter(item, answer)

    def _is_settled(self) -> bool:
        is_full = len(self.found) >= self.count
        return (is_full and self._last_loss() <= self.least_loss) or not self.untried.any()

    def _last_loss(self) -> Exact | float:
        return self.found[self.count - 1][0] if len(self.found) >= self.count else math.inf

    def _bands(self) -> Iterator[tuple[Mask, Exact | float]]:
        """For growing distances, all items whose loss may be within it, by the root's reduced
        costs.

        With them comes the least that any other item can lose.
        """
        inquiry, everything = self.inquiry, np.ones(len(self.chosen), bool)
        model, best = inquiry.model, inquiry.best.objective
        if not model.is_lazy:
            inquiry.check()
            rounding = inquiry.watch.options.engine != "python"
            presolved = presolve(
                formulated(model).model, rounding=rounding, tick=inquiry.watch.tick
            )
            assert presolved is not None
            form = presolved.form
            # Only the root is wanted, so a selection that rounding leaves in doubt will do.
            fits = (lambda _: True) if form.is_rounded and not form.has_one_row else None
            outcome = search(form, inquiry.watch, Wanted(fits=fits))
            inquiry.stop, watch = outcome.stop, inquiry.watch
            if outcome.ranges is not None and (kept := root_bytes(form)) > SMALL_ROOT:
                inquiry.watch = watch.with_memory(watch.options.memory_limit - kept)
            amounts = 1 if form.copies is None else form.copies
            span = int((np.abs(form.cost.astype(object)) * amounts).sum()) + 1
            unit, steps = model.sense * form.cost_scale.outward(1), 0
            grain = unit if form.cost_scale.exact else 0  # every loss is a multiple of it
            while steps < 2 * span:
                inquiry.check()
                distance = steps * unit
                if not isinstance(last := self._last_loss(), float):
                    distance = min(distance, last - grain)
                cutoff = math.floor(presolved.cost_of(best + model.sense * distance))
                ranges = ranges_within(form, outcome, cutoff, inquiry.watch)
                least, most = (presolved.postsolve(ends)[: model.items] for ends in ranges)
                yield np.where(self.chosen, least == 0, most > 0), distance + grain
                steps = 2 * steps + 1
            yield np.where(self.chosen, least == 0, most > 0), math.inf
        yield everything, math.inf
