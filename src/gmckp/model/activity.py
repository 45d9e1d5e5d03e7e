"""Activity bounds: what one row at a time says of columns that have no bound of their own."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from gmckp.model.copies import MOST_COPIES, UNBOUNDED
from gmckp.numbers.column import Array, Indices, Mask, exact_values
from gmckp.numbers.exact import exact, is_infinite
from gmckp.numbers.sparse import Rows

_SAFE_IN_FLOAT = 1e100  # no sum, product or quotient of such magnitudes overflows or underflows


def implied_bounds(stated: Indices, blocks: Sequence[Rows]) -> Indices:
    """The stated bounds, with each that is UNBOUNDED lowered as far as one row at a time allows.

    A row bounds an item once all the items that could offset it there are bounded themselves.
    """
    filled = (rows if rows.sizes().all() else rows.only(rows.sizes() > 0) for rows in blocks)
    sides = [side for rows in filled for side in _ceilings(rows)]
    bounds, wanted = stated.copy(), stated == UNBOUNDED
    while (unbounded := bounds == UNBOUNDED).any():
        for rows in sides:
            _tighten(bounds, wanted, rows)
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
    """Lower the wanted bounds to what each row has room for. No row may be empty."""
    values, firsts, most = rows.values, rows.start[:-1], bounds[rows.columns]
    offsets = values < 0
    useless = np.logical_or.reduceat(offsets & (most == UNBOUNDED), firsts)
    useless |= rows.high == math.inf
    high = np.where(useless, 0, rows.high)
    credit = np.add.reduceat(np.where(offsets, -values * most.astype(values.dtype), 0), firsts)
    room = high + credit
    if values.dtype.kind == "f":  # more than all the roundings on the way can have taken off
        room += (np.abs(high) + credit) * (rows.sizes() + 8) * 2.0**-52
    row_of = rows.row_numbers()
    held = (values > 0) & wanted[rows.columns] & ~useless[row_of]
    fitting = room[row_of[held]] // values[held]
    usable = fitting <= MOST_COPIES
    np.minimum.at(bounds, rows.columns[held][usable], fitting[usable].clip(0).astype(np.int64))
