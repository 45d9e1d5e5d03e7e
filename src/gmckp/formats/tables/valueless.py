"""A workbook's cells that hold no value: errors, and formulas that were never computed.

calamine reads both as empty, or as 0, so they are looked for in the file's own XML.
"""

import io
import posixpath
import re
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

_OPEN_DOCUMENT_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A|Err:[0-9]+")


class Valueless(NamedTuple):
    """Such a cell, with its row and column counted from 0."""

    row: int
    column: int
    text: str  # "#REF!", or a formula with its "="

    def __str__(self) -> str:
        return self.text


def valueless_cells(data: bytes, title: str) -> Iterator[Valueless] | None:
    """Those of one sheet, or None for the binary formats, .xls and .xlsb."""
    if not data.startswith(b"PK"):
        return None
    archive = ZipFile(io.BytesIO(data))
    members = {name.replace("\\", "/").lower(): name for name in archive.namelist()}

    def part(path: str) -> bytes:
        return archive.read(members[path.lower()])

    if "content.xml" in members:
        return _in_open_document(part("content.xml"), title)
    path = next((name for name in members if posixpath.basename(name) == "workbook.xml"), None)
    if path is None:
        return None
    book, folder = fromstring(part(path)), posixpath.dirname(path)
    links = fromstring(part(posixpath.join(folder, "_rels/workbook.xml.rels")))
    link = next(_get(one, "id") for one in book.iterfind(".//{*}sheet") if one.get("name") == title)
    target = next(_get(one, "Target") for one in links if one.get("Id") == link)
    sheet = part(posixpath.normpath(posixpath.join("/", folder, target)).lstrip("/"))
    stale = any(one.get("fullCalcOnLoad") in ("1", "true") for one in book.iterfind("{*}calcPr"))
    return _in_excel(sheet, stale)


def column_number(letters: bytes) -> int:
    """A is 1, and AA is 27."""
    return sum(26**place * (letter % 32) for place, letter in enumerate(letters[::-1]))


def column_letters(number: int) -> str:
    rest, last = divmod(number - 1, 26)
    return (column_letters(rest) if rest else "") + chr(ord("A") + last)


def _in_excel(sheet: bytes, stale: bool) -> Iterator[Valueless]:
    """A `stale` workbook asks to be computed when opened. XlsxWriter saves such a one with 0 for
    every formula, so there a 0 counts only if the column has some other result.
    """
    if not re.search(rb"""["']e["']|[<:]f[\s/>]""", sheet):
        return
    zeros: list[Valueless] = []
    computed: set[int] = set()
    for row, column, cell in _excel_cells(sheet):
        value, formula = cell.findtext("{*}v"), cell.findtext("{*}f")
        if cell.get("t") == "e":
            yield Valueless(row, column, value or "#N/A")
        elif formula is None or cell.find("{*}is") is not None:
            continue
        elif value is None or (not value and cell.get("t") != "str"):
            yield Valueless(row, column, f"={formula}")
        elif stale and value == "0":
            zeros.append(Valueless(row, column, f"={formula}"))
        else:
            computed.add(column)
    yield from (zero for zero in zeros if zero.column not in computed)


def _excel_cells(sheet: bytes) -> Iterator[tuple[int, int, Element]]:
    """A row or a cell that does not state its place follows the one before."""
    row = 0
    for _, element in iterparse(io.BytesIO(sheet)):
        if _local(element.tag) == "row":
            row, column = int(element.get("r", row + 1)), 0
            for cell in element.iterfind("{*}c"):
                if place := re.fullmatch(r"([A-Za-z]+)([0-9]+)", cell.get("r", "")):
                    row, column = int(place[2]), column_number(place[1].encode())
                else:
                    column += 1
                yield row - 1, column - 1, cell
            element.clear()


def _in_open_document(content: bytes, title: str) -> Iterator[Valueless]:
    if not re.search(rb""":formula\s*=|["']error["']""", content):
        return
    row, inside = 0, False
    for event, element in iterparse(io.BytesIO(content), ("start", "end")):
        kind = _local(element.tag)
        if (event, kind) == ("start", "table"):
            row, inside = 0, _get(element, "name") == title
        elif (event, kind) == ("end", "table-row"):
            rows, column = range(row, row + int(_get(element, "number-rows-repeated") or 1)), 0
            for cell in element if inside else ():
                columns = range(column, column + int(_get(cell, "number-columns-repeated") or 1))
                if text := _open_document_fault(cell):
                    yield from (Valueless(*place, text) for place in product(rows, columns))
                column = columns.stop
            row = rows.stop
            element.clear()


def _open_document_fault(cell: Element) -> str | None:
    """LibreOffice gives a cell a second type, in a namespace of its own, which marks an error."""
    kinds = {kind for key, kind in cell.items() if _local(key) == "value-type"}
    formula, shown = _get(cell, "formula"), cell.findtext("{*}p")
    if "error" in kinds or (formula and _OPEN_DOCUMENT_ERROR.fullmatch(shown or "")):
        return shown or "#N/A"
    return "=" + formula.partition("=")[2] if formula and not kinds and shown is None else None


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _get(element: Element, name: str) -> str:
    """An attribute in any namespace."""
    return next((value for key, value in element.items() if _local(key) == name), "")
