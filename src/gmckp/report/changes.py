"""How one selection differs from another, in a line."""

import numpy as np

from gmckp.errors import printable
from gmckp.model.inside import has_amounts, names_at
from gmckp.model.labels import label_text
from gmckp.model.problem import Problem
from gmckp.numbers.column import Array
from gmckp.report.result import Result

MOST_NAMES = 6  # on each side


def item_text(item: int, name: str | None) -> str:
    return f"item {item}" if name is None else printable(name)


def changes_text(problem: Problem, change: Array) -> str:
    """`change` is the new selection's amounts less the old one's."""
    sides = {"in": _listed(problem, change), "out": _listed(problem, -change)}
    return "; ".join(f"{side}: {items}" for side, items in sides.items() if items)


def _listed(problem: Problem, amounts: Array) -> str:
    items = (amounts > 0).nonzero()[0]
    names, counted = names_at(problem, items[:MOST_NAMES]), has_amounts(problem)
    shown = [
        f"{label_text(amounts.item(item))} × " * counted
        + item_text(item, None if names is None else names[place])
        for place, item in enumerate(items[:MOST_NAMES].tolist())
    ]
    more = len(items) - len(shown)
    return ", ".join(shown) + (f" and {more} more" if more else "")


def new_holders(problem: Problem, result: Result, other: Result) -> list[str]:
    """Each role that is in other hands than in the other result, with its holders."""
    changed = {name: items for name, items in result.roles.items() if items != other.roles[name]}
    return [
        f"{printable(name)}: {_listed(problem, np.bincount(items, minlength=len(problem)))}"
        for name, items in changed.items()
    ]
