"""The rules beside the counts and the weight, checked, and the rows that they come to."""

from collections.abc import Iterable
from typing import Any, NamedTuple, TypeVar

import numpy as np

from gmckp.errors import InputError
from gmckp.model.bounded import Bounded, Budget, Limit, checked_budget, checked_limit, whole_row
from gmckp.model.copies import Copies, checked_copies, stated_bounds
from gmckp.model.counts import Count, count, ends
from gmckp.model.item_names import ItemNames
from gmckp.model.linear import Rows
from gmckp.model.pairs import (
    Tuples,
    checked_conflicts,
    checked_requires,
    conflict_rows,
    requires_rows,
    someone_rows,
)
from gmckp.numbers.column import Indices

T = TypeVar("T")


class RuleRows(NamedTuple):
    """The rows of one rule. `place` is that of a Budget or a Limit in its list."""

    keyword: str
    place: int
    rows: Rows


class Rules(NamedTuple):
    total: Count | None = None
    limits: tuple[Bounded, ...] = ()
    include: Indices = np.zeros(0, np.int64)
    exclude: Indices = np.zeros(0, np.int64)
    budgets: tuple[Bounded, ...] = ()
    requires: Tuples = ()
    conflicts: Tuples = ()
    copies: Copies = 1
    someone: Tuples = ()  # for each name in `include` that several items share, those items

    def names(self) -> list[str]:
        """The keywords of the rules that are in force."""
        included = len(self.include) or self.someone
        used = self.total is not None, self.limits, included, len(self.exclude)
        more = self.budgets, self.requires, self.conflicts, self.has_copies()
        return [name for name, in_force in zip(self._fields, used + more, strict=False) if in_force]

    def has_copies(self) -> bool:
        differs = self.copies != 1
        return differs if isinstance(differs, bool) else bool(differs.any())

    def blocks(self, size: int) -> tuple[RuleRows, ...]:
        found = []
        if self.total is not None:
            found.append(
                RuleRows("total", 0, whole_row(np.ones(size, np.int64), *ends(self.total)))
            )
        found += [RuleRows("limits", at, one.rows) for at, one in enumerate(self.limits)]
        found += [RuleRows("budgets", at, one.rows) for at, one in enumerate(self.budgets)]
        if self.requires:
            found.append(RuleRows("requires", 0, requires_rows(self.requires)))
        if self.conflicts:
            found.append(RuleRows("conflicts", 0, conflict_rows(self.conflicts)))
        if self.someone:
            found.append(RuleRows("include", 0, someone_rows(self.someone)))
        return tuple(block for block in found if len(block.rows.low))


NO_RULES = Rules()


def checked_rules(given: dict[str, Any], item_names: ItemNames) -> Rules:
    """`given` holds the keywords that are not None."""
    size, checked = item_names.size, {}
    for keyword, value in given.items():
        checked[keyword] = _checked(keyword, value, item_names)
    if "include" in given:
        checked["include"], shared = item_names.find_each(given["include"], "include")
        checked["someone"] = tuple(shared)
    rules = Rules(**checked)
    copies = stated_bounds(rules.copies, size) if "copies" in given else None
    if "requires" in given:
        rules = rules._replace(requires=checked_requires(given["requires"], item_names, copies))
    if "conflicts" in given:
        rules = rules._replace(conflicts=checked_conflicts(given["conflicts"], item_names, copies))
    for items in rules.someone:
        if np.isin(items, rules.exclude).all():
            raise InputError(f"{item_names.called(items[0])} is both included and excluded")
    if len(rules.include):
        for item in np.intersect1d(rules.include, rules.exclude)[:1]:
            raise InputError(f"{item_names.called(item)} is both included and excluded")
        for item in () if copies is None else rules.include[copies[rules.include] == 0]:
            raise InputError(f"{item_names.called(item)} is included, but has 0 copies")
    return rules


def refuse(rules: Rules, refused: Iterable[str], who: str) -> None:
    """Raise if one of these rules is in force: a rule is never ignored."""
    if found := [name for name in rules.names() if name in refused]:
        raise InputError(f"{who} does not support {' or '.join(found)}")


def _checked(keyword: str, value: Any, item_names: ItemNames) -> Any:
    """`include` and the pairs are left for later."""
    size = item_names.size
    if keyword == "limits":
        limits = _listed(value, Limit, "limits must be a list of Limit(by=labels, at_most=count)")
        return tuple(checked_limit(one, f"limits[{at}]", size) for at, one in enumerate(limits))
    if keyword == "budgets":
        budgets = _listed(value, Budget, "budgets must be a list of Budget(weight, at_most=number)")
        return tuple(checked_budget(one, f"budgets[{at}]", size) for at, one in enumerate(budgets))
    if keyword == "exclude":
        single, shared = item_names.find_each(value, keyword)
        return np.unique(np.concatenate((single, *shared))) if shared else single
    if keyword == "copies":
        return checked_copies(value, size)
    return count(value, "total") if keyword == "total" else ()


def _listed(given: Any, kind: type[T], complaint: str) -> list[T]:
    entries = [given] if isinstance(given, kind) else given
    if not isinstance(entries, list | tuple) or not all(isinstance(one, kind) for one in entries):
        raise InputError(complaint)
    return list(entries)
