"""Find a Problem's structure in a linear model.

A row whose coefficients are all equal counts items, whatever its sign or scale. The one other row
is the weight. Counting rows that share no variable are the groups, one over all variables is the
total, and the rest must be caps.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from gmckp.errors import InputError
from gmckp.formats.files.source import warn
from gmckp.model.bounded import Limit
from gmckp.model.linear import (
    SEMI_KINDS,
    WHOLE_KINDS,
    Kind,
    LinearModel,
    Rows,
    Variables,
    is_infinite,
)
from gmckp.numbers.column import Array, Indices, exact_values
from gmckp.numbers.exact import Number, exact, nearest_float, text
from gmckp.numbers.sums import exact_sum

NO_GROUP = "(no group)"
MANY = 2**52  # more than any number of items
ROUNDING_ULPS = 4  # how far from a count the float arithmetic of a scaled row may land


class Counter(NamedTuple):
    """A row that takes between `low` and `high` of its items."""

    row: int
    items: Indices
    low: int
    high: int


class Counts(NamedTuple):
    """The counts that a row allows, and whether rounding in one of its sides shuts another out."""

    least: int
    most: int
    near_miss: bool = False


def recognise(model: LinearModel) -> dict[str, Any]:
    """The keywords of the Problem that the model states."""
    rows, size = model.rows, len(model.objective)
    variables = _with_fixing_rows(model)
    _require_whole(variables)
    counters, weighted = _sort_rows(rows)
    keywords: dict[str, Any] = _in_and_out(variables, counters) | {
        "minimize" if model.sense > 0 else "maximize": model.objective,
        "constant": model.constant,
        "names": variables.names,
    }
    # Only with every variable known to be 0 or 1 is a row's length a limit on its count.
    counters = [one._replace(high=min(one.high, max(len(one.items), one.low))) for one in counters]
    totals = [one for one in counters if len(one.items) == size and len(counters) > 1]
    if totals:
        keywords["total"] = totals[0].low, totals[0].high
    groups, others = _disjoint(
        [one for one in counters if len(one.items) < size or not totals], size
    )
    keywords |= _weight(model, weighted, [one for one in others if one.low])
    if groups:
        keywords["group"], keywords["choose"] = _labelled(
            model, groups, lambda one: (one.low, one.high)
        )
        if loose := size - sum(len(one.items) for one in groups):
            keywords["choose"][NO_GROUP] = 0, loose
    keywords["limits"] = []
    caps = [one for one in others if one.low == 0]
    while caps:
        family, caps = _disjoint(caps, size)
        keywords["limits"].append(Limit(*_labelled(model, family, lambda one: one.high)))
    return keywords


def _with_fixing_rows(model: LinearModel) -> Variables:
    """Bounds that take in rows such as `x = 1`, by which Pyomo and PuLP state constants."""
    variables, rows = model.variables, model.rows
    low, high = variables.low.copy(), variables.high.copy()
    for row in np.flatnonzero((np.diff(rows.start) == 1) & (rows.low == rows.high)).tolist():
        (index,), (factor,) = rows.entries(row)
        value = rows.low.item(row)
        is_fixed = factor == 1 and value in (0, 1) and low[index] <= value <= high[index]
        if is_fixed and variables.kinds[index] == Kind.CONTINUOUS:
            low[index] = high[index] = value
    return variables._replace(low=low, high=high)


def _require_whole(variables: Variables) -> None:
    low, high = variables.low, variables.high
    fixed = (low == high) & ((low == 0) | (low == 1))
    for index in np.flatnonzero((low != low) | (high != high))[:1]:
        raise InputError(f"{variables.place(index)} has a bound that is not a number")
    for index in np.flatnonzero(~(np.isin(variables.kinds, WHOLE_KINDS) | fixed))[:1]:
        raise InputError(
            f"{variables.place(index)} is not an integer; every variable must be 0 or 1"
        )


def _in_and_out(variables: Variables, counters: list[Counter]) -> dict[str, Any]:
    """`include` and `exclude`, once each variable is shown to be 0 or 1.

    A row that counts at most 1 bounds its variables because none of them can be negative.
    """
    low, high = variables.low, variables.high
    at_most_one = high < 2
    for one in counters:
        if one.high <= 1:
            at_most_one[one.items] = True
    can_be_zero = ((low <= 0) & (high >= 0)) | np.isin(variables.kinds, SEMI_KINDS)
    can_be_one = (low <= 1) & (high >= 1)
    for index in np.flatnonzero(~((low > -1) & at_most_one & (can_be_zero | can_be_one)))[:1]:
        span = f"{text(low.item(index))} to {text(high.item(index))}"
        raise InputError(
            f"{variables.place(index)} ranges from {span}; every variable must be 0 or 1"
        )
    return {"include": np.flatnonzero(~can_be_zero), "exclude": np.flatnonzero(~can_be_one)}


def _sort_rows(rows: Rows) -> tuple[list[Counter], list[int]]:
    """The counting rows, merged where they count the same items, and the other rows that bind."""
    counters: dict[bytes, Counter] = {}
    weighted, near_misses = [], []
    for row, (low, high) in enumerate(zip(rows.low.tolist(), rows.high.tolist(), strict=True)):
        items, values = rows.entries(row)
        distinct = _distinct(values)
        if distinct is None or not (low < math.inf and high > -math.inf):
            raise InputError(f"{rows.place(row)} holds a number that is not finite")
        if (low, high) == (-math.inf, math.inf) or (not len(items) and low <= 0 <= high):
            continue
        if distinct != 1:
            weighted.append(row)
            continue
        counts = _counts(low, high, values.item(0))
        if counts.near_miss:
            near_misses.append(row)
        old = counters.get(items.tobytes(), Counter(row, items, 0, MANY))
        merged = old._replace(low=max(old.low, counts.least), high=min(old.high, counts.most))
        if merged.low > merged.high:
            raise InputError(f"{rows.place(row)} cannot hold for any whole number of items")
        counters[items.tobytes()] = merged
    for row in near_misses[:1]:
        warn(
            f"{rows.place(row)} misses a whole number of items by a rounding error, and is taken "
            "exactly as it stands; state it in whole numbers to allow that count"
        )
    return list(counters.values()), weighted


def _distinct(values: Array) -> int | None:
    """How many different numbers there are, or None if one is not finite."""
    listed = values.tolist()
    if not all(math.isfinite(value) for value in set(listed) if isinstance(value, float)):
        return None
    return len(set(exact_values(values) if values.dtype.kind == "O" else listed))


@lru_cache(maxsize=1024, typed=True)
def _counts(low: Number, high: Number, factor: Number) -> Counts:
    """The k for which `low <= k * factor <= high`."""

    def ratio(side: Number) -> Fraction:
        if is_infinite(side):
            return Fraction(MANY if (side > 0) == (factor > 0) else -MANY)
        return max(-Fraction(MANY), min(Fraction(exact(side)) / exact(factor), Fraction(MANY)))

    def is_rounded(side: Number, count: int) -> bool:
        """Whether the side is what float arithmetic might make of `count * factor`."""
        if not isinstance(side, float) or side.is_integer() or is_infinite(side):
            return False
        return abs(nearest_float(count * exact(factor)) - side) <= ROUNDING_ULPS * math.ulp(side)

    low, high = (low, high) if factor > 0 else (high, low)
    least, most = max(0, math.ceil(ratio(low))), math.floor(ratio(high))
    if low == high and is_rounded(low, count := round(ratio(low))):
        return Counts(count, count)  # 0.1 * (a + b + c) = 3 * 0.1 can mean nothing else
    near_miss = (least > 0 and is_rounded(low, least - 1)) or is_rounded(high, most + 1)
    return Counts(least, most, near_miss)


def _disjoint(counters: list[Counter], size: int) -> tuple[list[Counter], list[Counter]]:
    """Rows that share no variable, and the rest. Those that cannot be caps are placed first."""
    taken, placed, rest = np.zeros(size, bool), [], []
    for one in sorted(counters, key=lambda one: (one.low == 0, one.low < one.high, one.high)):
        if taken[one.items].any():
            rest.append(one)
        else:
            taken[one.items] = True
            placed.append(one)
    return sorted(placed, key=lambda one: one.row), rest


def _labelled(
    model: LinearModel, counters: list[Counter], value: Callable[[Counter], Any]
) -> tuple[Array, dict[str, Any]]:
    """Each variable's label, which is its row's name, and the value for each label."""
    names = model.rows.names
    labels, values = np.full(len(model.objective), NO_GROUP, dtype=object), {}
    for one in counters:
        label = names[one.row] if names and names[one.row] else f"row {one.row}"
        label += f" (row {one.row})" if label in values or label == NO_GROUP else ""
        labels[one.items], values[label] = label, value(one)
    return labels, values


def _weight(model: LinearModel, weighted: list[int], floors: list[Counter]) -> dict[str, Any]:
    """The weight and its demand or capacity. `floors` are counters that fit no group or cap."""
    rows, size = model.rows, len(model.objective)
    if len(weighted) > 1:
        both = " and ".join(map(rows.place, weighted[:2]))
        raise InputError(
            f"{both} both have unequal coefficients, but only one row can be the weight"
        )
    stated = _weight_row(rows, weighted[0], size) if weighted else None
    for one in floors:
        if stated is not None or one.high < len(one.items):
            raise InputError(f"{rows.place(one.row)} overlaps a group, which only a cap may do")
        stated = {"weight": np.bincount(one.items, minlength=size), "demand": one.low}
    return stated or {"weight": np.zeros(size, np.int64), "capacity": 0}


def _weight_row(rows: Rows, row: int, size: int) -> dict[str, Any]:
    items, values = rows.entries(row)
    weight = np.zeros(size, values.dtype)
    weight[items] = values
    low, high = rows.low.item(row), rows.high.item(row)
    if high == math.inf or (low > -math.inf and exact(high) >= exact_sum(values[values > 0])):
        return {"weight": weight, "demand": low}
    if low == -math.inf or exact(low) <= exact_sum(values[values < 0]):
        return {"weight": weight, "capacity": high}
    raise InputError(
        f"{rows.place(row)} is the weight, and can have a demand or a capacity but not both"
    )
