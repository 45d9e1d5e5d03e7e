"""A spreadsheet's rows of totals and subtotals, which would pass for items."""

import re
import warnings
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from gmckp.errors import InputError, listing, warn
from gmckp.formats.tables.cells import is_numeric, length, listed, number_columns
from gmckp.formats.tables.missing import is_empty
from gmckp.formats.tables.table import Cells, Table
from gmckp.numbers.column import Array, Mask

_WORDS = (
    "total totals sum summe gesamt ergebnis result totaal totale totalt summa suma somme razem "
    "итог итого 合计 合計 小计 小計"
)
_WORD = rf"(grand |sub-?|zwischen|teil|gesamt)?({_WORDS.replace(' ', '|')})\b"
_TOTAL = re.compile(rf"\W*{_WORD}", re.IGNORECASE)
_SUBTOTAL = re.compile(rf"(?<![a-z]){_WORD}", re.IGNORECASE)  # as in "North Total"
SUM_TOLERANCE, ROUNDED_TOLERANCE = 1e-9, 0.005
MOST_ROWS = 100_000  # of a table that is searched for subtotals
FEW_CELLS = 20_000  # in a file with no more, the columns that are not used are searched too
MOST_NAMED = 12  # rows in a message


def warn_of_totals(
    table: Table, numbers: Iterable[Any], labels: Sequence[Cells], skipped: Mask | None
) -> None:
    """Warn of the rows that look like totals, in a table that was read.

    `numbers` are the columns of its objective and weight, and `labels` its groups and names.
    """
    found = _totals(table, _floats(numbers), labels)
    rows = [row for row in found if skipped is None or not skipped[row].all()]
    places = ", ".join(map(table.row_name, rows[:MOST_NAMED]))
    if len(rows) > MOST_NAMED:
        places += f" and {len(rows) - MOST_NAMED:,} more"
    if len(rows) == 1:
        warn(f"{table.name}, {places}: this looks like a total, but is read as an item")
    elif rows:
        words = [found[row] for row in rows if found[row]]
        called = f" ({listing(words, MOST_NAMED)})" if words else ""
        warn(f"{table.name}, {places}: these look like totals{called}, but are read as items")


def blame_total(
    error: InputError,
    table: Table,
    columns: dict[int, Cells],
    labels: Sequence[Cells],
    decimal: str | None,
) -> InputError:
    """The error, saying so if the row at fault looks like a total. `columns` hold the numbers."""
    last = length(next(iter(columns.values()), "")) - 1
    if last < 1:
        return error
    numbers: list[Any] = []
    for index, cells in columns.items():
        with suppress(InputError), warnings.catch_warnings(action="ignore"):
            numbers += number_columns(table, {index: cells}, decimal).values()
    arrays = _floats(numbers)

    def at_fault(row: int) -> bool:
        return str(error).startswith(f"{table.name}, {table.row_name(row)},")

    if any(map(at_fault, list(_subtotals(table, arrays, labels))[:MOST_NAMED])) or (
        at_fault(last)
        and ((last > 1 and any(map(_ends_in_sum, arrays))) or _says_total(table.rows([last])[0]))
    ):
        fault = str(error).partition("; give ")[0]  # filling the cell in would make it an item
        return InputError(f"{fault}; this row looks like a total, and if so, remove it")
    return error


def _totals(table: Table, arrays: list[Array], labels: Sequence[Cells]) -> dict[int, str]:
    """The rows that look like totals, each with the text that says so, if it has any."""
    if not arrays:
        return {}
    row, sums = len(arrays[0]) - 1, sum(map(_ends_in_sum, arrays))
    ends = [_last(cells) for cells in labels]
    if sums:
        likely = (sums > 1 and row > 1) or _says_total(table.rows([row])[0])
        likely = likely or (row > 1 and any(map(is_empty, ends)))
    else:  # sums that were rounded, or that take in subtotals
        likely = _says_total(ends) and all(array[-1] > array[:-1].max() for array in arrays)
    found = _subtotals(table, arrays, labels)
    if likely:
        found.setdefault(row, "")
    return found


def _subtotals(table: Table, arrays: list[Array], labels: Sequence[Cells]) -> dict[int, str]:
    """The rows that say "total", or else those that lack a label, if enough of them hold sums."""
    if not arrays or (size := len(arrays[0])) > MOST_ROWS:
        return {}
    given = [listed(cells) for cells in labels if not is_numeric(cells)]
    searched: Iterable[Sequence[Any]] = given
    if table.file is not None and size * len(table.header) <= FEW_CELLS:
        searched = zip(*table.rows(range(size)), strict=False)
    worded = {row: text for cells in searched for row, text in _worded(cells).items()}
    if _enough(np.any([_are_sums(one, sorted(worded), ROUNDED_TOLERANCE) for one in arrays], 0)):
        return dict(sorted(worded.items()))
    blank = sorted({row for cells in given for row, cell in enumerate(cells) if is_empty(cell)})
    if _enough(np.all([_are_sums(one, blank, SUM_TOLERANCE) for one in arrays], 0)):
        return dict.fromkeys(blank, "")
    return {}


def _worded(cells: Sequence[Any]) -> dict[int, str]:
    """The cells that say "total", by row."""
    joined = " ".join([cell for cell in cells if isinstance(cell, str)]).lower()
    if not any(word in joined for word in _WORDS.split()):  # far quicker than the pattern
        return {}
    texts = ((row, cell) for row, cell in enumerate(cells) if isinstance(cell, str))
    return {row: text for row, text in texts if _SUBTOTAL.search(text)}


def _are_sums(array: Array, rows: list[int], tolerance: float) -> Mask:
    """Whether each of these rows is the sum of the run of other rows above it, or below it."""
    edges = np.array([-1, *rows, len(array)])
    with np.errstate(all="ignore"):
        running = np.append(0, array.cumsum())
        runs = running[edges[1:]] - running[edges[:-1] + 1]
        runs[np.diff(edges) <= 2] = np.nan  # to equal one other row is no sign
        above, below = (np.isclose(one, array[rows], tolerance, 0) for one in (runs[:-1], runs[1:]))
    return np.asarray((above | below) & (array[rows] != 0))


def _enough(flags: Any) -> bool:
    """Whether a third or more of the flags are set: not every total equals a run of rows."""
    return bool(flags.any() and 3 * flags.sum() >= len(flags))


def _floats(numbers: Iterable[Any]) -> list[Array]:
    """The columns that have a row above their last, and that floats can hold."""
    arrays = []
    for values in numbers:
        with suppress(OverflowError):
            arrays.append(np.asarray(values, dtype=float))
    return [array for array in arrays if len(array) > 1]


def _ends_in_sum(array: Array) -> bool:
    with np.errstate(all="ignore"):
        return bool(
            array[-1] and np.isclose(array[:-1].sum(), array[-1], rtol=SUM_TOLERANCE, atol=0)
        )


def _last(cells: Cells) -> Any:
    return cells[cells.rfind("\0", 0, -1) + 1 : -1] if isinstance(cells, str) else cells[-1]


def _says_total(cells: Iterable[Any]) -> bool:
    return any(isinstance(cell, str) and _TOTAL.match(cell) for cell in cells)
