"""A large file's column of text, as Arrow holds it.

It stands for its `text`. Each shortcut gives just what reading that text would, or else None.
Arrow's own idea of a number is wider than ours (0x1F, nan) and rounds long decimals, so it only
converts cells whose form is already known. Nothing here makes Arrow import pandas.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from gmckp import kernels
from gmckp.formats.files.numerals import (
    MARKS,
    SHORT_DECIMAL,
    SHORT_INTEGER,
    Reading,
    all_floats,
    has_sure_mark,
)
from gmckp.model.labels import Coded
from gmckp.numbers.column import Array, Indices

_MINUS, _POINT, _ZERO, _NINE = b"-.09"


class Chunk(NamedTuple):
    """Some cells in UTF-8: cell i is `data[edges[i]:edges[i + 1]]`."""

    data: Array
    edges: Array

    def text(self) -> str:
        return str(np.insert(self.data, self.edges[1:], 0).data, "utf-8")

    def pointed(self, mark: str) -> "Chunk":
        """With points for this decimal mark."""
        if mark == ".":
            return self
        return self._replace(data=np.where(self.data == ord(mark), np.uint8(_POINT), self.data))

    def cast(self, kind: str) -> Array:
        import pyarrow

        size = len(self.edges) - 1
        buffers = [None, pyarrow.py_buffer(self.edges), pyarrow.py_buffer(self.data)]
        cells = pyarrow.Array.from_buffers(pyarrow.string(), size, buffers)
        return _values(cells.cast(kind), kind, size)


class Digits(NamedTuple):
    """A column whose cells begin, after any minus, and end with a digit, and hold no letter."""

    marks: set[str]  # the decimal marks among the digits
    longest: int  # without the minus
    natural: bool  # whether no cell has a minus or a leading zero


class Packed:
    def __init__(self, cells: Any) -> None:
        self.cells = cells
        self.chunks = [_chunk(piece) for piece in cells.chunks if len(piece)]

    def __len__(self) -> int:
        return len(self.cells)

    def __getitem__(self, row: int) -> str:
        return str(self.cells[row].as_py())

    def text(self) -> str:
        """Each cell's text, with a NUL after it."""
        return "".join(chunk.text() for chunk in self.chunks)

    def tolist(self) -> list[str]:
        cells: list[str] = []
        for chunk in self.chunks:
            cells += chunk.text().split("\0")
            cells.pop()
        return cells

    def initials(self) -> Array:
        """The first byte of each cell, or 0 if it is empty."""
        initials = np.zeros(len(self), np.uint8)
        for (data, edges), rows in self._placed():
            if len(data):
                initials[rows] = data.take(edges[:-1], mode="clip") * (edges[1:] > edges[:-1])
        return initials

    def left_trimmed(self) -> "Packed":
        import pyarrow.compute

        return Packed(pyarrow.compute.ascii_ltrim(self.cells, " "))

    def coded(self) -> Coded:
        """As `encode` gives them."""
        import pyarrow

        pieces = self.cells.dictionary_encode().chunks  # they share one dictionary
        labels = Packed(pyarrow.chunked_array([pieces[-1].dictionary])).tolist()
        codes = [_values(piece.indices, "int32", len(piece)) for piece in pieces if len(piece)]
        return Coded(
            np.fromiter(labels, object, len(labels)), np.concatenate(codes, dtype=np.int64)
        )

    def integer_labels(self) -> Indices | None:
        """The cells as integers, if each is written just as its integer is."""
        digits = self._digits
        if digits is None or digits.marks or not digits.natural or digits.longest > SHORT_INTEGER:
            return None
        return self._cast("int64")

    @cached_property
    def reading(self) -> Reading | None:
        """That of `read_column`, for numbers as programs write them."""
        digits = self._digits
        if digits is not None and not digits.marks and digits.longest <= SHORT_INTEGER:
            return Reading(dict.fromkeys(MARKS, lambda: self._cast("int64")))
        is_short = digits is not None and len(digits.marks) == 1 and digits.longest <= SHORT_DECIMAL
        mark = min(digits.marks) if digits and is_short else "."
        if not any(has_sure_mark(chunk.pointed(mark).text()) for chunk in self.chunks):
            return None
        floats = self._short_decimals(mark) if is_short else self._computed_floats()
        return None if floats is None else Reading({mark: lambda: floats})

    def _short_decimals(self, mark: str) -> Array | None:
        try:
            return self._cast("float64", mark)
        except ValueError:  # a cell has several marks
            return None

    def _computed_floats(self) -> Array | None:
        values = np.empty(len(self))
        for chunk, rows in self._placed():
            if not kernels.COMPILED or (floats := all_floats(chunk.text())) is None:
                return None
            values[rows] = floats
        return values

    @cached_property
    def _digits(self) -> Digits | None:
        marks, longest, natural = set(), 0, True
        for data, edges in self.chunks:
            lengths = np.diff(edges)
            if not lengths.all() or data.max() > _NINE or data.take(edges[1:] - 1).min() < _ZERO:
                return None
            first, signs = data.take(edges[:-1]), 0
            if first.min() < _ZERO:
                negative = first == _MINUS
                first, signs = data.take(edges[:-1] + negative), int(np.count_nonzero(negative))
                lengths -= negative
            if others := np.count_nonzero(data < _ZERO) - signs:
                counts = {mark: np.count_nonzero(data == ord(mark)) for mark in MARKS}
                if sum(counts.values()) < others or first.min() < _ZERO:
                    return None
                marks |= {mark for mark, count in counts.items() if count}
            longest = max(longest, int(lengths.max()))
            natural = natural and not signs and not ((first == _ZERO) & (lengths > 1)).any()
        return Digits(marks, longest, natural)

    def _cast(self, kind: str, mark: str = ".") -> Array:
        values = np.empty(len(self), kind)
        for chunk, rows in self._placed():
            values[rows] = chunk.pointed(mark).cast(kind)
        return values

    def _placed(self) -> Iterator[tuple[Chunk, slice]]:
        """Each chunk, and its rows."""
        end = 0
        for chunk in self.chunks:
            start, end = end, end + len(chunk.edges) - 1
            yield chunk, slice(start, end)


def _chunk(cells: Any) -> Chunk:
    edges = _values(cells, "int32", len(cells) + 1)
    data = np.frombuffer(cells.buffers()[2] or b"", np.uint8)[edges[0] : edges[-1]]
    return Chunk(data, edges - edges[0] if edges[0] else edges)


def _values(array: Any, kind: str, count: int) -> Array:
    """The numbers of an Arrow array, or the offsets of its strings."""
    return np.frombuffer(array.buffers()[1], kind, count, array.offset * np.dtype(kind).itemsize)
