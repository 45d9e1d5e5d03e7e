"""A zipped workbook's own files, for what calamine does not tell of its sheets."""

import io
import posixpath
import re
import struct
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import NamedTuple
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

XLSX, XLSB, ODS = "workbook.xml", "workbook.bin", "content.xml"  # the file that marks each format
_SHEET_RECORD, _MERGE_RECORD = 156, 176  # BrtBundleSh and BrtMergeCell
_PERCENT_FORMATS = {"9", "10"}  # those built into Excel


class Block(NamedTuple):
    """A rectangle of cells, counted from 0."""

    rows: range
    columns: range


class Markup:
    """The files of one workbook. Its `kind` is None for .xls, which is not zipped."""

    def __init__(self, data: bytes) -> None:
        self.archive = ZipFile(io.BytesIO(data)) if data.startswith(b"PK") else None
        members = self.archive.infolist() if self.archive else []
        self.size = sum(member.file_size for member in members) or len(data)
        self.members = {one.filename.replace("\\", "/").lower(): one for one in members}
        books = (path for path in self.members if posixpath.basename(path) in (XLSX, XLSB))
        self.folder, name = posixpath.split(ODS if ODS in self.members else next(books, ""))
        self.kind = name or None

    def part(self, path: str) -> bytes:
        """A file by its path from the workbook's folder. One that is absent is empty."""
        path = posixpath.normpath(posixpath.join("/", self.folder, path)).lstrip("/")
        member = self.members.get(path.lower())
        return self.archive.read(member) if self.archive and member else b""

    def sheet(self, title: str) -> bytes:
        """The file that holds this sheet."""
        return self.part(ODS if self.kind == ODS else self._paths.get(title, ""))

    def extent(self, title: str) -> tuple[int, int]:
        """How many rows and columns an .xlsx sheet has, up to the farthest that hold anything."""
        rows = columns = 0
        pattern = rb"""\br=["']([A-Za-z]+)([0-9]+)["'][^>]*(?<!/)>"""
        for cell in re.finditer(pattern, self.sheet(title)):
            rows, columns = max(rows, int(cell[2])), max(columns, column_number(cell[1]))
        return rows, columns

    @property
    def tells_merged(self) -> bool:
        """Whether merged cells are read here. Every calamine has those of the other formats."""
        return self.kind in (XLSB, ODS)

    def merged(self, title: str) -> Iterator[Block]:
        """The merged cells of an .xlsb or .ods sheet."""
        if self.kind == XLSB:
            for record in _records(self.sheet(title), _MERGE_RECORD):
                top, bottom, left, right = struct.unpack_from("<4I", record)
                yield Block(range(top, bottom + 1), range(left, right + 1))
        elif self.kind == ODS and b"-spanned" in (content := self.sheet(title)):
            yield from _spans(open_document_cells(content, title))

    def percent_columns(self, title: str, rows: range) -> set[int]:
        """The columns that show a percentage in one of these rows of an .xlsx or .ods sheet."""
        found: set[int] = set()
        if self.kind == ODS and b"percentage" in (content := self.sheet(title)):
            for block, cell in open_document_cells(content, title):
                if block.rows.start >= rows.stop:
                    break
                if block.rows.stop > rows.start and attribute(cell, "value-type") == "percentage":
                    found.update(block.columns)
        elif self.kind == XLSX and (styles := self._percent_styles()):
            for row, column, cell in excel_cells(self.sheet(title)):
                if row >= rows.stop:
                    break
                if row in rows and cell.get("s") in styles and cell.findtext("{*}v"):
                    found.add(column)
        return found

    def _percent_styles(self) -> set[str]:
        """Find the styles that show percentages. A quoted or escaped % sign is only a suffix."""
        styles = fromstring(self.part("styles.xml") or b"<none/>")
        formats = _PERCENT_FORMATS | {
            one.get("numFmtId")
            for one in styles.iterfind("{*}numFmts/*")
            if "%" in re.sub(r'"[^"]*"|[\\_*].', "", one.get("formatCode", ""))
        }
        each = enumerate(styles.iterfind("{*}cellXfs/*"))
        return {str(number) for number, style in each if style.get("numFmtId") in formats}

    @cached_property
    def _paths(self) -> dict[str, str]:
        """Where Excel keeps each sheet, by its title."""
        book = self.part(self.kind or "")
        if self.kind == XLSB:
            links = dict(map(_title_and_link, _records(book, _SHEET_RECORD)))
        else:
            sheets = fromstring(book).iterfind(".//{*}sheet")
            links = {attribute(one, "name"): attribute(one, "id") for one in sheets}
        related = fromstring(self.part(f"_rels/{self.kind}.rels"))
        targets = {one.get("Id"): attribute(one, "Target") for one in related}
        return {title: targets.get(link, "") for title, link in links.items()}


def column_number(letters: bytes) -> int:
    """Convert a column's letters to its number: A is 1, and AA is 27."""
    return sum(26**place * (letter % 32) for place, letter in enumerate(letters[::-1]))


def column_letters(number: int) -> str:
    rest, last = divmod(number - 1, 26)
    return (column_letters(rest) if rest else "") + chr(ord("A") + last)


def excel_cells(sheet: bytes) -> Iterator[tuple[int, int, Element]]:
    """Each cell, with its row and column from 0. One with no stated place follows the last."""
    row = 0
    for _, element in iterparse(io.BytesIO(sheet)):
        if local(element.tag) == "row":
            row, column = int(element.get("r", row + 1)), 0
            for cell in element.iterfind("{*}c"):
                if place := re.fullmatch(r"([A-Za-z]+)([0-9]+)", cell.get("r", "")):
                    row, column = int(place[2]), column_number(place[1].encode())
                else:
                    column += 1
                yield row - 1, column - 1, cell
            element.clear()


def open_document_cells(content: bytes, title: str) -> Iterator[tuple[Block, Element]]:
    """Each cell of a sheet, with the places over which it is repeated."""
    row, inside = 0, False
    for event, element in iterparse(io.BytesIO(content), ("start", "end")):
        kind = local(element.tag)
        if (event, kind) == ("start", "table"):
            row, inside = 0, attribute(element, "name") == title
        elif (event, kind) == ("end", "table-row"):
            rows = range(row, row + int(attribute(element, "number-rows-repeated") or 1))
            column = 0
            for cell in element if inside else ():
                width = int(attribute(cell, "number-columns-repeated") or 1)
                yield Block(rows, range(column, column + width)), cell
                column += width
            row = rows.stop
            element.clear()


def _spans(cells: Iterable[tuple[Block, Element]]) -> list[Block]:
    """The merged cells among those of an .ods sheet.

    pandas states spans that are too long, so each ends at the next cell with a value of its own.
    """
    spans: list[Block] = []
    latest: dict[int, int] = {}  # by column, the place of the last span that begins in it
    for (rows, columns), cell in cells:
        if local(cell.tag) != "table-cell" or not attribute(cell, "value-type"):
            continue
        if spans and (last := spans[-1]).rows.start in rows and columns.start in last.columns:
            spans[-1] = last._replace(columns=range(last.columns.start, columns.start))
        for at in (latest.pop(column) for column in columns if column in latest):
            above = spans[at].rows
            spans[at] = spans[at]._replace(rows=above[: rows.start - above.start])
        height, width = (
            max(1, int(attribute(cell, f"number-{way}-spanned") or 1)) for way in Block._fields
        )
        if height * width > 1:
            across = range(columns.start, columns.start + width)
            spans += (Block(range(row, row + height), across) for row in rows)
            latest[columns.start] = len(spans) - 1
    return spans


def local(name: str) -> str:
    return name.rpartition("}")[2]


def attribute(element: Element, name: str) -> str:
    """An attribute in any namespace."""
    return next((value for key, value in element.items() if local(key) == name), "")


def _records(data: bytes, kind: int) -> Iterator[bytes]:
    """The records of one kind in a file of an .xlsb workbook. Each follows its kind and size."""
    at = 0
    while at < len(data):
        found, at = _short_number(data, at)
        size, at = _short_number(data, at)
        if found == kind:
            yield data[at : at + size]
        at += size


def _short_number(data: bytes, at: int) -> tuple[int, int]:
    """A number of seven bits a byte, whose high bit says that more follow, and where it ends."""
    if data[at] < 0x80:
        return data[at], at + 1
    rest, end = _short_number(data, at + 1)
    return data[at] & 0x7F | rest << 7, end


def _title_and_link(record: bytes) -> tuple[str, str]:
    """Read a sheet's record: two numbers, then link and title, each a length and UTF-16."""
    link_end = 12 + 2 * int.from_bytes(record[8:12], "little")
    title_end = link_end + 4 + 2 * int.from_bytes(record[link_end : link_end + 4], "little")
    title, link = record[link_end + 4 : title_end], record[12:link_end]
    return title.decode("utf-16-le"), link.decode("utf-16-le")
