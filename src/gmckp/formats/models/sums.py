"""A linear model's rows, sorted into those that count items and those that weigh them.

A row whose coefficients are all equal counts items, whatever its sign or scale.
"""

import math
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from gmckp.errors import InputError, warn
from gmckp.model.linear import row_place
from gmckp.numbers.column import Array, Indices, exact_values
from gmckp.numbers.exact import Number, exact, is_infinite, nearest_float
from gmckp.numbers.sparse import Rows

ROUNDING_ULPS = 4  # how far from a count the float arithmetic of a scaled row may land


class Weighted(NamedTuple):
    """A row whose sum lies from `low` to `high`, either of which may be infinite."""

    row: int
    items: Indices
    values: Array
    low: Number
    high: Number


class Counter(NamedTuple):
    """A row that takes between `low` and `high` of its items. `high` may be infinite."""

    row: int
    items: Indices
    low: int
    high: int | float

    def as_weighted(self) -> Weighted:
        ones = np.ones(len(self.items), np.int64)
        return Weighted(self.row, self.items, ones, self.low or -math.inf, self.high)


class Counts(NamedTuple):
    """The counts that a row allows, and whether rounding in one of its sides shuts another out."""

    least: int
    most: int | float
    near_miss: bool = False


def check_rows(rows: Rows) -> None:
    values, low, high = rows.values, rows.low, rows.high
    faulty = (low != low) | (high != high) | (low == math.inf) | (high == -math.inf)
    if (
        values.dtype.kind != "i"
        and (endless := (values != values) | (abs(values) == math.inf)).any()
    ):
        faulty[rows.row_numbers()[endless]] = True
    if faulty.any():
        raise InputError(
            f"{row_place(rows, int(faulty.argmax()))} holds a number that is not finite"
        )
    # Two floats are in the order of their shortest decimals. Other numbers are compared exactly.
    doubted = (
        np.flatnonzero(low > high).tolist()
        if low.dtype == high.dtype != object
        else range(len(low))
    )
    for row in doubted:
        if exact_side(low.item(row)) > exact_side(high.item(row)):
            raise InputError(
                f"{row_place(rows, row)} cannot hold: its low side is above its high side"
            )


def sort_rows(rows: Rows) -> tuple[list[Counter], list[Weighted]]:
    """The rows that bind. Those with the same sum are merged, unless no sum satisfies them all:
    then the solver is left to find the model infeasible.
    """
    counters: dict[bytes, Counter] = {}
    weighted, near_misses = [], []
    comparable = (
        np.array(_listed(rows.values), object) if rows.values.dtype == object else rows.values
    )
    changes = np.concatenate(([0, 0], (comparable[1:] != comparable[:-1]).cumsum()))
    starts, before = rows.start.tolist(), changes.take(rows.start + 1, mode="clip").tolist()
    lasts = changes.take(rows.start, mode="clip").tolist()
    for row, (low, high) in enumerate(zip(rows.low.tolist(), rows.high.tolist(), strict=True)):
        first, end = starts[row], starts[row + 1]
        if (low == -math.inf and high == math.inf) or (first == end and low <= 0 <= high):
            continue
        items = rows.columns[first:end]
        if first < end and before[row] == lasts[row + 1]:  # no coefficient differs from the last
            counts = _counts(low, high, rows.values.item(first))
            if counts.near_miss:
                near_misses.append(row)
            key, merged = items.tobytes(), Counter(row, items, counts.least, counts.most)
            if (old := counters.get(key)) is not None:
                merged = old._replace(low=max(old.low, merged.low), high=min(old.high, merged.high))
            if merged.low <= merged.high:
                counters[key] = merged
                continue
        weighted.append(Weighted(row, items, rows.values[first:end], low, high))
    if near_misses:
        warn(
            f"{row_place(rows, near_misses[0])} misses a whole number of items by a rounding "
            "error, and is taken exactly as it stands; state it in whole numbers to allow "
            "that count"
        )
    return list(counters.values()), _merged(weighted)


def exact_side(side: Number) -> Any:
    """A side in a form that compares exactly."""
    return side if is_infinite(side) else exact(side)


def _listed(values: Array) -> list[Any]:
    """Coefficients in a form that compares exactly."""
    return list(exact_values(values) if values.dtype.kind == "O" else values.tolist())


def _merged(weighted: list[Weighted]) -> list[Weighted]:
    """An LP file states a range as two rows, which here become one again."""
    if len(weighted) < 2:
        return weighted
    merged: dict[object, Weighted] = {}
    for one in weighted:
        key = one.items.tobytes(), tuple(_listed(one.values))
        old = merged.get(key, one)
        low, high = max(old.low, one.low, key=exact_side), min(old.high, one.high, key=exact_side)
        if exact_side(low) <= exact_side(high):
            merged[key] = old._replace(low=low, high=high)
        else:
            merged[one.row] = one
    return list(merged.values())


@lru_cache(maxsize=1024, typed=True)
def _counts(low: Number, high: Number, factor: Number) -> Counts:
    """The k for which `low <= k * factor <= high`."""

    def ratio(side: Number) -> Fraction:
        return Fraction(exact(side)) / exact(factor)

    def is_rounded(side: Number, count: int) -> bool:
        """Whether the side is what float arithmetic might make of `count * factor`."""
        if not isinstance(side, float) or side.is_integer() or is_infinite(side):
            return False
        return abs(nearest_float(count * exact(factor)) - side) <= ROUNDING_ULPS * math.ulp(side)

    low, high = (low, high) if factor > 0 else (high, low)
    if low == high and is_rounded(low, count := round(ratio(low))) and count >= 0:
        return Counts(count, count)  # 0.1 * (a + b + c) = 3 * 0.1 can mean nothing else
    least = 0 if is_infinite(low) else max(0, math.ceil(ratio(low)))
    near_miss = least > 0 and is_rounded(low, least - 1)
    if is_infinite(high):
        return Counts(least, math.inf, near_miss)
    most = math.floor(ratio(high))
    return Counts(least, most, near_miss or is_rounded(high, most + 1))
