"""What it costs to reverse an item's fate, and which items cost least."""

import math
from bisect import insort
from collections.abc import Iterator
from operator import itemgetter

import numpy as np

from gmckp.engines.common.outcome import Wanted
from gmckp.engines.search import search
from gmckp.explaining.inquiry import Inquiry
from gmckp.form.standardize import standardize
from gmckp.model.problem import Problem, fold_of
from gmckp.numbers.column import Mask
from gmckp.numbers.exact import Exact
from gmckp.report.explanation import AT_LEAST, AT_MOST, Reversal
from gmckp.solving.answer import Answer, result_of
from gmckp.solving.ledger import cost_in
from gmckp.solving.narrow import ranges_within, unforced
from gmckp.solving.seats import seats_of


def helpers_of(problem: Problem) -> list[int]:
    """A linear model's continuous variables, which follow from the others and have no fate."""
    return [] if (fold := fold_of(problem)) is None else list(fold.helpers)


class Reversals:
    """`found` is in order at every moment, since a limit can end the work."""

    def __init__(self, inquiry: Inquiry) -> None:
        assert inquiry.best.x is not None
        self.inquiry, self.chosen = inquiry, inquiry.best.x.astype(bool)
        self.found: list[tuple[Exact | float, int, Reversal]] = []
        self.spare: list[tuple[Exact, Answer]] = []  # by loss; they may serve other items too

    def ask(self, items: list[int]) -> None:
        """An item that there is no time for is listed all the same."""
        self.inquiry.foresee(len(items))
        try:
            for item in items:
                self._reverse(item)
        finally:
            for item in sorted({*items} - {item for _, item, _ in self.found}):
                unknown = Reversal(item, bool(self.chosen[item]), 0, None, AT_LEAST)
                self.found.append((math.inf, item, unknown))

    def find_nearest(self, count: int) -> None:
        untried = np.ones(len(self.chosen), bool)
        untried[helpers_of(self.inquiry.problem)] = False
        floor: Exact | float = 0  # no item that is untried loses less
        try:
            for movable, beyond in self._bands(count):
                items = np.flatnonzero(movable & untried).tolist()
                self.inquiry.foresee(len(items))
                for item in items:
                    self._enter_free(untried, floor, count)
                    if self._is_settled(count, floor):
                        return
                    if untried[item]:
                        untried[item] = False
                        self._reverse(item)
                floor = beyond
                self._enter_free(untried, floor, count)
                if self._is_settled(count, floor):
                    return
        finally:
            del self.found[count:]

    def _enter_free(self, untried: Mask, floor: Exact | float, count: int) -> None:
        """A selection that loses no more than the floor is the best for any item it reverses."""
        while self.spare and self.spare[0][0] <= floor:
            _, answer = self.spare.pop(0)
            assert answer.x is not None
            items = np.flatnonzero(untried & (answer.x.astype(bool) != self.chosen))[:count]
            untried[items] = False
            for item in items.tolist():
                self._enter(item, answer)

    def _is_settled(self, count: int, floor: Exact | float) -> bool:
        return len(self.found) >= count and self._last_loss(count) <= floor

    def _last_loss(self, count: int) -> Exact | float:
        return self.found[count - 1][0] if len(self.found) >= count else math.inf

    def _bands(self, count: int) -> Iterator[tuple[Mask, Exact | float]]:
        """For growing distances, all items whose loss may be within it, by the root's losses.

        With them comes the least that any other item can lose.
        """
        inquiry, everything = self.inquiry, np.ones(len(self.chosen), bool)
        model, best = inquiry.model, inquiry.best.objective
        if model.serving is None or model.serving.conditions is not None:
            inquiry.check()
            rest = unforced(seats_of(model).model)
            assert rest is not None
            rounding = inquiry.watch.options.engine != "python"
            form = standardize(rest.model, rounding=rounding, tick=inquiry.watch.tick)
            # Only the root is wanted, so a selection that rounding leaves in doubt will do.
            fits = (lambda _: True) if form.is_rounded and not form.has_one_row else None
            outcome = search(form, inquiry.watch, Wanted(fits=fits))
            inquiry.stop = outcome.stop
            amounts = 1 if form.copies is None else form.copies
            span = int((np.abs(form.cost.astype(object)) * amounts).sum()) + 1
            unit, steps = model.sense * form.cost_scale.outward(1), 0
            grain = unit if form.cost_scale.exact else 0  # every loss is a multiple of it
            while steps < 2 * span:
                inquiry.check()
                distance = steps * unit
                if not isinstance(last := self._last_loss(count), float):
                    distance = min(distance, last - grain)
                cutoff = math.floor(cost_in(rest, form, best + model.sense * distance))
                least, most = map(rest.whole, ranges_within(form, outcome, cutoff, inquiry.watch))
                yield np.where(self.chosen, least == 0, most > 0), distance + grain
                steps = 2 * steps + 1
            yield np.where(self.chosen, least == 0, most > 0), math.inf
        yield everything, math.inf

    def _reverse(self, item: int) -> None:
        inquiry, model, best = self.inquiry, self.inquiry.model, self.inquiry.best
        if self.chosen[item]:
            answer = inquiry.solve(model._replace(exclude=np.union1d(model.exclude, item)))
        else:
            answer = inquiry.solve(model._replace(include=np.union1d(model.include, item)))
        self._enter(item, answer)
        if answer.x is not None and answer.proved and best.proved:
            loss = inquiry.excess(answer.objective, best.objective)
            insort(self.spare, (loss, answer), key=itemgetter(0))

    def _enter(self, item: int, answer: Answer) -> None:
        inquiry, best, chosen = self.inquiry, self.inquiry.best, bool(self.chosen[item])
        if answer.x is None and answer.proved:
            insort(self.found, (math.inf, item, Reversal(item, chosen, None, None)))
            return
        caveat: str | None
        if answer.x is None:
            loss = 0 if answer.bound is None else inquiry.excess(answer.bound, best.objective)
            result, caveat = None, AT_LEAST
        else:
            caveat = None if answer.proved and best.proved else AT_MOST
            top = best.objective if best.proved or best.bound is None else best.bound
            loss = inquiry.excess(answer.objective, top)
            result = result_of(inquiry.problem, answer, inquiry.watch)
        reversal = Reversal(item, chosen, inquiry.shown(loss), result, caveat)
        insort(self.found, (loss, item, reversal))
