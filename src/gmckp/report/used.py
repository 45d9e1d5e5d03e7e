"""What a selection uses of each Budget."""

from typing import Any, NamedTuple, TypeAlias

from gmckp.errors import quoted
from gmckp.model.bounded import Bounded
from gmckp.model.linear import is_infinite
from gmckp.model.problem import Problem, rules_of
from gmckp.model.usage import amount_sum, row_sums
from gmckp.model.words import budget_name
from gmckp.numbers.column import Indices, is_integral
from gmckp.numbers.exact import Number, nearest_float

MOST_LINES = 12  # of a summary, for the labels of one budget

Used: TypeAlias = int | float | dict[Any, int | float]


class Use(NamedTuple):
    """One sum against its bounds."""

    name: str
    used: int | float
    at_least: Number | None
    at_most: Number | None


def used_of(problem: Problem, amounts: Indices) -> list[Used]:
    return [_used(budget, amounts) for budget in rules_of(problem).budgets]


def uses_of(problem: Problem, used: list[Used]) -> tuple[list[Use], int]:
    """The first bounded sums of each budget, and how many are left out."""
    uses, rows_in_all = [], 0
    for place, (budget, sums) in enumerate(zip(rules_of(problem).budgets, used, strict=True)):
        name, rows = budget_name(problem, place), budget.rows
        figures = list(sums.values()) if isinstance(sums, dict) else [sums]
        rows_in_all += len(rows.low)
        for row in range(min(len(rows.low), MOST_LINES)):
            label, code = budget.label(row), row if budget.codes is None else budget.codes[row]
            ends = [
                None if is_infinite(end) else end
                for end in (rows.low.item(row), rows.high.item(row))
            ]
            title = name if label is None else f"{name} for {quoted(label)}"
            uses.append(Use(title, figures[code], *ends))
    return uses, rows_in_all - len(uses)


def _used(budget: Bounded, amounts: Indices) -> Used:
    weight, members = budget.weight, budget.members
    assert weight is not None
    shown = int if is_integral(weight) and is_integral(amounts) else nearest_float
    if members is None:
        return shown(amount_sum(weight, amounts))
    every_label = budget.rows._replace(
        start=members.start, columns=members.items, values=weight[members.items]
    )
    sums = row_sums(every_label, amounts).tolist()
    return dict(zip(members.labels.tolist(), map(shown, sums), strict=True))
