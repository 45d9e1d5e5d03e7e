"""What a selection uses of each Budget."""

from typing import Any, NamedTuple

from gmckp.model.problem import Problem, rules_of
from gmckp.model.rules.budget import BudgetRule, Used, finite_sides
from gmckp.numbers.exact import Number

MOST_LINES = 12  # of a summary, for the labels of one budget


class Use(NamedTuple):
    """One sum against its bounds."""

    name: str
    used: int | float
    at_least: Number | None
    at_most: Number | None


def budget_rules(problem: Problem) -> list[BudgetRule]:
    return [rule for rule in rules_of(problem) if isinstance(rule, BudgetRule)]


def uses_of(problem: Problem, used: list[Used]) -> tuple[list[Use], int]:
    """The first bounded sums of each budget, and how many are left out."""
    uses, rules = [], budget_rules(problem)
    for rule in rules:
        sums = used[rule.place]
        figures: list[Any] = list(sums.values()) if isinstance(sums, dict) else used[rule.place :]
        for row in range(min(len(rule.rows.low), MOST_LINES)):
            code = row if rule.codes is None else rule.codes[row]
            uses.append(Use(rule.title(row), figures[code], *finite_sides(rule.rows, row)))
    return uses, sum(len(rule.rows.low) for rule in rules) - len(uses)
