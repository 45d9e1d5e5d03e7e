"""A table's columns as numbers, labels and counts. Every error names its row and column."""

import math
import re
from collections.abc import Callable
from functools import partial
from typing import Any, TypeGuard

import numpy as np

from gmckp.errors import InputError, plural, quoted, warn
from gmckp.formats.files.numerals import MARKS, SHORT_INTEGER, Reading, numeral, read_column
from gmckp.formats.tables.packed import Packed
from gmckp.formats.tables.table import Cells, Table
from gmckp.model.counts import Count, count
from gmckp.model.item_names import Texts
from gmckp.model.labels import Coded, encode, folded, is_missing, label_text
from gmckp.numbers.column import Array, Indices, column
from gmckp.numbers.exact import number, whole

ENDLESS = ("any", "inf")  # in a column of copies
_INTEGER_LABELS = re.compile(rf"(?:(?:0|[1-9][0-9]{{0,{SHORT_INTEGER - 1}}}+)\0)*+")


def listed(cells: Cells) -> list[Any]:
    if isinstance(cells, str):
        return cells.split("\0")[:-1]
    return cells if isinstance(cells, list) else cells.tolist()


def unpacked(cells: Cells) -> str | list[Any] | Array:
    return cells.text() if isinstance(cells, Packed) else cells


def length(cells: Cells) -> int:
    return cells.count("\0") if isinstance(cells, str) else len(cells)


def is_numeric(cells: Cells) -> TypeGuard[Array]:
    return isinstance(cells, np.ndarray) and cells.dtype.kind in "iubf"


def number_columns(table: Table, columns: dict[int, Cells], decimal: str | None) -> dict[int, Any]:
    """Each column's numbers. One that could be read two ways follows the others, if they tell."""
    readings = {i: _reading(cells, partial(table.place, column=i)) for i, cells in columns.items()}
    sure = {mark for one in readings.values() if len(one.values) == 1 for mark in one.values}
    numbers = {}
    for index, reading in readings.items():
        if decimal is not None and decimal not in reading.values:
            title, other = quoted(table.header[index]), MARKS[next(iter(reading.values))]
            raise InputError(
                f"{table.name}: column {title} has a decimal {other}, against --decimal"
            )
        mark = decimal or next(iter(reading.values))
        if decimal is None and reading.doubtful is not None:
            cell = listed(columns[index])[reading.doubtful]
            mark = _settle(
                table, reading, sure, f"{table.place(reading.doubtful, index)}: {quoted(cell)}"
            )
        numbers[index] = reading.values[mark]()
    return numbers


def _settle(table: Table, reading: Reading, sure: set[str], cell: str) -> str:
    if len(sure) == 1:
        return next(iter(sure))
    if not reading.plain or table.delimiter == ";":
        raise InputError(
            f"{cell} can be read two ways; say which mark begins the decimals, "
            "with --decimal point or --decimal comma"
        )
    if table.delimiter == "\t":
        warn(f"{cell} is read with a decimal point; if it marks thousands, give --decimal comma")
    return "."


def _reading(cells: Cells, place: Callable[[int], str]) -> Reading:
    if isinstance(cells, Packed):
        return cells.reading or read_column(cells.text(), place)
    if isinstance(cells, str):
        return read_column(cells, place)
    if is_numeric(cells) and np.isfinite(cells).all():
        return Reading(dict.fromkeys(MARKS, lambda: cells))
    values = listed(cells)
    reading = read_column("".join(f"{_as_text(value)}\0" for value in values), place)

    def merged(parse: Callable[[], Any]) -> Array:
        parsed = listed(parse())
        mixed = [
            new if isinstance(old, str) else old for old, new in zip(values, parsed, strict=True)
        ]
        try:
            return column(mixed, "")
        except InputError:
            for row, value in enumerate(mixed):
                number(value, place(row))
            raise

    return reading._replace(values={m: partial(merged, p) for m, p in reading.values.items()})


def _as_text(value: Any) -> str:
    """A cell's text. For any other cell it is 0 or 1, since only 0 may lack a column's % sign."""
    if isinstance(value, str):
        return value.replace("\0", "?")
    try:
        return "1" if number(value, "") else "0"
    except InputError:  # it is named when the column's values are taken
        return "0"


def labels(
    table: Table,
    index: int,
    cells: Cells,
    counts: Any,
    strictly: bool = False,
    blanks: bool = False,
) -> Any:
    """A column of labels. Spellings that differ in case or spaces are one label, unless `counts`
    is a mapping that gives each its own count. With `blanks`, an empty cell is the label "".
    """
    if isinstance(cells, np.ndarray) and cells.dtype.kind in "iub":
        return cells
    if isinstance(cells, str) and _INTEGER_LABELS.fullmatch(cells):
        return np.fromstring(cells.replace("\0", " "), dtype=np.int64, sep=" ")
    if isinstance(cells, Packed) and (integers := cells.integer_labels()) is not None:
        return integers
    if isinstance(cells, Packed) and (tidy := cells.runs.tidy()) is not None:
        return tidy
    spellings, codes = _spellings(cells, f"{table.name}, column {quoted(table.header[index])}")
    given = spellings.tolist()
    texts = list(
        map(str.strip, given if isinstance(cells, str | Packed) else map(label_text, given))
    )
    if "" in texts and not blanks:
        rows = np.flatnonzero(np.array([not text for text in texts])[codes]).tolist()
        more = f"\nThe column has {plural(len(rows), 'empty cell')}" if len(rows) > 1 else ""
        raise InputError(f"{table.place(rows[0], index)}: the cell is empty; give it a label{more}")
    if _differ_when_folded(texts):
        return Coded(np.array(texts, dtype=object), codes)
    told = set(map(label_text, counts.keys())) if hasattr(counts, "keys") else set()
    first = {folded(text): text for text in texts if text in told}
    merged = [
        text if strictly or text in told else first.setdefault(folded(text), text) for text in texts
    ]
    for text, other in zip(texts, merged, strict=True):
        if text != other:
            title = quoted(table.header[index])
            warn(f"{table.name}, column {title}: {quoted(text)} is taken to be {quoted(other)}")
            break
    distinct, recode = encode(merged, "")
    return Coded(distinct, recode[codes])


def _spellings(cells: Cells, place: str) -> Coded:
    if isinstance(cells, Packed):
        return cells.runs.coded()
    if isinstance(cells, str):
        return encode(listed(cells), place)
    return encode(["" if is_missing(label) else label for label in listed(cells)], place)


def _differ_when_folded(texts: list[str]) -> bool:
    """Whether the texts surely differ once folded, by their hashes: a large set is slow to build.

    Plain ASCII, with single spaces and no ending such as ".0", folds to its lower case.
    """
    joined = "|".join(texts) + "|"
    marks = ("  ", ".0|", ",0|", ".00|", ",00|")
    plain = joined.isascii() and joined.isprintable() and not any(map(joined.__contains__, marks))
    hashes = np.fromiter(map(hash, map(str.lower if plain else folded, texts)), np.int64)
    return bool(np.diff(np.sort(hashes)).all())


def names(cells: Cells) -> Any:
    if isinstance(cells, Packed):
        return Texts(cells)
    if isinstance(cells, str):
        return list(map(str.strip, listed(cells)))
    return [name.strip() if isinstance(name, str) else name for name in listed(cells)]


def copies(table: Table, index: int, cells: Cells, decimal: str | None) -> list[int | float]:
    """A column of whole numbers, in which "any" or an infinity sets no bound."""
    given = listed(cells)
    endless = [str(cell).strip().lower() in ENDLESS for cell in given]
    if any(endless):
        cells = [0 if is_endless else cell for cell, is_endless in zip(given, endless, strict=True)]
    found: list[int | float] = []
    for row, value in enumerate(listed(number_columns(table, {index: cells}, decimal)[index])):
        try:
            found.append(math.inf if endless[row] else whole(value, ""))
        except InputError as error:
            raise InputError(f"{table.place(row, index)}{error}") from None
    return found


def parse_count(text: str, place: str) -> Count:
    """A count as people type it: 2, or 0..1."""
    if dashed := re.fullmatch(r"\s*([0-9]{1,9}) ?- ?([0-9]{1,9})\s*", text):
        raise InputError(
            f"{place}: {quoted(text)} is not a count; a range is {dashed[1]}..{dashed[2]}"
        )
    parts = re.split(r"\s*\.\.\s*", text.strip(), maxsplit=1)
    ends = [numeral(re.sub(r",0+$", "", part), place) for part in parts]  # "2,0" is 2
    return count(ends if len(ends) == 2 else ends[0], place)


def counts(table: Table, index: int, cells: Cells, codes: Indices) -> list[Count]:
    """Each group's count, from a column that repeats it on the group's rows."""
    cells = unpacked(cells)
    if isinstance(cells, str) and cells:
        first = cells[: cells.index("\0")]
        if cells == f"{first}\0" * len(codes):
            return [parse_count(first, table.place(0, index))] * (codes.max() + 1)
    found: dict[int, Count] = {}
    parsed: dict[Any, Count] = {}
    for row, (group, cell) in enumerate(zip(codes.tolist(), listed(cells), strict=True)):
        key = cell if isinstance(cell, str) else repr(cell)
        if key not in parsed:
            try:
                parsed[key] = parse_count(cell, "") if isinstance(cell, str) else count(cell, "")
            except InputError as error:
                raise InputError(f"{table.place(row, index)}{error}") from None
        if found.setdefault(group, parsed[key]) != parsed[key]:
            raise InputError(f"{table.place(row, index)}: the count differs within one group")
    return [found[group] for group in range(len(found))]
