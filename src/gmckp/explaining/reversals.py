"""What it costs to reverse an item's fate."""

import math
from bisect import insort

import numpy as np

from gmckp.explaining.inquiry import Inquiry
from gmckp.model.inside import substitution_of
from gmckp.model.problem import Problem
from gmckp.model.rules.fixed import Exclude, Include
from gmckp.numbers.exact import Exact
from gmckp.report.explanation import AT_LEAST, AT_MOST, Reversal
from gmckp.solving.answer import Answer, result_of


def helpers_of(problem: Problem) -> list[int]:
    """A linear model's continuous variables, which follow from the others and have no fate."""
    substitution = substitution_of(problem)
    return [] if substitution is None else [*substitution.helpers, *substitution.loose]


class Reversals:
    """`found` is in order at every moment, since a limit can end the work."""

    def __init__(self, inquiry: Inquiry) -> None:
        assert inquiry.best.x is not None
        self.inquiry, self.chosen = inquiry, inquiry.best.x.astype(bool)
        self.found: list[tuple[Exact | float, int, Reversal]] = []

    def ask(self, items: list[int]) -> None:
        """An item that there is no time for is listed all the same."""
        self.inquiry.foresee(len(items))
        try:
            for item in items:
                self.reverse(item)
        finally:
            for item in sorted({*items} - {item for _, item, _ in self.found}):
                unknown = Reversal(item, bool(self.chosen[item]), 0, None, AT_LEAST)
                self.found.append((math.inf, item, unknown))

    def reverse(self, item: int) -> Answer:
        reversed_fate = Exclude if self.chosen[item] else Include
        answer = self.inquiry.solve(self.inquiry.model.with_rule(reversed_fate(np.array([item]))))
        self.enter(item, answer)
        return answer

    def enter(self, item: int, answer: Answer) -> None:
        """The answer is the best that reverses this item."""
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
