"""Which rules leave a problem with no selection, as far as short searches can tell."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from time import perf_counter

import numpy as np

from gmckp.engines.common.limits import Options, Tally, Watch
from gmckp.model.counts import MORE_THAN_ANY_GROUP
from gmckp.model.inside import model_of, naming_of, stated_copies, substitution_of
from gmckp.model.model import Model
from gmckp.model.naming import range_words
from gmckp.model.outline import Outline
from gmckp.model.problem import Problem
from gmckp.model.rules.budget import BudgetRule
from gmckp.model.rules.positions import Positions
from gmckp.model.rules.role import RoleRule
from gmckp.model.rules.weight import out_of_reach
from gmckp.model.substitution import NOTE
from gmckp.numbers.exact import exact
from gmckp.report.status import Stop
from gmckp.solving.answer import Answer
from gmckp.solving.constraints import Constraint, Constraints, irreducible
from gmckp.solving.exactly import solve_exactly
from gmckp.solving.feasibility import count_clash

# An explanation is not worth a long search.
MOST_NODES = 3000  # for each trial
MOST_SECONDS = 2.0  # for them all
FEW_SUSPECTS = 5  # of which every pair can be tried
MOST_NAMED = 8


def why_infeasible(problem: Problem, options: Options, seconds: float) -> str:
    """The plainest reason that can be found in so many seconds."""
    reason = count_clash(problem) or _reason(problem, Trials(problem, options, seconds))
    substitution = substitution_of(problem)
    is_shifted = substitution is not None and (substitution.floor.any() or substitution.helpers)
    return f"{reason} ({NOTE})" if is_shifted else reason


def quick_reasons(problem: Problem, in_time: Callable[[], bool]) -> Iterator[str]:
    """Those that need no search, plainest first. Only the first is sure to be true as worded."""
    model, copies = model_of(problem), stated_copies(problem)
    copies = model.most() if copies is None else copies
    fewest, allowed = model._replace(copies=copies).bounds()
    groups, sizes = model.groups, model.groups.rows().sums(copies)
    least, most = sum(groups.low.tolist()), sum(np.minimum(groups.high, sizes).tolist())
    given = [rule for rule in model.rules if rule.is_given]
    has_rules = len(model.rules) > len(given) + model.weighted
    naming = naming_of(problem)
    outline = Outline(naming, groups, copies, fewest, allowed, least, most, has_rules, not given)
    for rule in sorted(
        model.rules, key=lambda one: (not one.is_given, isinstance(one, BudgetRule))
    ):
        is_charge = rule.is_given and rule.has_auxiliaries
        if not is_charge and (not isinstance(rule, BudgetRule) or in_time()):
            yield from rule.contradictions(outline)


def _reason(problem: Problem, trials: "Trials") -> str:
    for reason in quick_reasons(problem, trials.in_time):
        return reason
    suspects = trials.suspects
    if len(suspects) > FEW_SUSPECTS:
        suspects = (
            [] if trials.clash([]) else irreducible([], suspects, trials.clash, trials.in_time)
        )
    if len(suspects) <= FEW_SUSPECTS:
        for size in (0, 1, 2):
            for some in combinations(suspects, size):
                if (found := trials.reason(some)) is not None:
                    return found
    return trials.all_together(suspects)


class Trials:
    """Searches under the weight and some of the `suspects`. One that is cut short shows nothing."""

    def __init__(self, problem: Problem, options: Options, seconds: float) -> None:
        self.constraints = constraints = Constraints(problem)
        self.model, self.began = constraints.model, perf_counter()
        self.options = options._replace(node_limit=MOST_NODES, gap=0.0)
        self.deadline = self.began + min(seconds, MOST_SECONDS)
        self.weight = constraints.of_block(0) if self.model.weighted else []
        self.suspects: list[Constraint] = []
        for block in constraints.blocks[self.model.weighted :]:
            is_one = self.model.rules[block].describe_all(constraints.naming) is not None
            self.suspects += [Constraint(block)] if is_one else constraints.of_block(block)

    def in_time(self) -> bool:
        return perf_counter() < self.deadline

    def clash(self, some: Sequence[Constraint]) -> bool:
        return self._is_empty([*self.weight, *some])

    def reason(self, some: Sequence[Constraint]) -> str | None:
        """Why these alone leave no selection, if they are shown to."""
        model, names = self.model, " and ".join(self._names(some))
        given, sides = f"with {names}, " if some else "", model.weight_sides()
        if some and self._is_empty(some):
            if self._counts_matter(some):
                roles = " and the roles" * any(isinstance(one, RoleRule) for one in model.rules)
                return f"no selection has the counts to choose{roles} together with {names}"
            return f"no selection satisfies {'both ' * (len(some) > 1)}{names}"
        for side, bound in zip((1, -1), sides, strict=True):
            if (some or self._has_given_rule()) and bound is not None:
                # The nearest that a selection comes to the bound is itself such a problem.
                free = self.constraints.keeping(some).aiming_at(model.weight, -side, is_weight=True)
                nearest = self._solved(free)
                if (
                    nearest
                    and nearest.x is not None
                    and side * (nearest.objective - exact(bound)) < 0
                ):
                    return given + out_of_reach(side, bound, nearest.objective)
        if model.weighted and self.clash(some):
            return f"{given}no selection weighs {range_words(*sides)}"
        return None

    def all_together(self, some: list[Constraint]) -> str:
        demand, capacity = self.model.weight_sides()
        if not some and not self.model.weighted:
            return "no selection has the counts to choose and a holder for each role"
        if not some:
            return f"no selection weighs {range_words(demand, capacity)}"
        parts = {
            "the counts": self._counts_matter(some),
            "the demand": demand is not None,
            "the capacity": capacity is not None,
        }
        others = ", ".join(part for part, present in parts.items() if present)
        names = "; ".join(self._names(some[:MOST_NAMED]))
        if (more := len(some) - MOST_NAMED) > 0:
            names += f"; and {more:,} more"
        return f"{others}{' and ' * bool(others)}these rules cannot all hold: {names}"

    def _names(self, some: Sequence[Constraint]) -> list[str]:
        """Two that would have the same words are told apart by their places."""
        names: list[str] = []
        for constraint in some:
            name, rule = self.constraints.words(constraint), self.model.rules[constraint.block]
            names.append(f"{name} ({rule.keyword}[{rule.place}])" if name in names else name)
        return names

    def _has_given_rule(self) -> bool:
        return len(self.constraints.blocks) < len(self.model.rules)

    def _counts_matter(self, some: Sequence[Constraint]) -> bool:
        """Whether the groups restrict the choice, or else these are about counts alone."""
        _, start, low, high = self.model.groups
        most = np.diff(start) if self.constraints.copies is None else MORE_THAN_ANY_GROUP
        rules = self.model.rules
        has_counts = any(isinstance(rule, Positions | RoleRule) for rule in rules)
        restricted = bool(has_counts or low.any() or (high < most).any())
        return restricted or all(
            one.row is None and not rules[one.block].has_auxiliaries for one in some
        )

    def _is_empty(self, kept: Sequence[Constraint]) -> bool:
        zeros = np.zeros(self.model.size, np.int64)
        answer = self._solved(self.constraints.keeping(kept).aiming_at(zeros, 1))
        return answer is not None and answer.x is None

    def _solved(self, model: Model) -> Answer | None:
        """The proved answer, if there is one in time, and something bounds the copies."""
        model, cramped = self.constraints.closed(model)
        if cramped or not self.in_time():
            return None
        options = self.options._replace(deadline=self.deadline)
        watch = Watch(options, Tally(self.began, options.engine))
        (answer,) = solve_exactly(model, 1, watch, tolerant=False)
        if answer.stop is Stop.INTERRUPTED:
            self.deadline = 0
        return answer if answer.proved else None
