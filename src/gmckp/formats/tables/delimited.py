"""CSV and its kin. Only the columns asked for are kept, and rows are read again when needed."""

import csv
import io
import re
from collections import deque
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice
from operator import itemgetter
from typing import Any

from gmckp.errors import InputError
from gmckp.formats.files.source import warn
from gmckp.formats.tables.table import HEADER_ROWS, Cells, Table, find_header, header_score
from gmckp.formats.tables.tabs import requote

DELIMITERS = ",;\t|"
BATCH = 512  # rows at a time: few enough to stay in the cache and out of the garbage collector


class Delimited(Table):
    def __init__(self, name: str, text: str, wanted: Collection[str]) -> None:
        self.name = name
        declared, tabbed = re.match(r'"?sep=([^\n"])"?\n', text), requote(text)
        marks = declared[1] if declared else DELIMITERS
        texts = {mark: tabbed.text if mark == "\t" else text for mark in marks}
        heads = [_head(texts[mark], mark, wanted) for mark in marks]
        self.delimiter, titles, self.header_end = max(
            heads, key=lambda h: header_score(h[1], wanted)
        )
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

    def columns(self, indices: Sequence[int]) -> list[Cells]:
        pieces: list[list[str]] = [[] for _ in indices]
        reader, done = self._body(), 0
        try:
            while batch := list(islice(reader, BATCH)):
                even = set(map(len, batch)) == {self.width}
                if not (even and all(map(str.strip, map(itemgetter(indices[0]), batch)))):
                    batch = self._tidy(batch, done)
                for piece, index in zip(pieces, indices, strict=True):
                    piece.append("\0".join(map(itemgetter(index), batch)) + "\0" * bool(batch))
                done += len(batch)
        except csv.Error:
            deque(self._records(), 0)  # reads up to the fault again, and names its line
        return ["".join(piece) for piece in pieces]

    def rows(self, indices: Sequence[int]) -> list[list[Any]]:
        wanted = set(indices)
        records = enumerate(islice(self._records(), max(wanted, default=-1) + 1))
        return [self._padded(row) for index, (_, row) in records if index in wanted]

    def row_name(self, row: int) -> str:
        return f"line {next(islice(self._records(), row, None))[0]}"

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
                    f"{self.name}, {self.row_name(done + index)}: {len(row)} cells under a header "
                    f"of {self.width}; quote any cell that holds {self.delimiter!r}"
                )
        return [self._padded(row) for row in rows]

    def _short_row(self, index: int, row: list[str]) -> None:
        """Some programs leave off empty cells at the end of a row, so this may be harmless."""
        cause = f"{len(row)} cells under a header of {len(self.header)}"
        if self.text.endswith(row[-1]) and not self.text.endswith("\n"):
            last = self.text[self.text.rfind("\n") + 1 :]
            if not self.warned and next(csv.reader([last], delimiter=self.delimiter)) == row:
                raise InputError(f"{self.name}, {self.row_name(index)}: {cause}; is it cut off?")
        if not self.warned:
            warn(f"{self.name}, {self.row_name(index)}: {cause}; the last ones are taken as empty")
            self.warned = True

    def _padded(self, row: list[str]) -> list[str]:
        return row + [""] * (self.width - len(row))


def _lines(text: str) -> Iterator[str]:
    """The lines, a block at a time, since one buffer would take four bytes a letter."""

    def blocks() -> Iterator[str]:
        first = 0
        while first < len(text):
            end = text.find("\n", first + (1 << 16)) + 1 or len(text)
            yield text[first:end]
            first = end

    return chain.from_iterable(map(io.StringIO, blocks()))


def _head(text: str, delimiter: str, wanted: Collection[str]) -> tuple[str, list[str], int]:
    """The delimiter, the header that it would give, and the line on which that ends."""
    reader = csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=True)
    rows: list[tuple[list[str], int]] = [([], 0)]
    with suppress(csv.Error):  # if this is the delimiter, the body's reader will say where
        rows.extend((row, reader.line_num) for row in islice(reader, HEADER_ROWS))
    return delimiter, *rows[find_header([row for row, _ in rows], wanted)]
