"""CSV and its kin. Only the columns asked for are kept, and rows are read again when needed."""

import csv
import io
import re
from collections import deque
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice
from operator import itemgetter
from typing import Any, NamedTuple

from gmckp.errors import InputError, plural, quoted, warn
from gmckp.formats.files.saving import unguarded
from gmckp.formats.files.source import foreign
from gmckp.formats.tables import bulk, sniff
from gmckp.formats.tables.table import (
    FEWEST_TITLES,
    HEADER_ROWS,
    Cells,
    Table,
    find_header,
    header_score,
    is_blank,
    is_titles,
)
from gmckp.formats.tables.tabs import requote

DELIMITERS = ",;\t|"
BATCH_ROWS = 512  # few enough to stay in the cache and out of the garbage collector
BLOCK_LETTERS = 2**16  # split into lines at a time
_SECTION = r"\[?[A-Z][A-Z_ ]*\]?"  # a line that names one of a file's several tables
# An apostrophe that may begin a cell, before a formula. It is first, so the search skips to it.
_GUARD = re.compile(r"'(?<!\w')(?:\s*[-+=@]|\t)")


class Head(NamedTuple):
    """The first rows under one delimiter that are not blank, and the line on which each ends."""

    rows: list[list[str]]
    ends: list[int]


class Delimited(Table):
    def __init__(self, name: str, text: str, wanted: Collection[str], headed: bool = True) -> None:
        self.name = name
        declared, tabbed = re.match(r'"?sep=([^\n"])"?\n', text), requote(text)
        marks, skipped = (declared[1], 1) if declared else (DELIMITERS, 0)
        texts = {mark: tabbed.text if mark == "\t" else text for mark in marks}
        self.heads = {mark: _head(texts[mark], mark, skipped) for mark in marks}
        self.wanted, self.headed = wanted, headed
        if headed:
            found = {mark: _header(head, wanted) for mark, head in self.heads.items()}
            self.delimiter = max(marks, key=lambda mark: header_score(found[mark][0], wanted))
            titles, self.header_end = found[self.delimiter]
        else:
            self.delimiter, self.header_end = self._plain_delimiter(), skipped
            titles = sniff.numbered(sniff.usual_width(self.heads[self.delimiter].rows))
        self.text = texts[self.delimiter]
        if self.delimiter == "\t" and tabbed.doubtful is not None:
            warn(
                f"{name}, line {tabbed.doubtful}: a quoted cell holds tabs and runs over lines; "
                "if those are rows, remove the quote"
            )
        self.header, self.width = [title.strip() for title in titles], len(titles)
        while self.header and not self.header[-1]:
            self.header.pop()
        self.warned = False
        rows, ends = self.heads[self.delimiter]
        above = [row for row, end in zip(rows, ends, strict=True) if end < self.header_end]
        if headed:
            sniff.doubt_numbers(f"{name}, line {self.header_end}", self.header, above, wanted)
        if above and re.fullmatch(_SECTION, above[-1][0]) and is_blank(above[-1][1:]):
            self._end_at_next_section()

    def header_hint(self) -> str | None:
        rows, ends = self.heads[self.delimiter]
        body = [row for row, end in zip(rows, ends, strict=True) if end > self.header_end]
        if not self.headed:
            if sniff.is_tabular(self.header, body):
                return f"with no header, the columns are numbered from 1 to {self.width}"
            raise foreign(self.name, "text")
        if self.header and not sniff.first_row_hint("", self.header):
            has_title = len(self.header) > 1 and header_score(self.header, self.wanted)[0]
            begins_well = all(sniff.is_item(row, len(self.header)) for row in body[:1])
            if (has_title and begins_well) or sniff.is_tabular(self.header, body):
                return None
        rows, ends = self.heads[self._plain_delimiter()]
        width = sniff.usual_width(rows)
        first = next((index for index, row in enumerate(rows) if len(row) == width), None)
        if first is not None:
            hint = sniff.first_row_hint(f"line {ends[first]}", rows[first])
            if hint and sniff.is_tabular(rows[first], rows[first + 1 :]):
                return hint
        raise foreign(self.name, "text")

    def _plain_delimiter(self) -> str:
        return sniff.likeliest_delimiter({mark: head.rows for mark, head in self.heads.items()})

    def _end_at_next_section(self) -> None:
        """End the table where a section with other titles begins, in a file of named sections."""
        mark = re.escape(self.delimiter)
        heading = re.compile(rf'(?m)^"?({_SECTION})"?[{mark} ]*\n(?=\s*+(.+))')
        for found in heading.finditer(self.text, self._body_start()):
            titles = [title.strip('" ') for title in found[2].split(self.delimiter)]
            if is_titles(titles) and header_score(titles, self.wanted)[0] < FEWEST_TITLES:
                self.text = self.text[: found.start()]
                line = self.text.count("\n") + 1
                warn(
                    f"{self.name}, line {line}: another table, {quoted(found[1])}, starts here; "
                    "only the rows above it are read"
                )
                return

    def columns(self, indices: Sequence[int]) -> list[Cells]:
        guarded = _GUARD.search(self.text) is not None
        if len(self.text) >= bulk.LEAST_LETTERS and self.delimiter in DELIMITERS and not guarded:
            start = self._body_start()
            if packed := bulk.packed_columns(self.text, start, self.delimiter, self.width, indices):
                return [*packed]
        pieces: list[list[str]] = [[] for _ in indices]
        reader, done = self._body(), 0
        try:
            while batch := list(islice(reader, BATCH_ROWS)):
                even = set(map(len, batch)) == {self.width}
                # A row with something in one cell is not blank, which spares a look at the rest.
                if not (even and all(map(str.strip, map(itemgetter(indices[0]), batch)))):
                    batch = self._tidy(batch, done)
                for piece, index in zip(pieces, indices, strict=True):
                    cells = map(itemgetter(index), batch)
                    piece.append(
                        "\0".join(map(unguarded, cells) if guarded else cells) + "\0" * bool(batch)
                    )
                done += len(batch)
        except csv.Error:
            deque(self._records(), 0)  # reads up to the error again, and names its line
        return ["".join(piece) for piece in pieces]

    def rows(self, indices: Sequence[int]) -> list[list[Any]]:
        wanted = set(indices)
        records = enumerate(islice(self._records(), max(wanted, default=-1) + 1))
        found = (self._padded(row) for index, (_, row) in records if index in wanted)
        return [list(map(unguarded, row)) for row in found]

    def row_name(self, row: int) -> str:
        return f"line {next(islice(self._records(), row, None))[0]}"

    def _body_start(self) -> int:
        return sum(map(len, islice(_lines(self.text), self.header_end)))

    def _body(self) -> Any:
        """A reader of the rows below the header, strict so that an open quote is an error."""
        lines = islice(_lines(self.text), self.header_end, None)
        return csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True, strict=True)

    def _records(self) -> Iterator[tuple[int, list[str]]]:
        """The rows that are not blank, each with the line on which it begins."""
        reader, line = self._body(), self.header_end + 1
        try:
            for row in reader:
                if "".join(row).strip():
                    yield line, row
                line = self.header_end + reader.line_num + 1
        except csv.Error as error:
            cause = (
                "a quote is not closed, or the file is cut off" if "end" in str(error) else error
            )
            raise InputError(f"{self.name}, line {line}: {cause}") from None

    def _tidy(self, batch: list[list[str]], done: int) -> list[list[str]]:
        """The rows that are not blank, padded to the header's width."""
        rows = [row for row in batch if "".join(row).strip()]
        for index, row in enumerate(rows):
            if len(row) < len(self.header):
                self._short_row(done + index, row)
            elif "".join(row[self.width :]).strip():
                raise InputError(
                    f"{self.name}, {self.row_name(done + index)}: {len(row)} cells "
                    f"{self._against(self.width)}; quote any cell that holds {self.delimiter!r}"
                )
        return [self._padded(row) for row in rows]

    def _short_row(self, index: int, row: list[str]) -> None:
        """Warn once of a short row, whose empty cells may be left off; refuse a cut-off one."""
        if self.warned:
            return
        cause = f"{plural(len(row), 'cell')} {self._against(len(self.header))}"
        if self.text.endswith(row[-1]) and not self.text.endswith("\n"):
            last = self.text[self.text.rfind("\n") + 1 :]
            if next(csv.reader([last], delimiter=self.delimiter)) == row:
                raise InputError(f"{self.name}, {self.row_name(index)}: {cause}; is it cut off?")
        warn(f"{self.name}, {self.row_name(index)}: {cause}; the last ones are taken as empty")
        self.warned = True

    def _against(self, width: int) -> str:
        return f"under a header of {width}" if self.headed else f"where most rows have {width}"

    def _padded(self, row: list[str]) -> list[str]:
        return row + [""] * (self.width - len(row))


def _lines(text: str) -> Iterator[str]:
    """The lines, a block at a time, since one buffer would take four bytes a letter."""

    def blocks() -> Iterator[str]:
        first = 0
        while first < len(text):
            end = text.find("\n", first + BLOCK_LETTERS) + 1 or len(text)
            yield text[first:end]
            first = end

    return chain.from_iterable(map(io.StringIO, blocks()))


def _head(text: str, delimiter: str, skipped: int) -> Head:
    reader = csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=True)
    head = Head([], [])
    with suppress(csv.Error):  # if this is the delimiter, the body's reader will say where
        for row in islice(reader, skipped, HEADER_ROWS):
            if "".join(row).strip():
                head.rows.append(list(map(unguarded, row)))
                head.ends.append(reader.line_num)
    return head


def _header(head: Head, wanted: Collection[str]) -> tuple[list[str], int]:
    """The titles, and the line on which they end."""
    index = find_header([[], *head.rows], wanted) - 1  # the empty row stands for no header
    return ([], 0) if index < 0 else (head.rows[index], head.ends[index])
