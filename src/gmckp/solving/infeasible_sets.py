"""Which rules leave a problem with no selection, as far as short searches can tell."""

from collections.abc import Callable, Sequence
from itertools import combinations
from time import perf_counter

import numpy as np

from gmckp.engines.common.limits import Options, Tally, Watch
from gmckp.model.copies import UNBOUNDED
from gmckp.model.counts import MORE_THAN_ANY_GROUP
from gmckp.model.model import Model, meets_rhs, weight_sides, with_copies
from gmckp.model.problem import Problem, substitution_of
from gmckp.model.substitution import NOTE
from gmckp.model.words import range_words
from gmckp.report.status import Stop
from gmckp.solving.answer import Answer
from gmckp.solving.clauses import Clause, clause_names, clauses_of, under
from gmckp.solving.counting import bare_model, quick_reasons
from gmckp.solving.exactly import solve_exactly
from gmckp.solving.feasibility import count_clash, out_of_reach

# An explanation is not worth a long search.
MOST_NODES = 3000  # for each trial
MOST_SECONDS = 2.0  # for them all
FEW_CLAUSES = 5  # of which every pair can be tried
MOST_NAMED = 8


def why_infeasible(problem: Problem, options: Options, seconds: float) -> str:
    """The plainest reason that can be found in so many seconds."""
    reason = count_clash(problem) or _reason(problem, Trials(problem, options, seconds))
    substitution = substitution_of(problem)
    is_shifted = substitution is not None and (substitution.floor.any() or substitution.helpers)
    return f"{reason} ({NOTE})" if is_shifted else reason


def _reason(problem: Problem, trials: "Trials") -> str:
    for reason in quick_reasons(problem, trials.in_time):
        return reason
    clauses = clauses_of(problem)
    if len(clauses) > FEW_CLAUSES:
        clauses = [] if trials.clash([]) else needed([], clauses, trials.clash, trials.in_time)
    if len(clauses) <= FEW_CLAUSES:
        for size in (0, 1, 2):
            for some in combinations(clauses, size):
                if (found := trials.reason(some)) is not None:
                    return found
    return trials.all_together(clauses)


def needed(
    kept: list[Clause],
    doubted: list[Clause],
    clash: Callable[[list[Clause]], bool],
    in_time: Callable[[], bool] = lambda: True,
) -> list[Clause]:
    """Those of the doubted clauses that still clash beside the kept, which alone do not.

    Halving finds k of n in about k log n trials (Junker's QuickXplain).
    """
    if len(doubted) <= 1 or not in_time():
        return doubted
    first, second = doubted[: len(doubted) // 2], doubted[len(doubted) // 2 :]
    second = [] if clash(kept + first) else needed(kept + first, second, clash, in_time)
    if second and clash(kept + second):
        return second
    return needed(kept + second, first, clash, in_time) + second


class Trials:
    """Searches of the problem under some of its clauses. One that is cut short shows nothing."""

    def __init__(self, problem: Problem, options: Options, seconds: float) -> None:
        self.problem, self.bare, self.began = problem, bare_model(problem), perf_counter()
        self.zeros = np.zeros(len(problem), np.int64)
        self.options = options._replace(node_limit=MOST_NODES, gap=0.0)
        self.deadline = self.began + min(seconds, MOST_SECONDS)

    def in_time(self) -> bool:
        return perf_counter() < self.deadline

    def clash(self, clauses: Sequence[Clause]) -> bool:
        return self._clash(self.bare, clauses)

    def reason(self, clauses: Sequence[Clause]) -> str | None:
        """Why these clauses alone leave no selection, if they are shown to."""
        bare, names = self.bare, " and ".join(clause_names(self.problem, clauses))
        given, sides = f"with {names}, " if clauses else "", weight_sides(bare)
        free = bare._replace(weight=self.zeros, rhs=0, direction=-1, far=None, weighted=False)
        if clauses and self._clash(free, clauses):
            if self._counts_matter(clauses):
                return f"no selection has the counts to choose together with {names}"
            return f"no selection satisfies {'both ' * (len(clauses) > 1)}{names}"
        for side, bound in zip((1, -1), sides, strict=True):
            if (clauses or bare.serving) and bound is not None:
                # The nearest that a selection comes to the bound is itself such a problem.
                nearest = self._solved(free._replace(objective=bare.weight, sense=-side), clauses)
                facing = bare._replace(direction=side, rhs=bound)
                if nearest and nearest.x is not None and not meets_rhs(facing, nearest.objective):
                    return given + out_of_reach(facing, nearest.objective)
        if bare.weighted and self._clash(bare, clauses):
            return f"{given}no selection weighs {range_words(*sides)}"
        return None

    def all_together(self, clauses: list[Clause]) -> str:
        demand, capacity = weight_sides(self.bare)
        if not clauses:
            return f"no selection weighs {range_words(demand, capacity)}"
        parts = {
            "the counts": self._counts_matter(clauses),
            "the demand": demand is not None,
            "the capacity": capacity is not None,
        }
        others = ", ".join(part for part, present in parts.items() if present)
        names = "; ".join(clause_names(self.problem, clauses[:MOST_NAMED]))
        if (more := len(clauses) - MOST_NAMED) > 0:
            names += f"; and {more:,} more"
        return f"{others}{' and ' * bool(others)}these rules cannot all hold: {names}"

    def _counts_matter(self, clauses: Sequence[Clause]) -> bool:
        """Whether the groups restrict the choice, or else the clauses are about counts alone."""
        bare = self.bare
        most = np.diff(bare.start) if bare.copies is None else MORE_THAN_ANY_GROUP
        restricted = bool(bare.serving or bare.low.any() or (bare.high < most).any())
        return restricted or all(clause.row is None for clause in clauses)

    def _clash(self, bare: Model, clauses: Sequence[Clause]) -> bool:
        answer = self._solved(bare._replace(objective=self.zeros), clauses)
        return answer is not None and answer.x is None

    def _solved(self, bare: Model, clauses: Sequence[Clause]) -> Answer | None:
        """The proved answer, if there is one in time, and these clauses bound the copies."""
        if not self.in_time():
            return None
        model = under(bare._replace(constant=0), self.problem, clauses)
        if model.copies is not None:
            model = with_copies(model, model.copies)
            if model.copies is not None and UNBOUNDED in model.copies:
                return None
        options = self.options._replace(deadline=self.deadline)
        watch = Watch(options, Tally(self.began, options.engine))
        (answer,) = solve_exactly(model, 1, watch, tolerant=False)
        if answer.stop is Stop.INTERRUPTED:
            self.deadline = 0
        return answer if answer.proved else None
