"""A linear model as one plain record, which readers produce and writers consume.

Nothing in it is rounded. As in a Problem, an array is int64, float64 or Python numbers, and a float
means its shortest decimal form. A side or a bound that is absent is an infinite float.
"""

from collections.abc import Sequence
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np

from gmckp.errors import quoted
from gmckp.numbers.column import Array, Indices, integers, largest
from gmckp.numbers.exact import Number, exact, nearest_float, quotient

EXACT_IN_FLOAT = 2**53  # every integer up to this one is a float


class Kind(IntEnum):
    """The codes of scipy's `integrality`. A semi variable is 0, or else within its bounds."""

    CONTINUOUS = 0
    INTEGER = 1
    SEMI_CONTINUOUS = 2
    SEMI_INTEGER = 3

    @classmethod
    def of(cls, *, whole: bool, semi: bool) -> "Kind":
        return cls(whole * cls.INTEGER + semi * cls.SEMI_CONTINUOUS)


WHOLE_KINDS = Kind.INTEGER, Kind.SEMI_INTEGER
SEMI_KINDS = Kind.SEMI_CONTINUOUS, Kind.SEMI_INTEGER


class Variables(NamedTuple):
    kinds: Array
    low: Array
    high: Array
    names: list[str] | None = None

    def place(self, index: int) -> str:
        return _place("variable", index, self.names)


class Rows(NamedTuple):
    """Row r is entries `start[r]:start[r + 1]`, and its sum lies from `low[r]` to `high[r]`.

    Within a row the columns ascend, and no value is zero.
    """

    start: Indices
    columns: Indices
    values: Array
    low: Array
    high: Array
    names: list[str] | None = None  # "" for a row that has none

    def entries(self, row: int) -> tuple[Indices, Array]:
        span = slice(self.start[row], self.start[row + 1])
        return self.columns[span], self.values[span]

    def place(self, index: int) -> str:
        return _place("row", index, self.names)


class LinearModel(NamedTuple):
    sense: int  # +1 to minimise, -1 to maximise
    objective: Array
    constant: Number
    variables: Variables
    rows: Rows


class Entries(NamedTuple):
    """A sparse matrix in any order. Entries in the same place add up."""

    rows: Indices
    columns: Indices
    values: Array


def _place(noun: str, index: int, names: list[str] | None) -> str:
    return f"{noun} {quoted(names[index]) if names and names[index] else index}"


def sparse_rows(entries: Entries, low: Array, high: Array, names: list[str] | None = None) -> Rows:
    order = np.lexsort((entries.columns, entries.rows))
    rows, columns, values = (part[order] for part in entries)
    repeats = np.flatnonzero((rows[1:] == rows[:-1]) & (columns[1:] == columns[:-1]))
    if len(repeats):
        listed = values.tolist()
        for at in repeats.tolist():
            listed[at], listed[at + 1] = 0, added(listed[at], listed[at + 1])
        values = exact_array(listed)
    kept = values != 0
    start = rows[kept].searchsorted(np.arange(len(low) + 1))
    return Rows(start, columns[kept].astype(np.int64), values[kept], low, high, names)


def exact_array(numbers: list[Any]) -> Array:
    """The cheapest array that loses nothing. Unlike a Problem's columns, it may hold infinities."""
    kinds = set(map(type, numbers))
    if kinds <= {int}:
        return integers(numbers)
    fits = kinds <= {int, float} and all(
        type(one) is float or abs(one) <= EXACT_IN_FLOAT for one in numbers
    )
    return np.array(numbers, dtype=np.float64 if fits else object)


def joined(arrays: Sequence[Array]) -> Array:
    """One array after another. NumPy alone would round long integers that meet floats."""
    if not arrays:
        return np.zeros(0, np.int64)
    rounds = any(one.dtype.kind == "f" for one in arrays) and any(
        one.dtype.kind == "i" and largest(one) > EXACT_IN_FLOAT for one in arrays
    )
    return np.concatenate([one.astype(object) for one in arrays] if rounds else arrays)


def is_infinite(value: Number) -> bool:
    return isinstance(value, float) and abs(value) == np.inf


def added(first: Number, second: Number, sign: int = 1) -> Number:
    """`first + sign * second`, exactly, and as a float if one means that sum.

    >>> added(0.1, 0.2), added(2**53, 1.0)
    (0.3, 9007199254740993)
    """
    if is_infinite(first) or not second:
        return first
    if is_infinite(second):
        return sign * second
    total = quotient(*(exact(first) + sign * exact(second)).as_integer_ratio())
    if isinstance(total, int):
        return total
    near = nearest_float(total)
    return near if not is_infinite(near) and exact(near) == total else total
