"""The best selection so far and the bound, exactly, and how the user is told of them.

A cost is the objective without its constant, turned so that less is better.
"""

import math
import sys
from collections.abc import Callable
from fractions import Fraction
from time import perf_counter
from typing import NamedTuple

from gmckp.cluster.rules.measure import Measure
from gmckp.engines.common.limits import Describe, Report, Watch
from gmckp.model.knapsack import Knapsack
from gmckp.numbers.column import Array, Indices
from gmckp.numbers.exact import Exact, exact
from gmckp.presolve.form import Cost
from gmckp.report.status import Progress, Status, Stop
from gmckp.solving.answer import Answer, figures_of, relative_gap, shown, shown_bound

# 1e-12, less a margin for the float sum of the magnitudes. It is above the tolerance of one
# machine, to which a core is solved.
PROOF_TOLERANCE = Fraction(9995, 10**16)


class Found(NamedTuple):
    """A selection: each partition's cheapest choice at the prices, with its flips changed."""

    cost: Exact
    magnitude: float  # of the objective's terms
    sums: list[Exact]  # of the rows
    prices: Array
    flips: list[Indices]


class Standing:
    """No selection costs less than `bound`, which is infinite if none is feasible."""

    def __init__(self, knapsack: Knapsack, watch: Watch) -> None:
        self.sense, self.constant, self.watch = knapsack.sense, exact(knapsack.constant), watch
        self.best: Found | None = None
        self.bound: Cost = -math.inf
        self.step: Fraction | None = None
        self.whole = self.tolerant = False

    def learn(self, objective: Measure, long: bool) -> None:
        """If every cost is 0, any step divides them."""
        self.step = Fraction(1) if objective.step == 0 else objective.step
        self.whole, self.tolerant = objective.whole and self.constant.denominator == 1, long

    def cost_of(self, objective: Exact, constant: Exact) -> Exact:
        return self.sense * (objective - constant)

    def raise_bound(self, bound: Cost) -> None:
        if self.step is not None and bound != math.inf:
            bound = math.ceil(bound / self.step) * self.step
        self.bound = max(self.bound, bound)

    def is_proved(self) -> bool:
        if self.best is None:
            return False
        summed = Fraction(min(self.best.magnitude, sys.float_info.max))
        magnitude = max(summed, abs(Fraction(self.best.cost)))  # the float sum may have overflowed
        tolerance = PROOF_TOLERANCE * magnitude if self.tolerant else 0
        return bool(self.bound >= self.best.cost - tolerance)

    def is_enough(self) -> bool:
        """Whether the best selection is proved, or is within the gap asked for."""
        if self.best is None or self.is_proved():
            return self.best is not None
        gap = relative_gap(self._objective(self.best.cost), self._objective(self.bound))
        return bool(self.watch.options.gap) and gap <= self.watch.options.gap

    def figures(
        self, stop: Stop, weight: float | None, infeasible: bool
    ) -> tuple[Status, Stop, float | None, float | None, float | None, float | None]:
        """The status, stop, objective, weight, bound and gap."""
        answer, best = Answer(stop, infeasible or self.is_proved()), self.best
        if best is not None:
            answer.objective = self._objective(best.cost)
        if not infeasible and abs(self.bound) != math.inf:
            answer.bound = self._objective(
                self.bound if best is None else min(self.bound, best.cost)
            )
        status, stop, objective, _, bound, gap = figures_of(
            answer, best is not None, self.sense, self.whole, whole_weight=True
        )
        return status, stop, objective, weight, bound, gap

    def report(self) -> Report | None:
        """For the rounds, whose own figures mean nothing to the user."""
        if (tell := self.watch.options.listener) is None:
            return None
        return lambda *_: tell(lambda *_: self._progress(math.inf, -math.inf), 0, 0)

    def listener(
        self, constant: Exact, outside: Cost
    ) -> Callable[[Describe, Cost, Cost], None] | None:
        """For the search of a core that has this constant, and beyond which nothing costs less."""
        if (tell := self.watch.options.listener) is None:
            return None

        def cost_of(figure: float | None, absent: float) -> Cost:
            known = figure is not None and abs(figure) != math.inf
            return self.cost_of(exact(figure or 0), constant) if known else absent

        def of_whole(own: Progress) -> Progress:
            bound = min(cost_of(own.bound, -math.inf), outside)
            return self._progress(cost_of(own.objective, math.inf), bound)

        return lambda describe, *figures: tell(lambda *at: of_whole(describe(*at)), *figures)

    def _progress(self, cost: Cost, bound: Cost) -> Progress:
        cost = cost if self.best is None else min(cost, self.best.cost)
        bound = min(max(bound, self.bound), cost)
        best, limit = (None if abs(c) == math.inf else self._objective(c) for c in (cost, bound))
        tally = self.watch.tally
        return Progress(
            None if best is None else shown(best, self.whole),
            None if limit is None else shown_bound(limit, self.sense, self.whole),
            None if best is None or limit is None else relative_gap(best, limit),
            tally.nodes,
            perf_counter() - tally.began,
        )

    def _objective(self, cost: Exact) -> Exact:
        return self.sense * cost + self.constant
