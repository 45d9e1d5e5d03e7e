"""Cells of number columns that hold no number: filled in under `missing`, and else counted."""

import re
from collections.abc import Callable, Collection, Mapping
from typing import Any

import numpy as np

from gmckp.errors import InputError, plural, quoted
from gmckp.formats.files.numerals import is_numeral
from gmckp.formats.tables.cells import ENDLESS, is_numeric, listed, unpacked
from gmckp.formats.tables.packed import Packed
from gmckp.formats.tables.table import Cells, Table, is_titles
from gmckp.model.labels import is_missing
from gmckp.numbers.column import Mask
from gmckp.numbers.exact import number

SKIP, ZERO = "skip", "zero"
MOST_SHOWN = 4  # columns, or places, in one message
_NOTHING = re.compile(r"(?i)|--?|[–—.?]|\\n|n/?a|n\.a\.?|#n/a|<na>|nan|none|null")


def check_missing(missing: object) -> None:
    if missing is not None and not (isinstance(missing, str) and missing in (SKIP, ZERO)):
        raise InputError(f'missing: {quoted(missing)} is neither "{SKIP}" nor "{ZERO}"')


def missing_in(cells: Cells) -> Mask:
    """Which cells are blank, or say that there is no number."""
    if is_numeric(cells):
        return np.asarray(cells != cells)
    if isinstance(cells, Packed) and cells.reading is not None:
        return np.zeros(len(cells), bool)
    return _where(_is_absent, cells)


def unreadable_in(cells: Cells, allowed: Collection[str] = ()) -> Mask:
    """Which cells hold neither a number nor an allowed word, be they blank or not."""
    if is_numeric(cells):
        return np.asarray(np.isnan(cells) if allowed else ~np.isfinite(cells))
    return ~_where(lambda cell: _is_number(cell) or str(cell).strip().lower() in allowed, cells)


def _where(test: Callable[[Any], bool], cells: Cells) -> Mask:
    """Which cells pass the test. In a column of text, each distinct one is tested once."""
    given = listed(cells := unpacked(cells))
    if isinstance(cells, str):
        test = set(filter(test, set(given))).__contains__
    return np.fromiter(map(test, given), bool, len(given))


def filled(cells: Cells, where: Mask, value: Any) -> Cells:
    """A copy, with the value in these places."""
    if is_numeric(cells):
        return np.where(where, value, cells)
    given = list(listed(cells := unpacked(cells)))
    for row in np.flatnonzero(where).tolist():
        given[row] = str(value) if isinstance(cells, str) else value
    return "\0".join([*given, ""]) if isinstance(cells, str) else given


def borrowed(data: Mapping[int, Cells], together: list[int], skipped: Mask) -> dict[int, Cells]:
    """Fill these columns from a row that stays, in each skipped row that lacks the first.

    A skipped row keeps its place among the items, so it must be in some group; which one does not
    matter.
    """
    lacking = skipped & np.array(list(map(is_empty, listed(data[together[0]]))), bool)
    if not lacking.any() or skipped.all():
        return {}
    lender = int(skipped.argmin())
    return {index: filled(data[index], lacking, listed(data[index])[lender]) for index in together}


def missing_words(table: Table, missing: Mapping[int, Mask]) -> str:
    """Count the missing cells in words, as in '3 cells are blank or n/a (2 in "points", ...)'."""
    counts = {index: int(mask.sum()) for index, mask in missing.items()}
    parts = [f"{n:,} in {quoted(table.header[index])}" for index, n in counts.items()]
    return f"{_cells_are(sum(counts.values()))} blank or n/a ({_first_few(parts, len(parts))})"


def counted(
    error: InputError, table: Table, columns: Mapping[int, Cells], endless: Collection[int]
) -> InputError:
    """The error, with a count of all the bad cells if it is about one.

    `columns` should hold numbers, and those that are `endless` may also say "any".
    """
    missing = {index: mask for index, cells in columns.items() if (mask := missing_in(cells)).any()}
    wrong = sorted(
        (row, index)
        for index, cells in columns.items()
        for row in _wrong_rows(cells, ENDLESS if index in endless else ())
    )
    faulty = {*missing, *(index for _, index in wrong)}
    if not any(f"column {quoted(table.header[index])}:" in str(error) for index in faulty):
        return error
    lines = [str(error)]
    if len(wrong) > 1 or (wrong and missing):
        places = [
            f"{table.row_name(row)} in {quoted(table.header[index])}"
            for row, index in wrong[:MOST_SHOWN]
        ]
        few = _first_few(places, len(wrong))
        lines.append(f"{_cells_are(len(wrong))} neither a number nor blank ({few})")
    firsts = sorted({row for row, _ in wrong[:MOST_SHOWN]})
    for row, cells in zip(firsts, table.rows(firsts) if firsts else [], strict=True):
        if is_titles(cells):
            lines.append(f"Another table may start at {table.row_name(row)}; if so, remove it")
            break
    if missing:
        lines.append(
            f"{missing_words(table, missing)}; give --missing {SKIP} to leave such items out, "
            f"or --missing {ZERO} to read 0"
        )
    return InputError("\n".join(lines))


def _wrong_rows(cells: Cells, allowed: Collection[str]) -> list[int]:
    def is_wrong(cell: Any) -> bool:
        return not (_is_absent(cell) or _is_number(cell) or str(cell).strip().lower() in allowed)

    if is_numeric(cells):
        return [] if allowed else np.flatnonzero(np.isinf(cells)).tolist()
    return np.flatnonzero(_where(is_wrong, cells)).tolist()


def _is_number(cell: Any) -> bool:
    if isinstance(cell, str):
        return is_numeral(cell)
    try:
        number(cell, "")
    except InputError:
        return False
    return True


def _is_absent(cell: Any) -> bool:
    return bool(_NOTHING.fullmatch(cell.strip())) if isinstance(cell, str) else is_empty(cell)


def is_empty(cell: Any) -> bool:
    try:
        return not cell.strip() if isinstance(cell, str) else is_missing(cell)
    except (ValueError, ArithmeticError):  # an array in a cell, or a signalling NaN
        return False


def _cells_are(count: int) -> str:
    return f"{plural(count, 'cell')} {'is' if count == 1 else 'are'}"


def _first_few(parts: list[str], count: int) -> str:
    return ", ".join(parts[:MOST_SHOWN] + ["..."] * (count > MOST_SHOWN))
