"""What a selection uses of each Budget."""

from typing import Any, NamedTuple

from gmckp.model.inside import rules_like
from gmckp.model.problem import Problem
from gmckp.model.rules.budget import BudgetRule, Used, finite_sides
from gmckp.numbers.exact import Number

MOST_LINES = 12  # of a summary, for the labels of one budget


class Use(NamedTuple):
    """One sum against its bounds."""

    name: str
    used: Number
    at_least: Number | None
    at_most: Number | None


def budget_rules(problem: Problem) -> list[BudgetRule]:
    return rules_like(problem, BudgetRule)


def uses_of(problem: Problem, used: list[Used]) -> tuple[list[Use], int]:
    """The first bounded sums of each budget, and how many are left out."""
    uses, rules, place = [], budget_rules(problem), 0
    for rule in rules:
        sums = used[place]
        figures: list[Any] = list(sums.values()) if isinstance(sums, dict) else used[place:]
        for row in range(min(len(rule.rows.low), MOST_LINES)):
            code = row if rule.codes is None else rule.codes[row]
            uses.append(Use(rule.summed(row), figures[code], *finite_sides(rule.rows, row)))
        place += 1 if isinstance(sums, dict) else len(rule.rows.low)
    return uses, sum(len(rule.rows.low) for rule in rules) - len(uses)
