"""A large file's column of text, as Arrow holds it.

It stands for its `text`. Each shortcut gives just what reading that text would, or else None.
Arrow's own idea of a number is wider than ours (0x1F, nan) and rounds long decimals, so its
conversions count only for cells whose form is known.
"""

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import accumulate, chain
from typing import Any

import numpy as np

from gmckp import kernels
from gmckp.formats.files.numerals import MARKS, SHORT_DECIMAL, Reading, has_sure_mark
from gmckp.formats.tables.chunks import Chunk, Digits, chunk_of, in_threads
from gmckp.formats.tables.computed import computed_floats
from gmckp.formats.tables.runs import Runs, runs_of
from gmckp.numbers.column import Array, Indices


class Packed:
    def __init__(self, cells: Any) -> None:
        self.cells = cells
        self.chunks = [chunk_of(piece) for piece in cells.chunks if len(piece)]

    def __len__(self) -> int:
        return len(self.cells)

    def __getitem__(self, row: int) -> str:
        return str(self.cells[row].as_py())

    def text(self) -> str:
        """Each cell's text, with a NUL after it."""
        return "".join(chunk.text() for chunk in self.chunks)

    def tolist(self) -> list[str]:
        return list(chain.from_iterable(map(Chunk.tolist, self.chunks)))

    def stripped(self) -> Iterator[str]:
        return chain.from_iterable(map(Chunk.stripped, self.chunks))

    def initials(self) -> Array:
        """The first byte of each cell, or 0 if it is empty."""
        return np.concatenate([chunk.initials() for chunk in self.chunks])

    @cached_property
    def runs(self) -> Runs:
        return runs_of(self.chunks)

    def integer_labels(self) -> Indices | None:
        """The cells as integers, if each is written just as its integer is."""
        digits = self._digits
        return None if digits is None or digits.marks or not digits.natural else self._integers()

    @cached_property
    def reading(self) -> Reading | None:
        """Read the column as `read_column` would, if its numbers are as programs write them."""
        digits = self._digits
        if digits is not None and not digits.marks:
            return Reading(dict.fromkeys(MARKS, self._integers))
        is_short = digits is not None and len(digits.marks) == 1 and digits.longest <= SHORT_DECIMAL
        mark = min(digits.marks) if digits and is_short else "."
        if not any(has_sure_mark(chunk.pointed(mark).text()) for chunk in self.chunks):
            return None
        floats = self._short_decimals(mark) if is_short else self._computed_floats()
        return None if floats is None else Reading({mark: lambda: floats})

    def _integers(self) -> Array | None:
        return self._converted(np.int64, lambda chunk: chunk.cast("int64"))

    def _short_decimals(self, mark: str) -> Array | None:
        try:
            return self._converted(np.float64, lambda chunk: chunk.pointed(mark).cast("float64"))
        except ValueError:  # a cell has several marks
            return None

    def _computed_floats(self) -> Array | None:
        return self._converted(np.float64, computed_floats) if kernels.COMPILED else None

    @cached_property
    def _digits(self) -> Digits | None:
        marks, longest, natural = set(), 0, True
        for part in in_threads(Chunk.digits, self.chunks):
            if part is None:
                return None
            marks |= part.marks
            longest, natural = max(longest, part.longest), natural and part.natural
        return Digits(marks, longest, natural)

    def _converted(self, kind: type, convert: Callable[[Chunk], Array | None]) -> Array | None:
        """The numbers of all the chunks, unless one has none."""
        values: Array = np.empty(len(self), kind)
        starts = [0, *accumulate(len(chunk.edges) - 1 for chunk in self.chunks)]

        def fill(at: int) -> bool:
            if (part := convert(self.chunks[at])) is not None:
                values[starts[at] : starts[at + 1]] = part
            return part is not None

        return values if all(in_threads(fill, range(len(self.chunks)))) else None
