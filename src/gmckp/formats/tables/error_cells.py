"""A workbook's cells that hold no value: errors, and formulas that were never computed.

calamine reads both as empty, or as 0, so they are looked for in the file's own XML.
"""

import re
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple
from xml.etree.ElementTree import Element, fromstring

from gmckp.formats.tables.markup import (
    ODS,
    XLSX,
    Markup,
    attribute,
    excel_cells,
    local,
    open_document_cells,
)

_OPEN_DOCUMENT_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A|Err:[0-9]+")


class ErrorCell(NamedTuple):
    """An error or an uncomputed formula, with its row and column counted from 0."""

    row: int
    column: int
    text: str  # "#REF!", or a formula with its "="

    def __str__(self) -> str:
        return self.text


def error_cells(markup: Markup, title: str) -> Iterator[ErrorCell] | None:
    """Find the error cells of one sheet, or return None for the binary .xls and .xlsb."""
    if markup.kind == ODS:
        return _in_open_document(markup.sheet(title), title)
    if markup.kind != XLSX:
        return None
    settings = fromstring(markup.part(XLSX)).iterfind("{*}calcPr")
    stale = any(one.get("fullCalcOnLoad") in ("1", "true") for one in settings)
    return _in_excel(markup.sheet(title), stale)


def _in_excel(sheet: bytes, stale: bool) -> Iterator[ErrorCell]:
    """Yield the error cells of an .xlsx sheet. A `stale` one asks to be computed when opened.

    XlsxWriter saves 0 for every formula, so there a 0 counts only if its column has another result.
    """
    if not re.search(rb"""["']e["']|[<:]f[\s/>]""", sheet):
        return
    zeros: list[ErrorCell] = []
    computed: set[int] = set()
    for row, column, cell in excel_cells(sheet):
        value, formula = cell.findtext("{*}v"), cell.findtext("{*}f")
        if cell.get("t") == "e":
            yield ErrorCell(row, column, value or "#N/A")
        elif formula is None or cell.find("{*}is") is not None:
            continue
        elif value is None or (not value and cell.get("t") != "str"):
            yield ErrorCell(row, column, f"={formula}")
        elif stale and value == "0":
            zeros.append(ErrorCell(row, column, f"={formula}"))
        else:
            computed.add(column)
    yield from (zero for zero in zeros if zero.column not in computed)


def _in_open_document(content: bytes, title: str) -> Iterator[ErrorCell]:
    if not re.search(rb""":formula\s*=|["']error["']""", content):
        return
    for block, cell in open_document_cells(content, title):
        if text := _open_document_error(cell):
            yield from (ErrorCell(*place, text) for place in product(*block))


def _open_document_error(cell: Element) -> str | None:
    """Return the cell's error or uncomputed formula. LibreOffice marks errors by a second type."""
    kinds = {kind for key, kind in cell.items() if local(key) == "value-type"}
    formula, shown = attribute(cell, "formula"), cell.findtext("{*}p")
    if "error" in kinds or (formula and _OPEN_DOCUMENT_ERROR.fullmatch(shown or "")):
        return shown or "#N/A"
    return "=" + formula.partition("=")[2] if formula and not kinds and shown is None else None
