"""The rules in the user's terms."""

from typing import Any

from gmckp.errors import listing, printable, quoted
from gmckp.model.item_names import item_name
from gmckp.model.linear import is_infinite
from gmckp.model.problem import Problem, blocks_of, rules_of, stated_of, substitution_of, titles_of
from gmckp.numbers.exact import Number, exact, text


def row_words(problem: Problem, block: int, row: int, side: int) -> str:
    """The low (-1) or the high (+1) side of a row of `model.rows[block]`, or both (0).

    >>> from gmckp import Budget
    >>> hours = Budget([3, 5], at_most=400, name="hours")
    >>> row_words(Problem(maximize=[1, 2], budgets=[hours]), 0, 0, 1)
    'hours at most 400'
    """
    keyword, place, rows = blocks_of(problem)[block]
    rules = rules_of(problem)
    if keyword == "requires":
        item, needed = rules.requires[row][:2]
        return f"{item_name(problem.names, item)} needs {item_name(problem.names, needed)}"
    if keyword == "include":
        return f"include {item_name(problem.names, rules.someone[row][0])}"
    if keyword == "conflicts":
        return f"at most one of {items_words(problem, rules.conflicts[row])}"
    bound = _bound_words(rows.low.item(row), rows.high.item(row), side)
    if keyword == "total":
        return f"{bound} chosen in all"
    if keyword == "limits":
        return f"{bound} {label_words(problem, place, row)}"
    words = f"{budget_name(problem, place)} {bound}"
    label = rules.budgets[place].label(row)
    return words if label is None else f"{words} for {quoted(label)}"


def stated_row_words(problem: Problem, block: int, row: int, side: int) -> str:
    """The same, but a linear model's budget has the bounds that its own variables keep."""
    keyword, place, _ = blocks_of(problem)[block]
    if keyword == "budgets" and substitution_of(problem) is not None:
        return row_words(stated_of(problem), place, row, side)
    return row_words(problem, block, row, side)


def weight_words(side: int, bound: Any) -> str:
    return f"{'capacity' if side > 0 else 'demand'} {text(bound)}"


def range_words(low: Number | None, high: Number | None) -> str:
    if low is None or high is None:
        return f"at least {text(low)}" if low is not None else f"at most {text(high or 0)}"
    return (
        f"exactly {text(low)}" if exact(low) == exact(high) else f"from {text(low)} to {text(high)}"
    )


def _bound_words(low: Number, high: Number, side: int) -> str:
    return range_words(
        None if side > 0 or is_infinite(low) else low,
        None if side < 0 or is_infinite(high) else high,
    )


def budget_name(problem: Problem, place: int) -> str:
    return printable(rules_of(problem).budgets[place].name or f"budgets[{place}]")


def limit_title(problem: Problem, place: int) -> str | None:
    titles = titles_of(problem).limits
    return printable(title) if place < len(titles) and (title := titles[place]) else None


def label_words(problem: Problem, place: int, row: int) -> str:
    """What the items in one row of a Limit share: 'labelled "North"', or 'with site "North"'."""
    label, title = quoted(rules_of(problem).limits[place].label(row)), limit_title(problem, place)
    return f"labelled {label}" if title is None else f"with {title} {label}"


def items_words(problem: Problem, items: tuple[int, ...]) -> str:
    if problem.names is not None:
        return listing(problem.names[item] for item in items)
    return "items " + listing(items).replace('"', "")
