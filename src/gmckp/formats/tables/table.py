"""What every kind of table offers, and how its header is found."""

import re
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Sequence
from typing import Any, TypeAlias

from gmckp.errors import InputError, quoted, suggestion
from gmckp.formats.tables.packed import Packed
from gmckp.model.labels import folded
from gmckp.numbers.column import Array

Cells: TypeAlias = str | Packed | list[Any] | Array  # a str has each cell's text, and then a NUL
HEADER_ROWS = 200  # how far down a header is looked for
FEWEST_TITLES = 2  # of those wanted, that mark a header: an objective and a weight


class Table(ABC):
    name: str  # for messages
    file: str | None = "FILE"  # for a command to try; None if it is in memory
    header: list[str]
    delimiter: str = ""
    leading: int = 0  # the column that a person sees first

    @abstractmethod
    def columns(self, indices: Sequence[int]) -> list[Cells]: ...

    @abstractmethod
    def rows(self, indices: Sequence[int]) -> list[list[Any]]:
        """Whole rows, by rising index."""

    @abstractmethod
    def row_name(self, row: int) -> str: ...

    def sources(self, indices: Iterable[int]) -> list[int]:
        """The columns to read for these, each once. In a wide table one may stand for several."""
        return list(dict.fromkeys(indices))

    def require_values(self, columns: Collection[int], fillable: Collection[int]) -> None:
        """Refuse a cell of these columns that only stands in for a value. Workbooks have such.

        In the `fillable` ones, #N/A is let through.
        """
        return

    def doubt_sums(self, columns: Collection[int]) -> None:
        """Warn if several items share one cell in these columns, which are to be summed."""
        return

    def shows_percent(self, column: int) -> bool:
        """Whether the column's numbers are formatted as percentages, as a workbook's may be."""
        return False

    def header_hint(self) -> str | None:
        """Say what to tell a user, when a column is not found and the header may be none.

        It raises if this is no table at all.
        """
        return None

    def place(self, row: int, column: int) -> str:
        return f"{self.name}, {self.row_name(row)}, column {quoted(self.header[column])}"

    def find(self, title: str) -> int | None:
        """A column's index. Letter case and spaces count only to break a tie."""
        found = [index for index, name in enumerate(self.header) if name == title]
        found = found or [i for i, name in enumerate(self.header) if folded(name) == folded(title)]
        if len(found) > 1:
            raise InputError(f"{self.name}: {len(found)} columns are named {quoted(title)}")
        return found[0] if found else None

    def index(self, title: str, keyword: str) -> int:
        if (found := self.find(title)) is None:
            near = self.header_hint() or suggestion(title, filter(None, self.header))
            raise InputError(f"{self.name}: no column {quoted(title)} for {keyword}; {near}")
        return found


class Overlay(Table):
    """A table with further titles after those of another."""

    def __init__(self, table: Table, titles: list[str]) -> None:
        self.table, self.header, self.leading = table, [*table.header, *titles], table.leading
        self.name, self.file, self.delimiter = table.name, table.file, table.delimiter

    def columns(self, indices: Sequence[int]) -> list[Cells]:
        return self.table.columns(indices)

    def rows(self, indices: Sequence[int]) -> list[list[Any]]:
        return self.table.rows(indices)

    def row_name(self, row: int) -> str:
        return self.table.row_name(row)

    def require_values(self, columns: Collection[int], fillable: Collection[int]) -> None:
        self.table.require_values(columns, fillable)

    def doubt_sums(self, columns: Collection[int]) -> None:
        self.table.doubt_sums(columns)

    def shows_percent(self, column: int) -> bool:
        return self.table.shows_percent(column)

    def header_hint(self) -> str | None:
        return self.table.header_hint()


def header_score(row: Sequence[Any], wanted: Collection[str]) -> tuple[int, int]:
    """How much a row looks like the header: by the wanted titles it has, then by its words."""
    words = {folded(cell) for cell in row if isinstance(cell, str) and any(map(str.isalpha, cell))}
    titles = {folded(str(cell)) for cell in row}
    return sum(folded(title) in titles for title in wanted), len(words)


def find_header(rows: Sequence[Sequence[Any]], wanted: Collection[str]) -> int:
    """The first row with the most wanted titles; with too few, the first of words above numbers."""
    scores = [header_score(row, wanted) for row in rows]
    most = max(found for found, _ in scores)
    if most >= FEWEST_TITLES:
        return next(index for index, (found, _) in enumerate(scores) if found == most)
    widest = max(words for _, words in scores)
    full = [index for index, (_, words) in enumerate(scores) if 4 * words >= 3 * widest]
    titles = (index for index in full if not _has_number(rows[index : index + 1]))
    return next((index for index in titles if _has_number(rows[index + 1 : index + 2])), full[0])


def _has_number(rows: Sequence[Sequence[Any]]) -> bool:
    return any(
        re.fullmatch(r"[^A-Za-z]*[0-9][^A-Za-z]*", str(cell)) for row in rows for cell in row
    )


def is_titles(row: Sequence[Any]) -> bool:
    """Whether the row has several words, and no number."""
    return header_score(row, ())[1] > 1 and not any(re.search("[0-9]", str(cell)) for cell in row)


def is_blank(row: Sequence[Any]) -> bool:
    return not any(str(cell).strip() for cell in row)
