"""What a selection's rules add to it: roles, bags, fees, bonuses and penalties."""

from functools import reduce
from typing import Any

from gmckp.model.builder import Arrangement
from gmckp.model.inside import naming_of, rules_like, rules_of
from gmckp.model.problem import Problem
from gmckp.model.rules.bags import BagsRule
from gmckp.model.rules.role import RoleRule
from gmckp.model.rules.rule import Charge
from gmckp.numbers.column import Indices
from gmckp.numbers.exact import added
from gmckp.report.used import MOST_LINES, Use


def roles_of(problem: Problem, arrangement: Arrangement | None) -> dict[str, list[int]]:
    return {
        role.name: [] if arrangement is None else arrangement[role.place].tolist()
        for role in rules_like(problem, RoleRule)
    }


def bags_of(
    problem: Problem, selected: Indices, arrangement: Arrangement | None
) -> list[Any] | None:
    """The bag of each selected item, if there are bags."""
    for rule in rules_like(problem, BagsRule):
        places = [] if arrangement is None else rule.bags_of(selected, arrangement).tolist()
        return list(map(rule.labels().__getitem__, places))
    return None


def loads_of(problem: Problem, selected: Indices, arrangement: Arrangement | None) -> list[Use]:
    """Each bag's weight against its capacity."""
    for rule in rules_like(problem, BagsRule) if arrangement is not None else ():
        loads = rule.loads(selected, arrangement or {}, rules_like(problem, RoleRule))
        capacities = enumerate(rule.capacities.tolist())
        return [Use(rule.called(bag), loads[bag], None, most) for bag, most in capacities]
    return []


def charges_of(problem: Problem, amounts: Indices, arrangement: Arrangement | None) -> list[Charge]:
    """The first few of each rule, and then the sum of its others."""
    charges = []
    for rule in (rule for rule in rules_of(problem) if rule.has_auxiliaries):
        own = rule.charges(amounts, arrangement or {}, naming_of(problem))
        if len(rest := own[MOST_LINES - 1 :]) > 1:
            objective = reduce(added, (one.objective for one in rest))
            weight = reduce(added, (one.weight for one in rest))
            own[MOST_LINES - 1 :] = [Charge(f"and {len(rest):,} more", objective, weight)]
        charges += own
    return charges
