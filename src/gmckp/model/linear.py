"""A model as other solvers state it: variables with kinds and bounds, and one matrix.

Readers produce this record and writers consume it. Nothing in it is rounded.
"""

from enum import IntEnum
from typing import NamedTuple

from gmckp.errors import quoted
from gmckp.numbers.column import Array
from gmckp.numbers.exact import Number
from gmckp.numbers.sparse import Rows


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


class LinearModel(NamedTuple):
    sense: int  # +1 to minimise, -1 to maximise
    objective: Array
    constant: Number
    variables: Variables
    rows: Rows


def row_place(rows: Rows, row: int) -> str:
    return _place("row", row, rows.names)


def _place(noun: str, index: int, names: list[str] | None) -> str:
    return f"{noun} {quoted(names[index]) if names and names[index] else index}"
