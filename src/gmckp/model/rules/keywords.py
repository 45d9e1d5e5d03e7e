"""From the keywords of a Problem to its rules."""

from collections.abc import Callable
from typing import Any

from gmckp.errors import InputError
from gmckp.model.item_names import ItemNames
from gmckp.model.rules.budget import Budget, BudgetRule
from gmckp.model.rules.fixed import fixing_rules
from gmckp.model.rules.limit import Limit, LimitRule
from gmckp.model.rules.pairs import Conflicts, Requires
from gmckp.model.rules.rule import Rule
from gmckp.model.rules.total import Total
from gmckp.numbers.column import Indices

RULE_KEYWORDS = "include", "exclude", "total", "limits", "budgets", "requires", "conflicts"
LISTS: dict[str, tuple[type, Callable[[Any, int, int], Rule], str]] = {
    "limits": (Limit, LimitRule, "Limit(by=labels, at_most=count)"),
    "budgets": (Budget, BudgetRule, "Budget(weight, at_most=number)"),
}


def checked_rules(given: dict[str, Any], names: ItemNames, copies: Indices | None) -> list[Rule]:
    """The rules in the order of a model's rows. A keyword that states none is None."""
    fixing, rules = [], list[Rule]()
    if given["include"] is not None or given["exclude"] is not None:
        fixing = fixing_rules(given["include"], given["exclude"], names, copies)
    if given["total"] is not None:
        rules.append(Total(given["total"], names.size))
    for keyword in LISTS:
        if given[keyword] is not None:
            rules += _listed(keyword, given[keyword], names.size)
    for kind in (Requires, Conflicts):
        if given[kind.keyword] is not None:
            rule = kind(given[kind.keyword], names, copies)
            rules += [rule] if len(rule.rows.low) else []
    bounds = [rule for rule in fixing if rule.sets_bounds]
    return bounds + rules + fixing[len(bounds) :]


def _listed(keyword: str, given: Any, size: int) -> list[Rule]:
    """A model's reader gives rules that it has made itself, from sparse rows."""
    kind, check, example = LISTS[keyword]
    entries = [given] if isinstance(given, kind) else given
    if not isinstance(entries, list | tuple) or not all(
        isinstance(one, kind | Rule) for one in entries
    ):
        raise InputError(f"{keyword} must be a list of {example}")
    return [
        one if isinstance(one, Rule) else check(one, at, size) for at, one in enumerate(entries)
    ]
