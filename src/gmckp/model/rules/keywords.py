"""From the keywords of a Problem to its rules."""

from collections.abc import Callable
from typing import Any

from gmckp.errors import InputError, plural, quoted
from gmckp.model.rules.bags import Bags, BagsRule
from gmckp.model.rules.budget import Budget, BudgetRule
from gmckp.model.rules.charges import Bonus, BonusRule, Fee, FeeRule, Synergies, SynergiesRule
from gmckp.model.rules.distinct import Distinct, DistinctRule
from gmckp.model.rules.fixed import fixing_rules
from gmckp.model.rules.limit import Limit, LimitRule
from gmckp.model.rules.pairs import Conflicts, Requires
from gmckp.model.rules.role import Role, RoleRule
from gmckp.model.rules.rule import Rule, Setting
from gmckp.model.rules.total import Total
from gmckp.model.rules.when import When, WhenRule

RULE_KEYWORDS = (
    "include",
    "exclude",
    "total",
    "limits",
    "budgets",
    "requires",
    "conflicts",
    "rules",
)
KINDS: dict[type, Callable[[Any, Setting], Rule]] = {  # each class that users state, and its check
    Limit: LimitRule,
    Budget: BudgetRule,
    Distinct: DistinctRule,
    When: WhenRule,
    Fee: FeeRule,
    Bonus: BonusRule,
    Synergies: SynergiesRule,
    Role: RoleRule,
    Bags: BagsRule,
}
LISTS: dict[str, tuple[tuple[type, ...], str]] = {
    "limits": ((Limit,), "Limit(by=labels, at_most=count)"),
    "budgets": ((Budget,), "Budget(weight, at_most=number)"),
    "rules": (
        tuple(KINDS),
        ", ".join(kind.__name__ for kind in KINDS).replace(", Bags", " or Bags"),
    ),
}
LABELS, ITEMS, NUMBERS = "labels", "items", "numbers"


def columns_of(rule: Any) -> dict[str, str]:
    """Those fields of a stated rule that have an entry for each item, or pick items, by kind."""
    fields = {"by": LABELS, "then_by": LABELS, "items": ITEMS, "then": ITEMS}
    fields |= {"weight": NUMBERS} if isinstance(rule, Budget) else {}
    is_stated = isinstance(rule, tuple(KINDS))
    return {
        key: kind for key, kind in fields.items() if is_stated and vars(rule).get(key) is not None
    }


def as_list(given: Any) -> Any:
    """A lone rule stands for a list of one."""
    return [given] if isinstance(given, tuple(KINDS)) else given


def checked_rules(given: dict[str, Any], setting: Setting) -> list[Rule]:
    """The rules in the order of a model's rows. A keyword that states none is None."""
    fixing, rules, names, copies = [], list[Rule](), setting.names, setting.copies
    if given["include"] is not None or given["exclude"] is not None:
        fixing = fixing_rules(given["include"], given["exclude"], names, copies)
    if given["total"] is not None:
        rules.append(Total(given["total"], names.size))
    for keyword in ("limits", "budgets"):
        if given[keyword] is not None:
            rules += _listed(keyword, given[keyword], setting)
    for kind in (Requires, Conflicts):
        if given[kind.keyword] is not None:
            rule = kind(given[kind.keyword], names, copies)
            rules += [rule] if len(rule.rows.low) else []
    if given["rules"] is not None:
        rules += _together(_listed("rules", given["rules"], setting))
    bounds = [rule for rule in fixing if rule.sets_bounds]
    return bounds + rules + fixing[len(bounds) :]


def require_holders(rules: tuple[Rule, ...], most: int) -> None:
    """Refuse more holders of roles than the counts, which allow `most` items, let be chosen."""
    roles = [rule for rule in rules if isinstance(rule, RoleRule)]
    most = min([most, *(int(rule.rows.high.item()) for rule in rules if isinstance(rule, Total))])
    if (holders := sum(role.count for role in roles)) > most:
        raise InputError(
            f"rules[{roles[-1].place}] (Role): the roles need {plural(holders, 'holder')}, but at "
            f"most {plural(most, 'item')} can be chosen"
        )


def _listed(keyword: str, given: Any, setting: Setting) -> list[Rule]:
    """A model's reader gives rules that it has made itself, from sparse rows."""
    (kinds, example), entries = LISTS[keyword], as_list(given)
    if hasattr(entries, "keys"):
        raise InputError(
            f"{keyword} must be a list of {example}; it is gmckp.read that takes a mapping from "
            "the titles of a table's columns"
        )
    if not isinstance(entries, list | tuple) or not all(
        isinstance(one, (*kinds, Rule)) for one in entries
    ):
        raise InputError(f"{keyword} must be a list of {example}")
    rules = []
    for at, one in enumerate(entries):
        check = next((KINDS[kind] for kind in kinds if isinstance(one, kind)), None)
        for field, kind in columns_of(one).items():
            if kind != ITEMS and isinstance(title := getattr(one, field), str):
                raise InputError(
                    f"{keyword}[{at}].{field} needs one entry an item, in order, not "
                    f"{title!r:.60}; it is gmckp.read that takes the title of a table's column"
                )
        rules.append(one if check is None else check(one, Setting(keyword, at, *setting[2:])))
    return rules


def _together(rules: list[Rule]) -> list[Rule]:
    """Check the rules that bear on each other."""
    roles = [rule for rule in rules if isinstance(rule, RoleRule)]
    for at, role in enumerate(roles):
        role.is_last = role is roles[-1]
        if any(role.name == other.name for other in roles[:at]):
            raise InputError(f"rules[{role.place}] (Role): {quoted(role.name)} is given twice")
    bags = [rule for rule in rules if isinstance(rule, BagsRule)]
    if len(bags) > 1:
        raise InputError(f"rules[{bags[1].place}] (Bags): give all the bags in one rule")
    for rule in rules if bags else ():
        if isinstance(rule, FeeRule) and rule.weight is not None:
            raise InputError(f"rules[{rule.place}] (Fee): its weight would be in none of the bags")
    return rules
