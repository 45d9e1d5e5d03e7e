"""A large file's rows, split by pyarrow where it must find the same cells as the csv module.

That is so if every row is whole and on one line, and quotes only enclose cells. Any other file is
left to the csv module, and so is every message.
"""

import csv
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np

from gmckp.formats.tables.packed import Packed

LEAST_LETTERS = 2**22  # a smaller file is read in about the time that pyarrow takes to import
BLOCK = 2**17  # letters that are checked at a time, and so the longest line
BATCH = 128  # blocks that pyarrow is given at a time, so that the file is never copied whole
CHUNK = 2**20  # bytes that a thread splits at a time
_QUOTE, _NEWLINE, _SPACE = b'"\n '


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
    options = (
        pyarrow.csv.ReadOptions(column_names=titles, block_size=CHUNK),
        pyarrow.csv.ParseOptions(delimiter=delimiter),
        pyarrow.csv.ConvertOptions(
            check_utf8=False, column_types=dict.fromkeys(kept, "string"), include_columns=kept
        ),
    )
    blocks, parts = _blocks(text, start), []
    try:
        while batch := list(islice(blocks, BATCH)):
            if not all(_is_regular(block, delimiter) for block in batch):
                return None
            parts.append(pyarrow.csv.read_csv(_as_file(batch), *options))
    except (pyarrow.ArrowException, UnicodeError):  # a ragged row, or half of a surrogate pair
        return None
    table = pyarrow.concat_tables(parts)
    columns = [Packed(cells) for cells in table.columns]
    filled = np.zeros(table.num_rows, bool)
    for at, column in enumerate(columns):
        initials = column.initials()
        if (initials == _SPACE).any():
            if text.find('"', start) >= 0:
                return None  # the csv module skips such spaces only outside quotes
            columns[at] = column.left_trimmed()
            initials = columns[at].initials()
        filled |= (initials > _SPACE) & (initials < 128)
    # A row with no sign of content in these columns may be a blank one, which is no item.
    return columns if table.num_rows and filled.all() else None


def _as_file(blocks: list[bytes]) -> Any:
    """In Arrow's own memory, since its threads may let go of it after Python has begun to exit."""
    import pyarrow

    buffer = pyarrow.allocate_buffer(1 + sum(map(len, blocks)))
    writer = pyarrow.FixedSizeBufferWriter(buffer)
    for block in (b"\n", *blocks):  # at the very start, Arrow would drop a byte-order mark
        writer.write(block)
    return pyarrow.BufferReader(buffer)


def _blocks(text: str, start: int) -> Iterator[bytes]:
    """Whole lines. A block lacks its newline if it may hold a cell too long for the csv module."""
    most = min(BLOCK, csv.field_size_limit())
    while len(text) - start > most:
        end = text.rfind("\n", start, start + most) + 1 or start + most
        yield text[start:end].encode()
        start = end
    yield text[start:].encode() + b"\n"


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
