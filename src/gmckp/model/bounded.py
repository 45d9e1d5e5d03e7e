"""`Budget` and `Limit`: bounds on a sum or on a count, checked and turned into rows."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from gmckp.errors import InputError, quoted
from gmckp.model.labels import Coded, label_text, match
from gmckp.model.linear import EXACT_IN_FLOAT, Rows, exact_array, is_infinite
from gmckp.model.members import Members, members_of
from gmckp.model.tags import warn_of_lists
from gmckp.numbers.column import Array, Indices, column
from gmckp.numbers.exact import Number, exact, number, text, whole

Bound: TypeAlias = Number | dict[Any, Number] | None


@dataclass(frozen=True, eq=False)
class Budget:
    """Bounds on the sum of `weight` over the chosen items, or over those of each label in `by`.

    With `by`, a bound is one number for every label, or a mapping from label to number, which
    leaves the other labels unbounded. An item whose label is missing counts toward none.
    """

    weight: Iterable[Any]
    _: KW_ONLY
    at_most: Number | Mapping[Any, Number] | None = None
    at_least: Number | Mapping[Any, Number] | None = None
    by: Iterable[Any] | None = None
    name: str | None = None


@dataclass(frozen=True, eq=False)
class Limit:
    """Bounds on the number of chosen items that share a label, across groups.

    `by` has one label an item. A bound is one count for every label, or a mapping from label to
    count, which leaves the other labels unbounded. An item whose label is missing is exempt.
    """

    by: Iterable[Any]
    at_most: int | Mapping[Any, int] | None = None
    at_least: int | Mapping[Any, int] | None = None


class Bounded(NamedTuple):
    """A checked Budget or Limit. Row r of `rows` is for the label `members.labels[codes[r]]`."""

    rows: Rows
    at_least: Bound
    at_most: Bound
    members: Members | None = None  # None for a budget over all items
    codes: Indices | None = None  # None where every label has a row
    weight: Array | None = None
    name: str | None = None

    def label(self, row: int) -> str | None:
        if self.members is None:
            return None
        return label_text(self.members.labels.item(row if self.codes is None else self.codes[row]))

    def as_budget(self) -> Budget:
        assert self.weight is not None
        return Budget(self.weight, name=self.name, **self._keywords())

    def as_limit(self) -> Limit:
        return Limit(**self._keywords())

    def _keywords(self) -> dict[str, Any]:
        bounds = {"at_least": self.at_least, "at_most": self.at_most}
        copied = {key: dict(one) if isinstance(one, dict) else one for key, one in bounds.items()}
        return copied | {"by": None if self.members is None else self.members.of_each_item()}


def checked_limit(limit: Limit, place: str, size: int) -> Bounded:
    _require_bound(limit, place)
    return _by_label(limit, None, place, size, whole)


def checked_budget(budget: Budget, place: str, size: int) -> Bounded:
    if budget.name is not None:
        if not isinstance(budget.name, str):
            raise InputError(f"{place}.name must be text, not {budget.name!r:.60}")
        place = f"{place} ({quoted(budget.name)})"
    _require_bound(budget, place)
    weight = column(budget.weight, f"{place}.weight")
    if len(weight) != size:
        raise InputError(f"{place}.weight has length {len(weight)}, but there are {size} items")
    if budget.by is not None:
        return _by_label(budget, weight, place, size, number)._replace(name=budget.name)
    if hasattr(budget.at_least, "items") or hasattr(budget.at_most, "items"):
        raise InputError(f"{place} maps labels to bounds, but no `by` gives the items' labels")
    low, high = _shared_bounds(budget, place, number)
    return Bounded(whole_row(weight, low, high), low, high, weight=weight, name=budget.name)


def whole_row(weight: Array, low: Number | None, high: Number | None) -> Rows:
    """One row over all items."""
    start = np.array([0, len(weight)], np.int64)
    return Rows(start, np.arange(len(weight)), weight, *same_sides(low, high, 1))


def same_sides(low: Number | None, high: Number | None, rows: int) -> tuple[Array, Array]:
    return _repeated(low, -math.inf, rows), _repeated(high, math.inf, rows)


def check_order(low: Number | None, high: Number | None, place: str) -> None:
    if low is None or high is None or is_infinite(low) or is_infinite(high):
        return
    if exact(low) > exact(high):
        raise InputError(f"{place}: the floor of {text(low)} is above the ceiling of {text(high)}")


def _repeated(bound: Number | None, absent: float, rows: int) -> Array:
    value = absent if bound is None else bound
    plain = type(value) is float or (type(value) is int and abs(value) <= EXACT_IN_FLOAT)
    return (np.array([value]) if plain else exact_array([value])).repeat(rows)


def _require_bound(rule: Budget | Limit, place: str) -> None:
    if rule.at_most is None and rule.at_least is None:
        raise InputError(f"{place} has no bound: give at_most, at_least or both")


_Check: TypeAlias = Callable[[Any, str], Number]


def _shared_bounds(
    rule: Budget | Limit, place: str, check: _Check
) -> tuple[Number | None, Number | None]:
    low = None if rule.at_least is None else check(rule.at_least, f"{place}.at_least")
    high = None if rule.at_most is None else check(rule.at_most, f"{place}.at_most")
    check_order(low, high, place)
    return low, high


def _by_label(
    rule: Budget | Limit, weight: Array | None, place: str, size: int, check: _Check
) -> Bounded:
    mappings: list[Any] = [one for one in (rule.at_least, rule.at_most) if hasattr(one, "items")]
    named = [label for mapping in mappings for label, _ in mapping.items()]
    members = bounded = members_of(rule.by, f"{place}.by", named)
    if members.size != size:
        raise InputError(f"{place}.by has length {members.size}, but there are {size} items")
    # A table's reader gives Coded labels, and has warned with the column's title.
    if not (mappings or isinstance(rule.by, Coded) or members.labels.dtype.kind in "iubf"):
        warn_of_lists(f"{place}.by", members.labels.tolist())
    stated: tuple[Bound, Bound]
    if mappings:
        at_least, lows = _each_label(rule.at_least, -math.inf, members, f"{place}.at_least", check)
        at_most, highs = _each_label(rule.at_most, math.inf, members, f"{place}.at_most", check)
        kept = [not is_infinite(a) or not is_infinite(b) for a, b in zip(lows, highs, strict=True)]
        codes, bounded = np.flatnonzero(kept), members.only(np.array(kept, dtype=bool))
        if at_least is not None and at_most is not None:
            for code, label in zip(codes.tolist(), bounded.texts(), strict=True):
                check_order(lows[code], highs[code], f"{place} for {quoted(label)}")
        stated, sides = (at_least, at_most), (exact_array(lows)[codes], exact_array(highs)[codes])
    else:
        stated = shared = _shared_bounds(rule, place, check)
        codes, sides = None, same_sides(*shared, len(members.labels))
    values = np.ones(len(bounded.items), np.int64) if weight is None else weight[bounded.items]
    rows = Rows(bounded.start, bounded.items, values, *sides)
    return Bounded(rows, *stated, members, codes, weight)


def _each_label(
    given: Any, absent: float, members: Members, place: str, check: _Check
) -> tuple[Bound, list[Number]]:
    """One side in its checked form, and its value for each label."""
    if not hasattr(given, "items"):
        shared = None if given is None else check(given, place)
        return shared, [absent if shared is None else shared] * len(members.labels)
    texts, stated = members.texts(), {}
    each: list[Number] = [absent] * len(texts)
    for code, value in match(given, texts, place).items():
        if value is not None:
            each[code] = check(value, f"{place} for {quoted(texts[code])}")
            stated[members.labels.item(code)] = each[code]
    return stated, each


def capping_blanks(limit: Limit) -> Limit:
    """In version 0.1.0 a blank was a label. Naming it keeps it so."""
    by = limit.by if isinstance(limit.by, list) and not isinstance(limit.at_most, dict) else []
    if not any(isinstance(label, str) and not label.strip() for label in by):
        return limit
    labels = (label_text(label) for label in by if label is not None)
    return Limit(by, dict.fromkeys(labels, limit.at_most), limit.at_least)  # type: ignore[arg-type]
