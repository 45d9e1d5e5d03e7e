"""A large file's rows, split by pyarrow where it must find the same cells as the csv module.

That is so if every row is whole and on one line, and quotes only enclose cells. Any other file is
left to the csv module, and so is every message.
"""

import csv
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from gmckp.formats.tables.chunks import LAST_ASCII, SPACE, in_threads
from gmckp.formats.tables.packed import Packed

LEAST_LETTERS = 2**22  # a smaller file is read in about the time that pyarrow takes to import
BLOCK = 2**17  # letters that are checked at a time, and so the longest line
BATCH = 32  # blocks that a thread splits at a time, so that the file is never copied whole
_MOST_BYTES = 4 * BLOCK * BATCH + 2  # of a batch, which Arrow then takes in one piece
_QUOTE, _NEWLINE = b'"\n'


class _IrregularError(Exception):
    """The csv module might find other rows or cells."""


def packed_columns(
    text: str, start: int, delimiter: str, width: int, indices: Sequence[int]
) -> list[Packed] | None:
    """These columns of the rows from `start` on; or None, if the rows must be read one by one."""
    try:
        import pyarrow.csv
    except ImportError:
        return None
    titles = list(map(str, range(width)))
    kept = [titles[index] for index in indices]
    is_quoted = text.find('"', start) >= 0
    options = (
        pyarrow.csv.ReadOptions(column_names=titles, block_size=_MOST_BYTES, use_threads=False),
        pyarrow.csv.ParseOptions(delimiter=delimiter, quote_char=is_quoted and '"'),
        pyarrow.csv.ConvertOptions(
            check_utf8=False, column_types=dict.fromkeys(kept, "string"), include_columns=kept
        ),
    )

    def split(batch: list[slice]) -> Any:
        blocks = [text[lines].encode() for lines in batch]
        blocks[-1] += b"\n" * (batch[-1].stop == len(text))
        if not all(_is_regular(block, delimiter) for block in blocks):
            raise _IrregularError
        return _trimmed(pyarrow.csv.read_csv(_as_file(blocks), *options), is_quoted)

    spans = list(_blocks(text, start))
    batches = [spans[first : first + BATCH] for first in range(0, len(spans), BATCH)]
    try:
        tables = list(in_threads(split, batches))
    except (_IrregularError, pyarrow.ArrowException, UnicodeError):
        return None  # the last two are for a ragged row, and for half of a surrogate pair
    table = pyarrow.concat_tables(tables)
    return list(map(Packed, table.columns)) if table.num_rows else None


def _trimmed(table: Any, is_quoted: bool) -> Any:
    """Return the table without the spaces that begin cells."""
    import pyarrow.compute

    if not table.num_rows:
        return table
    filled = np.zeros(table.num_rows, bool)
    for at, cells in enumerate(table.columns):
        column = Packed(cells)
        if filled.all() and not any(SPACE in chunk.data for chunk in column.chunks):
            continue
        initials = column.initials()
        if (initials == SPACE).any():
            if is_quoted:
                raise _IrregularError  # the csv module skips such spaces only outside quotes
            trimmed = pyarrow.compute.ascii_ltrim(cells, " ")
            table = table.set_column(at, table.field(at), trimmed)
            initials = Packed(trimmed).initials()
        filled |= (initials > SPACE) & (initials <= LAST_ASCII)
    if not filled.all():
        raise _IrregularError  # a row with no sign of content in these columns may be a blank one
    return table


def _as_file(blocks: list[bytes]) -> Any:
    """Copy the blocks to Arrow's own memory, which its threads may free while Python exits."""
    import pyarrow

    buffer = pyarrow.allocate_buffer(1 + sum(map(len, blocks)))
    writer = pyarrow.FixedSizeBufferWriter(buffer)
    for block in (b"\n", *blocks):  # at the very start, Arrow would drop a byte-order mark
        writer.write(block)
    return pyarrow.BufferReader(buffer)


def _blocks(text: str, start: int) -> Iterator[slice]:
    """Yield blocks of whole lines. One lacks its newline if a cell may be too long for `csv`."""
    most = min(BLOCK, csv.field_size_limit())
    while len(text) - start > most:
        end = text.rfind("\n", start, start + most) + 1 or start + most
        yield slice(start, end)
        start = end
    yield slice(start, len(text))


def _is_regular(block: bytes, delimiter: str) -> bool:
    return block.endswith(b"\n") and (b'"' not in block or _well_quoted(block, delimiter))


def _well_quoted(lines: bytes, delimiter: str) -> bool:
    """Whether each quote opens a cell, closes it on the same line, or is doubled within it."""
    data = np.frombuffer(lines, np.uint8)
    quotes = np.flatnonzero(data == _QUOTE)
    if (quotes.searchsorted(np.flatnonzero(data == _NEWLINE)) & 1).any():
        return False
    quotes[::2] -= 1  # before the first byte comes the last, which is a newline too
    quotes[1::2] += 1
    outside = data[quotes]
    return bool(((outside == ord(delimiter)) | (outside == _NEWLINE) | (outside == _QUOTE)).all())
