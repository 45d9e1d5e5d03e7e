"""One sheet of an Excel or OpenDocument workbook."""

import io
import re
from collections.abc import Collection, Sequence
from typing import Any

from ..errors import InputError, listing, quoted, suggestion
from ..labels import folded, label_text
from .extras import require
from .source import MAX_UNPACKED, Source, too_large, why
from .table import HEADER_ROWS, Cells, Table, find_header, header_score, is_blank

CELL_BYTES = 40

Grid = list[list[Any]]


class Sheet(Table):
    def __init__(self, source: Source, sheet: str | int | None, wanted: Collection[str]) -> None:
        title, grid = _pick(source.name, _sheets(source), sheet, wanted)
        self.name = f"{source.name}, sheet {quoted(title)}"
        if all(map(is_blank, grid)):
            raise InputError(f"{self.name}: the sheet is empty")
        top = find_header(grid[:HEADER_ROWS], wanted)
        self.header = [label_text(title).strip() for title in grid[top]]
        self.body = [
            (n, row) for n, row in enumerate(grid[top + 1 :], top + 2) if not is_blank(row)
        ]

    def columns(self, indices: Sequence[int]) -> list[Cells]:
        return [[_cell(row[index]) for _, row in self.body] for index in indices]

    def rows(self, indices: Sequence[int]) -> list[list[Any]]:
        return [list(map(_cell, self.body[index][1])) for index in indices]

    def row_name(self, row: int) -> str:
        return f"row {self.body[row][0]}"


def _cell(value: Any) -> Any:
    """A workbook holds whole numbers as floats."""
    whole = isinstance(value, float) and value.is_integer() and abs(value) < 2**53
    return int(value) if whole else value


def _sheets(source: Source) -> dict[str, Grid]:
    calamine = require("python_calamine", "excel", f"{source.name}: reading a workbook")
    try:
        if _unpacked_size(source.data) <= MAX_UNPACKED:
            book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(source.data))
            sheets = {title: book.get_sheet_by_name(title) for title in book.sheet_names}
            return {title: one.to_python(skip_empty_area=False) for title, one in sheets.items()}
    except (KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # a panic in calamine is not an Exception
        raise InputError(
            f"{source.name}: not a workbook, or cut off or damaged: {why(error)}"
        ) from None
    raise too_large(source.name)


def _unpacked_size(data: bytes) -> int:
    """The larger of the files' size and that of the grids, which one far cell can make huge."""
    if not data.startswith(b"PK"):
        return len(data)
    import zipfile

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(member.file_size for member in archive.infolist())
        if size > MAX_UNPACKED:
            return size
        sheets = (name for name in archive.namelist() if "worksheets/" in name)
        return max(size, CELL_BYTES * sum(_cells(archive.read(name)) for name in sheets))


def _cells(sheet: bytes) -> int:
    """The cells up to the farthest row and column that hold anything."""
    rows = columns = 0
    for cell in re.finditer(rb"""\br=["']([A-Za-z]+)([0-9]+)["'][^>]*(?<!/)>""", sheet):
        rows, columns = max(rows, int(cell[2])), max(columns, _column_number(cell[1]))
    return rows * columns


def _column_number(letters: bytes) -> int:
    return sum(26**place * (letter % 32) for place, letter in enumerate(letters[::-1]))


def _pick(
    name: str, sheets: dict[str, Grid], sheet: str | int | None, wanted: Collection[str]
) -> tuple[str, Grid]:
    """The sheet asked for, by title or by number from 1; or else the only one that can be meant."""
    titles = list(sheets)
    if sheet is not None:
        found = [title for title in titles if folded(title) == folded(str(sheet))]
        found = found or [title for n, title in enumerate(titles, 1) if str(n) == str(sheet)]
        if not found:
            raise InputError(f"{name}: no sheet {quoted(sheet)}; {suggestion(str(sheet), titles)}")
        return found[0], sheets[found[0]]
    scores = {
        title: max(header_score(row, wanted)[0] for row in grid[:HEADER_ROWS])
        for title, grid in sheets.items()
        if not all(map(is_blank, grid))
    }
    found = [title for title, score in scores.items() if score == max(scores.values())]
    if not found:
        raise InputError(f"{name}: the workbook is empty")
    if len(found) > 1:
        raise InputError(f"{name}: it could be any of {listing(found)}; pick one with --sheet")
    return found[0], sheets[found[0]]
