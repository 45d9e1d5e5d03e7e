"""`copies`: the most of each item, and a finite bound for an item that is stated with none."""

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np

from gmckp.errors import InputError
from gmckp.model.linear import EXACT_IN_FLOAT, Rows, exact_array, is_infinite
from gmckp.numbers.column import Array, Indices, Mask, exact_values, sequence
from gmckp.numbers.exact import exact, whole

Copies: TypeAlias = int | float | Array

MOST_COPIES = EXACT_IN_FLOAT
UNBOUNDED = MOST_COPIES + 1
_SAFE_IN_FLOAT = 1e100  # no sum, product or quotient of such magnitudes overflows or underflows


def checked_copies(given: Any, size: int) -> Copies:
    if isinstance(given, str) or not np.iterable(given):
        return _amount(given.item() if isinstance(given, np.ndarray) else given, "copies")
    entries = sequence(given, "copies")
    if len(entries) != size:
        raise InputError(f"copies has length {len(entries)}, but there are {size} items")
    if isinstance(entries, np.ndarray) and _are_plain_amounts(entries):
        array = entries.astype(np.float64 if np.isinf(entries).any() else np.int64)
    else:
        listed = entries if isinstance(entries, list) else entries.tolist()
        array = exact_array([_amount(one, f"copies, item {at}") for at, one in enumerate(listed)])
    array.setflags(write=False)
    return array


def _are_plain_amounts(entries: Array) -> bool:
    if entries.dtype != np.float64:
        return entries.dtype.kind == "i" and not (entries < 0).any()
    finite = entries[entries != math.inf]
    return bool(((finite >= 0) & (finite <= MOST_COPIES) & (finite == np.rint(finite))).all())


def _amount(value: Any, place: str) -> int | float:
    if isinstance(value, float | np.floating | Decimal) and str(value) in ("inf", "Infinity"):
        return math.inf
    return whole(value, place)


def stated_bounds(copies: Copies, size: int) -> Indices:
    """The most of each item, with UNBOUNDED for any number past MOST_COPIES."""
    if not isinstance(copies, np.ndarray):
        return np.full(size, min(copies, UNBOUNDED), np.int64)
    bounds, usable = np.full(size, UNBOUNDED, np.int64), copies <= MOST_COPIES
    bounds[usable] = copies[usable]
    return bounds


def implied_bounds(stated: Indices, blocks: Sequence[Rows]) -> Indices:
    """The stated bounds, with each that is UNBOUNDED lowered as far as one row at a time allows.

    A row bounds an item once all the items that could offset it there are bounded themselves.
    """
    bounds, sides = stated.copy(), [side for rows in blocks for side in _ceilings(rows)]
    while (unbounded := bounds == UNBOUNDED).any():
        for rows in sides:
            _tighten(bounds, stated == UNBOUNDED, rows)
        if np.array_equal(unbounded, bounds == UNBOUNDED):
            break
    return bounds


def _ceilings(rows: Rows) -> Iterator[Rows]:
    """Each side of the rows as `sum <= high`: in floats where that is safe, and else exactly."""
    for sign, side in ((1, rows.high), (-1, rows.low)):
        absent = (side == math.inf) | (side == -math.inf)
        if absent.all():
            continue
        if _suits_floats(rows.values) and _suits_floats(side[~absent]):
            values, high = rows.values.astype(np.float64), side.astype(np.float64)
        else:
            values = np.array(exact_values(rows.values), dtype=object)
            high = np.array([b if is_infinite(b) else exact(b) for b in side.tolist()], object)
        yield rows._replace(values=sign * values, high=sign * high)


def _suits_floats(values: Array) -> bool:
    if values.dtype.kind != "f":
        return values.dtype.kind == "i"
    sizes = np.abs(values[values != 0])
    return bool(((sizes < _SAFE_IN_FLOAT) & (sizes > 1 / _SAFE_IN_FLOAT)).all())


def _tighten(bounds: Indices, wanted: Mask, rows: Rows) -> None:
    """No row is empty, which `reduceat` relies on."""
    values, firsts, most = rows.values, rows.start[:-1], bounds[rows.columns]
    offsets = values < 0
    useless = np.logical_or.reduceat(offsets & (most == UNBOUNDED), firsts)
    useless |= rows.high == math.inf
    high = np.where(useless, 0, rows.high)
    credit = np.add.reduceat(np.where(offsets, -values * most.astype(values.dtype), 0), firsts)
    room = high + credit
    if values.dtype.kind == "f":  # more than all the roundings on the way can have taken off
        room += (np.abs(high) + credit) * (np.diff(rows.start) + 8) * 2.0**-52
    row_of = np.arange(len(firsts)).repeat(np.diff(rows.start))
    held = (values > 0) & wanted[rows.columns] & ~useless[row_of]
    fitting = room[row_of[held]] // values[held]
    usable = fitting <= MOST_COPIES
    np.minimum.at(bounds, rows.columns[held][usable], fitting[usable].clip(0).astype(np.int64))
