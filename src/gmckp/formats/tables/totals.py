"""A spreadsheet's last row is often its totals, which would pass for an item."""

import re
import warnings
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import numpy as np

from gmckp.errors import InputError
from gmckp.formats.files.source import warn
from gmckp.formats.tables.cells import length, number_columns
from gmckp.formats.tables.table import Cells, Table
from gmckp.model.labels import is_missing
from gmckp.numbers.column import Array

_TOTAL = re.compile(
    r"\W*(grand |sub-?)?(totals?|sum|summe|gesamt|totaal|totale|totalt|summa|suma|somme|razem"
    r"|итого|合计|合計)\b",
    re.IGNORECASE,
)
SUM_TOLERANCE = 1e-9


def warn_of_total(table: Table, numbers: Iterable[Any], labels: Iterable[Cells]) -> None:
    """For a table that was read: the columns of its objective and weight, and of its labels."""
    arrays = _floats(numbers)
    if not arrays:
        return
    row, sums = len(arrays[0]) - 1, sum(map(_ends_in_sum, arrays))
    ends = [_last(cells) for cells in labels]
    if sums:
        likely = (sums > 1 and row > 1) or _says_total(table.rows([row])[0])
        likely = likely or (row > 1 and any(map(_is_empty, ends)))
    else:  # sums that were rounded, or that take in subtotals
        likely = _says_total(ends) and all(array[-1] > array[:-1].max() for array in arrays)
    if likely:
        warn(
            f"{table.name}, {table.row_name(row)}: this looks like a total, but is read as an item"
        )


def blame_total(
    error: InputError, table: Table, columns: dict[int, Cells], decimal: str | None
) -> InputError:
    """The error, saying so if the row at fault looks like a total. `columns` hold the numbers."""
    row = length(next(iter(columns.values()), "")) - 1
    if row < 1 or not str(error).startswith(f"{table.name}, {table.row_name(row)},"):
        return error
    numbers: list[Any] = []
    for index, cells in columns.items():
        with suppress(InputError), warnings.catch_warnings(action="ignore"):
            numbers += number_columns(table, {index: cells}, decimal).values()
    if (row > 1 and any(map(_ends_in_sum, _floats(numbers)))) or _says_total(table.rows([row])[0]):
        fault = str(error).partition("; give ")[0]  # filling the cell in would make it an item
        return InputError(f"{fault}; this row looks like a total, and if so, remove it")
    return error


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


def _is_empty(cell: Any) -> bool:
    return is_missing(cell) or not str(cell).strip()
