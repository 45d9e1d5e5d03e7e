"""`copies`: the most of each item."""

import math
from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np

from gmckp.errors import InputError
from gmckp.numbers.column import Array, Indices, exact_array, sequence
from gmckp.numbers.exact import EXACT_IN_FLOAT, whole

Copies: TypeAlias = int | float | Array

MOST_COPIES = EXACT_IN_FLOAT
UNBOUNDED = MOST_COPIES + 1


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
