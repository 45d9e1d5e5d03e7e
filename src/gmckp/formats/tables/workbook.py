"""One sheet of an Excel or OpenDocument workbook."""

import io
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import Any

from gmckp.errors import InputError, listing, quoted, suggestion, warn
from gmckp.formats.files.extras import require
from gmckp.formats.files.source import FORMATS, MAX_UNPACKED, Source, too_large, why
from gmckp.formats.tables.columns import SAMPLED_ROWS
from gmckp.formats.tables.error_cells import ErrorCell, error_cells
from gmckp.formats.tables.markup import XLSX, Block, Markup, column_letters
from gmckp.formats.tables.merged import Grid, fill_merged, head_of
from gmckp.formats.tables.sniff import doubt_numbers, first_row_hint, numbered
from gmckp.formats.tables.table import (
    FEWEST_TITLES,
    HEADER_ROWS,
    Cells,
    Table,
    find_header,
    header_score,
    is_blank,
)
from gmckp.model.labels import folded, label_text
from gmckp.numbers.exact import EXACT_IN_FLOAT

CELL_BYTES = 40  # what a cell counts for against MAX_UNPACKED
SHOWN_DIGITS = 15  # all that a spreadsheet shows of a number, and compares


class Book:
    """A workbook, whose sheets are spread out only when they are asked for."""

    def __init__(self, source: Source) -> None:
        calamine = require("python_calamine", "excel", f"{source.name}: reading a workbook")
        self.name, self.cells = source.name, 0
        self.loaded: dict[str, tuple[Grid, list[Block]]] = {}
        with _reading(self.name):
            self.markup = Markup(source.data)
            if self.markup.size > MAX_UNPACKED:
                raise too_large(self.name)
            self.book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(source.data))
            self.titles: list[str] = self.book.sheet_names
            visible = calamine.SheetVisibleEnum.Visible
            self.hidden = {one.name for one in self.book.sheets_metadata if one.visible != visible}
        # From 0.12, calamine must be told whether to load merged cells. Before, it cannot be told.
        self.options: dict[str, bool] = {}
        if hasattr(calamine, "MergedCellsNotLoaded"):
            self.options["load_merged_cells"] = not self.markup.tells_merged

    def sheet(self, title: str) -> tuple[Grid, list[Block]]:
        """The cells of a sheet, and the blocks of them that calamine knows to be merged."""
        if title not in self.loaded:
            with _reading(self.name):
                if self.markup.kind == XLSX:  # before calamine makes room for every cell
                    self._make_room(title, *self.markup.extent(title))
                sheet = self.book.get_sheet_by_name(title, **self.options)
                if self.markup.kind != XLSX and sheet.end is not None:
                    self._make_room(title, sheet.end[0] + 1, sheet.end[1] + 1)
                corners = [] if self.markup.tells_merged else sheet.merged_cell_ranges
                merged = [
                    Block(range(top, bottom + 1), range(left, right + 1))
                    for (top, left), (bottom, right) in corners or []
                ]
                self.loaded[title] = sheet.to_python(skip_empty_area=False), merged
        return self.loaded[title]

    def _make_room(self, title: str, rows: int, columns: int) -> None:
        if CELL_BYTES * (self.cells + rows * columns) > MAX_UNPACKED:
            raise _FarCellError(
                f"{too_large(f'{self.name}, sheet {quoted(title)}')}, as its cells reach to row "
                f"{rows} and column {column_letters(columns)}"
            )
        self.cells += rows * columns


class _FarCellError(InputError):
    """One sheet is too large to spread out. The others may still be read."""


class Sheet(Table):
    def __init__(
        self, source: Source, sheet: str | int | None, wanted: Collection[str], headed: bool = True
    ) -> None:
        book = Book(source)
        if sheet is None:
            title = _likeliest(book, wanted if headed else ())
        else:
            title = _asked_for(source.name, book.titles, book.hidden, str(sheet))
        self.name = f"{source.name}, sheet {quoted(title)}"
        self.title, self.markup = title, book.markup
        grid, merged = book.sheet(title)
        if all(map(is_blank, grid)):
            raise InputError(f"{self.name}: the sheet is empty")
        with _reading(source.name):
            merged += book.markup.merged(title)
        head = head_of(grid, merged)
        top = find_header(head, wanted) if headed else -1
        if headed:
            grid[top] = head[top]
        errors = _mark_errors(book, title, grid, max(top, 0))
        self.hint = None
        if headed:
            self.header = [label_text(_cell(cell)).strip() for cell in grid[top]]
            doubt_numbers(f"{self.name}, row {top + 1}", self.header, grid[:top], wanted)
            if is_blank(grid[top]) or first_row_hint("", grid[top]):
                number, row = next(one for one in enumerate(grid, 1) if not is_blank(one[1]))
                self.hint = first_row_hint(f"row {number}", list(map(_cell, row)))
        else:
            self.header = numbered(len(grid[0]))
        self.errors = [cell for cell in errors or [] if cell.row > top]
        for cell in errors or []:
            if cell.row == top:
                warn(f"{self.name}: a title is missing: {_describe(cell)}")
        titles = set(map(folded, wanted))
        used = {index for index, cell in enumerate(self.header) if folded(cell) in titles}
        rows = list(enumerate(grid[top + 1 :], top + 2))
        self.body = [(number, row) for number, row in rows if _is_item(row, used)]
        self.shared = fill_merged(grid, merged, top, {number - 1 for number, _ in self.body})
        if errors is None and len(self.body) < len(rows):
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

    def require_values(self, columns: Collection[int], fillable: Collection[int]) -> None:
        row_of = {number - 1: row for row, (number, _) in enumerate(self.body)}
        for cell in self.errors:
            is_filled = cell.column in fillable and cell.text == "#N/A"
            if cell.column in columns and cell.row in row_of and not is_filled:
                raise InputError(f"{self.place(row_of[cell.row], cell.column)}: {_describe(cell)}")

    def doubt_sums(self, columns: Collection[int]) -> None:
        for column in filter(self.shared.__contains__, columns):
            place = f"row {self.shared[column] + 1}, column {quoted(self.header[column])}"
            warn(
                f"{self.name}, {place}: the cell is merged with the one above, and each row is "
                "given the whole number"
            )

    def shows_percent(self, column: int) -> bool:
        return column in self._percent_columns

    @cached_property
    def _percent_columns(self) -> set[int]:
        first = self.body[0][0] - 1 if self.body else 0
        with _reading(self.name):
            return self.markup.percent_columns(self.title, range(first, first + SAMPLED_ROWS))


def _cell(value: Any) -> Any:
    """A cell as the sheet shows it. A whole number, held as a float, keeps all its digits."""
    if isinstance(value, ErrorCell):
        return value.text
    if not isinstance(value, float):
        return value
    if not value.is_integer():
        value = float(f"{value:.{SHOWN_DIGITS}g}")
    return int(value) if value.is_integer() and abs(value) < EXACT_IN_FLOAT else value


def _is_item(row: list[Any], used: Collection[int]) -> bool:
    """Whether the row holds anything but errors and uncomputed formulas in unused columns."""
    return any(
        index in used if isinstance(cell, ErrorCell) else str(cell).strip()
        for index, cell in enumerate(row)
    )


def _describe(cell: ErrorCell) -> str:
    name = f"cell {column_letters(cell.column + 1)}{cell.row + 1}"
    if not cell.text.startswith("="):
        return f"{name} holds the error {quoted(cell.text)}"
    return (
        f"{name} holds the formula {quoted(cell.text)}, but not its result; "
        "recalculate the workbook in a spreadsheet program, and save it"
    )


@contextmanager
def _reading(name: str) -> Iterator[None]:
    try:
        yield
    except (KeyboardInterrupt, MemoryError, InputError):
        raise
    except BaseException as error:  # a panic in calamine is not an Exception
        raise InputError(
            f"{name}: not a workbook, or cut off or damaged: {why(error)}\n{FORMATS}"
        ) from None


def _mark_errors(book: Book, title: str, grid: Grid, top: int) -> list[ErrorCell] | None:
    """Put the error cells in the grid, from the header down. None if the format hides them."""
    width, marked = len(grid[top]), []
    with _reading(book.name):
        if (found := error_cells(book.markup, title)) is None:
            return None
        for count, cell in enumerate(found):
            if CELL_BYTES * max(count, cell.row * width) > MAX_UNPACKED:
                raise too_large(book.name)
            if cell.row >= top and 0 <= cell.column < width:
                grid += ([""] * width for _ in range(len(grid), cell.row + 1))
                grid[cell.row][cell.column] = cell
                marked.append(cell)
    return marked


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


def _likeliest(book: Book, wanted: Collection[str]) -> str:
    """The only visible sheet that can be meant."""
    name, hidden, scores, unread = book.name, book.hidden, {}, []
    for title in book.titles:
        try:
            grid, _ = book.sheet(title)
        except _FarCellError as error:
            unread += [] if title in hidden else [str(error)]
            continue
        if not all(map(is_blank, grid)):
            scores[title] = max(header_score(row, wanted)[0] for row in grid[:HEADER_ROWS])
    best = max((score for title, score in scores.items() if title not in hidden), default=-1)
    for cause in unread:
        if best < 1:
            raise InputError(f"{cause}; clear any stray cell, or pick another with --sheet")
        warn(f"{cause}, so it is passed over")
    if not scores:
        raise InputError(f"{name}: the workbook is empty")
    if best < FEWEST_TITLES and (better := [t for t, score in scores.items() if score > best]):
        raise InputError(
            f"{name}: no visible sheet has the columns; "
            f"to read a hidden one, name it with --sheet: {listing(better)}"
        )
    found = [title for title, score in scores.items() if score == best and title not in hidden]
    if len(found) > 1:
        raise InputError(f"{name}: it could be any of {listing(found)}; pick one with --sheet")
    return found[0]
