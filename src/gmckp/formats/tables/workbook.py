"""One sheet of an Excel or OpenDocument workbook."""

import io
import re
import zipfile
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from gmckp.errors import InputError, listing, quoted, suggestion
from gmckp.formats.files.extras import require
from gmckp.formats.files.source import FORMATS, MAX_UNPACKED, Source, too_large, warn, why
from gmckp.formats.tables.looks import doubt_numbers, first_row_hint, numbered
from gmckp.formats.tables.table import (
    FEWEST_TITLES,
    HEADER_ROWS,
    Cells,
    Table,
    find_header,
    header_score,
    is_blank,
)
from gmckp.formats.tables.valueless import Valueless, column_letters, column_number, valueless_cells
from gmckp.model.labels import folded, label_text
from gmckp.model.linear import EXACT_IN_FLOAT

CELL_BYTES = 40  # what a cell counts for against MAX_UNPACKED

Grid = list[list[Any]]


class Sheet(Table):
    def __init__(
        self, source: Source, sheet: str | int | None, wanted: Collection[str], headed: bool = True
    ) -> None:
        sheets, hidden = _sheets(source)
        if sheet is None:
            title = _likeliest(source.name, sheets, hidden, wanted if headed else ())
        else:
            title = _asked_for(source.name, list(sheets), hidden, str(sheet))
        self.name, grid = f"{source.name}, sheet {quoted(title)}", sheets[title]
        if all(map(is_blank, grid)):
            raise InputError(f"{self.name}: the sheet is empty")
        top = find_header(grid[:HEADER_ROWS], wanted) if headed else -1
        valueless = _mark_valueless(source, title, grid, max(top, 0))
        self.hint = None
        if headed:
            self.header = [label_text(cell).strip() for cell in grid[top]]
            doubt_numbers(f"{self.name}, row {top + 1}", self.header, grid[:top], wanted)
            if is_blank(grid[top]) or first_row_hint("", grid[top]):
                number, row = next(one for one in enumerate(grid, 1) if not is_blank(one[1]))
                self.hint = first_row_hint(f"row {number}", list(map(_cell, row)))
        else:
            self.header = numbered(len(grid[0]))
        self.valueless = [cell for cell in valueless or [] if cell.row > top]
        for cell in valueless or []:
            if cell.row == top:
                warn(f"{self.name}: a title is missing: {_fault(cell)}")
        titles = set(map(folded, wanted))
        used = {index for index, cell in enumerate(self.header) if folded(cell) in titles}
        rows = list(enumerate(grid[top + 1 :], top + 2))
        self.body = [(number, row) for number, row in rows if _is_item(row, used)]
        if valueless is None and len(self.body) < len(rows):
            skipped = next(number for number, row in rows if is_blank(row))
            warn(
                f"{self.name}, row {skipped}: skipped as blank, but in this format errors such "
                "as #REF! look blank too; save it as .xlsx to have them found"
            )

    def columns(self, indices: Sequence[int]) -> list[Cells]:
        return [[_cell(row[index]) for _, row in self.body] for index in indices]

    def rows(self, indices: Sequence[int]) -> list[list[Any]]:
        return [list(map(_cell, self.body[index][1])) for index in indices]

    def row_name(self, row: int) -> str:
        return f"row {self.body[row][0]}"

    def header_hint(self) -> str | None:
        return self.hint

    def require_values(self, columns: Collection[int], gappy: Collection[int]) -> None:
        row_of = {number - 1: row for row, (number, _) in enumerate(self.body)}
        for cell in self.valueless:
            is_gap = cell.column in gappy and cell.text == "#N/A"
            if cell.column in columns and cell.row in row_of and not is_gap:
                raise InputError(f"{self.place(row_of[cell.row], cell.column)}: {_fault(cell)}")


def _cell(value: Any) -> Any:
    """A workbook holds whole numbers as floats."""
    if isinstance(value, Valueless):
        return value.text
    whole = isinstance(value, float) and value.is_integer() and abs(value) < EXACT_IN_FLOAT
    return int(value) if whole else value


def _is_item(row: list[Any], used: Collection[int]) -> bool:
    """A formula filled down past the items, in a column that is not used, makes no item."""
    return any(
        index in used if isinstance(cell, Valueless) else str(cell).strip()
        for index, cell in enumerate(row)
    )


def _fault(cell: Valueless) -> str:
    name = f"cell {column_letters(cell.column + 1)}{cell.row + 1}"
    if not cell.text.startswith("="):
        return f"{name} holds the error {quoted(cell.text)}"
    return (
        f"{name} holds the formula {quoted(cell.text)}, but not its result; "
        "recalculate the workbook in a spreadsheet program, and save it"
    )


@contextmanager
def _reading(source: Source) -> Iterator[None]:
    try:
        yield
    except (KeyboardInterrupt, MemoryError, InputError):
        raise
    except BaseException as error:  # a panic in calamine is not an Exception
        raise InputError(
            f"{source.name}: not a workbook, or cut off or damaged: {why(error)}\n{FORMATS}"
        ) from None


def _sheets(source: Source) -> tuple[dict[str, Grid], set[str]]:
    """Every sheet by its title, and the titles of the hidden ones."""
    calamine = require("python_calamine", "excel", f"{source.name}: reading a workbook")
    with _reading(source):
        if _unpacked_size(source.data) > MAX_UNPACKED:
            raise too_large(source.name)
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(source.data))
        sheets = {title: book.get_sheet_by_name(title) for title in book.sheet_names}
        visible = calamine.SheetVisibleEnum.Visible
        hidden = {sheet.name for sheet in book.sheets_metadata if sheet.visible != visible}
        return {t: sheet.to_python(skip_empty_area=False) for t, sheet in sheets.items()}, hidden


def _mark_valueless(source: Source, title: str, grid: Grid, top: int) -> list[Valueless] | None:
    """Put such cells in the grid, from the header down. None if the format does not show them."""
    width, marked = len(grid[top]), []
    with _reading(source):
        if (found := valueless_cells(source.data, title)) is None:
            return None
        for count, cell in enumerate(found):
            if CELL_BYTES * max(count, cell.row * width) > MAX_UNPACKED:
                raise too_large(source.name)
            if cell.row >= top and 0 <= cell.column < width:
                grid += ([""] * width for _ in range(len(grid), cell.row + 1))
                grid[cell.row][cell.column] = cell
                marked.append(cell)
    return marked


def _unpacked_size(data: bytes) -> int:
    """The larger of the files' size and that of the grids, which one far cell can make huge."""
    if not data.startswith(b"PK"):
        return len(data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(member.file_size for member in archive.infolist())
        if size > MAX_UNPACKED:
            return size
        sheets = (name for name in archive.namelist() if "worksheets/" in name)
        return max(size, CELL_BYTES * sum(_grid_size(archive.read(name)) for name in sheets))


def _grid_size(sheet: bytes) -> int:
    """The cells up to the farthest row and column that hold anything."""
    rows = columns = 0
    for cell in re.finditer(rb"""\br=["']([A-Za-z]+)([0-9]+)["'][^>]*(?<!/)>""", sheet):
        rows, columns = max(rows, int(cell[2])), max(columns, column_number(cell[1]))
    return rows * columns


def _asked_for(name: str, titles: list[str], hidden: set[str], sheet: str) -> str:
    """A sheet by its title, or by its number from 1."""
    for title in titles:
        if folded(title) == folded(sheet):
            return title
    for number, title in enumerate(titles, 1):
        if str(number) == sheet:
            if hidden.intersection(titles[:number]):
                warn(f"{name}: sheet {number} is {quoted(title)}, as hidden sheets are counted")
            return title
    raise InputError(f"{name}: no sheet {quoted(sheet)}; {suggestion(sheet, titles)}")


def _likeliest(
    name: str, sheets: dict[str, Grid], hidden: set[str], wanted: Collection[str]
) -> str:
    """The only visible sheet that can be meant."""
    scores = {
        title: max(header_score(row, wanted)[0] for row in grid[:HEADER_ROWS])
        for title, grid in sheets.items()
        if not all(map(is_blank, grid))
    }
    if not scores:
        raise InputError(f"{name}: the workbook is empty")
    best = max((score for title, score in scores.items() if title not in hidden), default=-1)
    if best < FEWEST_TITLES and (better := [t for t, score in scores.items() if score > best]):
        raise InputError(
            f"{name}: no visible sheet has the columns; "
            f"to read a hidden one, name it with --sheet: {listing(better)}"
        )
    found = [title for title, score in scores.items() if score == best and title not in hidden]
    if len(found) > 1:
        raise InputError(f"{name}: it could be any of {listing(found)}; pick one with --sheet")
    return found[0]
