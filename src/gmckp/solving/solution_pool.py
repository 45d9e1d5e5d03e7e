"""The best selections so far in exact figures, and what is proved about all the others."""

import math
import sys
from operator import attrgetter
from time import perf_counter

import numpy as np

from gmckp.engines.common.limits import GRACE, Options
from gmckp.engines.common.outcome import Outcome
from gmckp.model.model import Model
from gmckp.numbers.column import Array
from gmckp.numbers.exact import Exact, exact
from gmckp.numbers.sums import amount_sum, near_sum, seconds_to_sum
from gmckp.presolve.form import Cost
from gmckp.presolve.stack import Presolved
from gmckp.report.status import Stop
from gmckp.solving.answer import Answer, relative_gap, true_bound

TOLERANCE = 0.999e-12  # of the chosen coefficients' magnitudes; the margin covers their float sum
SUM_OVERRUN = 0.05  # the seconds by which a sum may overrun the time limit


class SolutionPool:
    """No selection that is missing here, and could take a place, is better than `bound`."""

    def __init__(
        self, model: Model, size: int, options: Options, tolerant: bool, start: Array | None
    ) -> None:
        self.model, self.size, self.gap, self.deadline = model, size, options.gap, options.deadline
        self.tolerant = tolerant and model.objective.dtype.kind == "f"
        self.bound: Exact | None = None
        self.rounded = self.closed = self.long_floats = False
        self.stop = Stop.FINISHED
        self.found = [] if start is None else [self._measured(start)]

    def take(self, presolved: Presolved, outcome: Outcome) -> bool:
        """Enter what a search of the form found. Returns whether all of it truly fits."""
        form = presolved.form
        self.rounded |= not form.cost_scale.exact
        self.long_floats |= form.weight_scale.long_floats or any(
            block.scale.long_floats for block in form.rows
        )
        if outcome.stop is not Stop.FINISHED:
            self.stop = outcome.stop
        all_fit, first, least = True, not self.found, outcome.bound
        for place, (cost, chosen) in enumerate(outcome.selections()):
            if place and perf_counter() > self.deadline + GRACE:  # the rest count as never found
                self.stop, least = Stop.TIME_LIMIT, min(least, cost)
                break
            answer = self._read(presolved, cost, chosen)
            if form.weight_scale.over and not self._meets_rhs(answer.weight):
                all_fit = False
            else:
                self.found.append(answer)
        self.closed |= least == math.inf
        bound = true_bound(presolved.constant, form.cost_scale, least)
        if bound is not None and (self.bound is None or self.model.beats(self.bound, bound)):
            self.bound = bound
        if len(self.found) > 1 and (self.rounded or not first):
            distinct = {one.x.tobytes(): one for one in self.found if one.x is not None}
            reverse = self.model.sense < 0
            best_first = sorted(distinct.values(), key=attrgetter("objective"), reverse=reverse)
            self.found = best_first[: self.size]
        self._judge()
        return all_fit

    def add_empty(self) -> None:
        """The selection of nothing, for when there was no time or memory to find another."""
        self.found = [
            self._measured(
                np.zeros(self.model.size, bool if self.model.copies is None else np.int64)
            )
        ]
        self._judge()

    def close(self) -> None:
        """Nothing is left to search."""
        self.closed = True
        self._judge()

    def is_complete(self) -> bool:
        """Whether every place is filled and proved, or is within the gap asked for."""
        return self.closed or (
            len(self.found) == self.size
            and all(one.proved or self._within_gap(one) for one in self.found)
        )

    def answers(self) -> list[Answer]:
        found = self.found or [Answer(self.stop, self.closed, None if self.closed else self.bound)]
        for one in found:
            one.stop, one.long_floats = self.stop, self.long_floats
        return found

    def gap_in(self, presolved: Presolved) -> tuple[float, Exact]:
        """The gap at which a search may stop, and the cost that it is measured from.

        Half of the tolerance is left for what the rounding hides.
        """
        form, gap, constant = presolved.form, self.gap, presolved.constant
        if not form.cost_scale.exact:
            gap = max(0.0, gap - TOLERANCE / 2)
            if self.tolerant and gap < TOLERANCE / 2:
                gap, constant = TOLERANCE / 2, constant - exact(self.model.constant)
        return gap, form.cost_scale.inward(constant) + form.cost_scale.shift if constant else 0

    def last_cost(self, presolved: Presolved) -> Cost:
        """A selection of the form can take a place only if its cost is below this."""
        if len(self.found) < self.size:
            return math.inf
        return math.ceil(presolved.cost_of(self.found[-1].objective))

    def figures_in(self, presolved: Presolved) -> tuple[Cost, Cost]:
        """The best cost and the bound, as a search of the form counts them."""
        cost = math.floor(presolved.cost_of(self.found[0].objective)) if self.found else math.inf
        bound = -math.inf if self.bound is None else math.floor(presolved.cost_of(self.bound))
        return cost, bound

    def _judge(self) -> None:
        bound = self.bound
        for one in self.found:
            if self.closed or (bound is not None and not self.model.beats(bound, one.objective)):
                one.bound, one.proved = one.objective, True
            else:
                one.bound = bound
                one.proved = self.tolerant and self.rounded and self._within_tolerance(one)

    def _within_gap(self, answer: Answer) -> bool:
        if answer.bound is None or not self.gap:
            return False
        return relative_gap(answer.objective, answer.bound) <= self.gap

    def _within_tolerance(self, answer: Answer) -> bool:
        if answer.bound is None or answer.x is None:
            return False
        with np.errstate(over="ignore"):
            magnitude = float(
                np.abs(self.model.objective[answer.selected]) @ answer.x[answer.selected]
            )
        top, bottom = min(magnitude, sys.float_info.max).as_integer_ratio()
        apart = answer.objective - answer.bound
        return abs(apart.numerator) * bottom * round(1 / TOLERANCE) <= top * apart.denominator

    def _measured(self, x: Array) -> Answer:
        figures = self._objective(x), self._weight(x)
        return Answer(Stop.FINISHED, False, None, x, x.nonzero()[0], *figures)

    def _objective(self, x: Array) -> Exact:
        return self._sum(self.model.objective, x, self.model.sense) + exact(self.model.constant)

    def _weight(self, x: Array) -> Exact:
        return self._sum(self.model.weight, x, -self.model.facing()[0])

    def _sum(self, values: Array, x: Array, worse: int) -> Exact:
        """Where an exact sum would overrun the time limit, one that errs for the worse serves."""
        if self.deadline < math.inf and values.dtype.kind == "O" and x.dtype.kind == "b":
            late = seconds_to_sum(values[x]) - max(0, self.deadline - perf_counter())
            if late > SUM_OVERRUN:
                self.stop = Stop.TIME_LIMIT
                return near_sum(values[x], worse)
        return amount_sum(values, x)

    def _meets_rhs(self, weight: Exact) -> bool:
        direction, rhs, _ = self.model.facing()
        return direction * (weight - exact(rhs)) >= 0

    def _read(self, presolved: Presolved, cost: int, chosen: Array) -> Answer:
        """An exact scale gives its figure back, and any other column is summed afresh."""
        form, x = presolved.form, presolved.postsolve(chosen)
        objective = presolved.objective_of(cost) if form.cost_scale.exact else self._objective(x)
        is_exact = form.weight_scale.exact
        weight = presolved.weight_of(form.weight_of(chosen)) if is_exact else self._weight(x)
        return Answer(Stop.FINISHED, False, None, x, x.nonzero()[0], objective, weight)
