"""Some thousands of a column's cells: few enough to stay in the cache, and a task for a thread.

Nothing here makes Arrow import pandas, as building its arrays from Python's objects would.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np

from gmckp.formats.files.numerals import MARKS, SHORT_INTEGER
from gmckp.numbers.column import Array, Mask

S = TypeVar("S")
T = TypeVar("T")

MOST_THREADS = 8  # more would only wait for the GIL
SPACE, MINUS, POINT, ZERO, NINE, LAST_ASCII = b" -.09\x7f"


def in_threads(work: Callable[[S], T], tasks: Sequence[S]) -> Iterator[T]:
    """An ordered map, for work in Arrow and NumPy. Leaving it early drops the tasks that wait."""
    import pyarrow

    try:
        from concurrent.futures import ThreadPoolExecutor

        pool = ThreadPoolExecutor(min(pyarrow.cpu_count(), MOST_THREADS))
        results = pool.map(work, tasks)
    except RuntimeError:  # no thread can start, as when Python has begun to exit
        yield from map(work, tasks)
        return
    with pool:
        yield from results


class Digits(NamedTuple):
    """Short cells that begin, after any minus, and end with a digit, and hold no letter."""

    marks: set[str]  # the decimal marks among the digits
    longest: int  # without the minus
    natural: bool  # whether no cell has a minus or a leading zero


class Chunk(NamedTuple):
    """One or more cells in UTF-8: cell i is `data[edges[i]:edges[i + 1]]`."""

    data: Array
    edges: Array

    def text(self) -> str:
        """Each cell's text, with a NUL after it."""
        import pyarrow.compute

        span = pyarrow.py_buffer(np.array([0, len(self.edges) - 1], np.int32))
        one_list = pyarrow.Array.from_buffers(
            pyarrow.list_(pyarrow.string()), 1, [None, span], children=[self.strings()]
        )
        joined = chunk_of(pyarrow.compute.binary_join(one_list, _NUL.strings()))
        return str(joined.data.data, "utf-8") + "\0"

    def tolist(self) -> list[str]:
        cells = self.text().split("\0")
        cells.pop()
        return cells

    def stripped(self) -> Iterable[str]:
        """The cells, as `str.strip` leaves them."""
        for places in (self.edges[:-1], self.edges[1:] - 1) if len(self.data) else ():
            ends = self.data.take(places, mode="clip")
            if ends.min() <= SPACE or ends.max() > LAST_ASCII:
                return map(str.strip, self.tolist())
        return self.tolist()

    def initials(self) -> Array:
        """The first byte of each cell, or 0 if it is empty."""
        data, edges = self
        if not len(data):
            return np.zeros(len(edges) - 1, np.uint8)
        return np.asarray(data.take(edges[:-1], mode="clip") * (edges[1:] > edges[:-1]))

    def digits(self) -> Digits | None:
        data, edges = self
        lengths = np.diff(edges)
        if not lengths.all() or data.max() > NINE or data.take(edges[1:] - 1).min() < ZERO:
            return None
        first, signs, marks = data.take(edges[:-1]), 0, set()
        if first.min() < ZERO:
            negative = first == MINUS
            first, signs = data.take(edges[:-1] + negative), int(np.count_nonzero(negative))
            lengths -= negative
        if (longest := int(lengths.max())) > SHORT_INTEGER:
            return None
        if others := np.count_nonzero(data < ZERO) - signs:
            counts = {mark: np.count_nonzero(data == ord(mark)) for mark in MARKS}
            if sum(counts.values()) < others or first.min() < ZERO:
                return None
            marks = {mark for mark, count in counts.items() if count}
        return Digits(marks, longest, not signs and not ((first == ZERO) & (lengths > 1)).any())

    def pointed(self, mark: str) -> "Chunk":
        """Return the chunk with points in place of this decimal mark."""
        if mark == ".":
            return self
        return self._replace(data=np.where(self.data == ord(mark), np.uint8(POINT), self.data))

    def only(self, kept: Mask) -> "Chunk":
        import pyarrow

        bits = pyarrow.py_buffer(np.packbits(kept, bitorder="little"))
        mask = pyarrow.Array.from_buffers(pyarrow.bool_(), len(kept), [None, bits])
        return chunk_of(self.strings().filter(mask))

    def cast(self, kind: str) -> Array:
        return values_of(self.strings().cast(kind), kind)

    def strings(self) -> Any:
        """Return the cells as an Arrow array."""
        import pyarrow

        buffers = [None, pyarrow.py_buffer(self.edges), pyarrow.py_buffer(self.data)]
        return pyarrow.Array.from_buffers(pyarrow.string(), len(self.edges) - 1, buffers)


_NUL = Chunk(np.zeros(1, np.uint8), np.array([0, 1], np.int32))


def chunk_of(strings: Any) -> Chunk:
    edges = values_of(strings, "int32", extra=1)
    data = np.frombuffer(strings.buffers()[2] or b"", np.uint8)[edges[0] : edges[-1]]
    return Chunk(data, edges - edges[0] if edges[0] else edges)


def values_of(array: Any, kind: str, extra: int = 0) -> Array:
    """The numbers of an Arrow array, or the offsets of its strings, which have one extra."""
    skipped = array.offset * np.dtype(kind).itemsize
    return np.frombuffer(array.buffers()[1], kind, len(array) + extra, skipped)
