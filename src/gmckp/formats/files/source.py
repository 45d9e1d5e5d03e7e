"""A file's bytes and its text: standard input, gzip and encodings are dealt with here alone."""

import codecs
import gzip
import io
import os
import re
import sys
import zlib
from pathlib import Path
from typing import Any, NamedTuple

from gmckp.errors import InputError, printable, quoted, warn

MAX_UNPACKED = 2 * 2**30  # bytes, for a gzip file, a workbook or a Parquet file
STANDARD_INPUT = "standard input"  # the name of "-"
FORMATS = (
    "gmckp reads tables (CSV with commas, semicolons, tabs or bars; Excel; OpenDocument; Parquet), "
    "its own JSON, MPS, LP, and the benchmark files of knapsacks with groups, budgets or conflicts"
)
_GZIP = b"\x1f\x8b"
_TIGHTEST_PACKING = 1100  # deflate shrinks nothing by more than this factor
_PIECE_BYTES = 2**24  # unpacked at a time
_HEAD_BYTES = 4096  # enough to tell UTF-16 and binary files by
_SAMPLE_BYTES, _SAMPLE_LINES = 2**22, 2000  # from which a code page is guessed
_NOT_IN_CP1252 = rb"[\x81\x8d\x8f\x90\x9d]"
_CODE_PAGES = [f"cp{n}" for n in (*range(1250, 1259), 850, 874, 932, 949, 950)] + ["gb18030"]
_BYTE_ORDER_MARKS = [  # UTF-32's little-endian mark begins with UTF-16's, so it goes first
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]


class Source(NamedTuple):
    name: str
    data: bytes

    @property
    def suffix(self) -> str:
        return Path(self.name.lower().removesuffix(".gz")).suffix


def load(source: Any) -> Source:
    """The unpacked bytes of a path, an open file, or "-" for standard input."""
    if isinstance(source, str) and source == "-":
        name = STANDARD_INPUT
        data = _contents(name, getattr(sys.stdin, "buffer", sys.stdin))
    elif hasattr(source, "read"):
        name = printable(str(getattr(source, "name", "the file")))
        data = _contents(name, source)
    else:
        name = printable(os.fspath(source))
        try:
            data = Path(source).read_bytes()
        except (OSError, ValueError) as error:
            hint = "; a folder of Parquet files needs a cluster (--workers)" * os.path.isdir(source)
            raise InputError(f"{name}: cannot be read: {why(error)}{hint}") from None
    if isinstance(data, str):
        data = data.encode("utf-8-sig", "replace")
    if data.startswith(_GZIP):
        data = _gunzip(name, data)
    return Source(name, data)


def _contents(name: str, file: Any) -> Any:
    if file is None:
        raise InputError(f"{name}: cannot be read: it is closed")
    try:
        return file.read()
    except (OSError, ValueError) as error:
        raise InputError(f"{name}: cannot be read: {why(error)}") from None


def why(error: BaseException) -> str:
    return printable(" ".join((getattr(error, "strerror", None) or str(error)).split()))


def too_large(name: str) -> InputError:
    return InputError(f"{name}: unpacks to more than the limit of {MAX_UNPACKED:,} bytes")


def _gunzip(name: str, data: bytes) -> bytes:
    # The last four bytes state the size, which refuses most at once; they can lie, so count too.
    try:
        with gzip.open(io.BytesIO(data)) as file:
            pieces, size = [], 0
            stated = int.from_bytes(data[-4:], "little")
            if MAX_UNPACKED < stated <= _TIGHTEST_PACKING * len(data):
                raise InputError(f"{too_large(name)}, or is cut off")
            while piece := file.read(_PIECE_BYTES):
                pieces.append(piece)
                if (size := size + len(piece)) > MAX_UNPACKED:
                    raise too_large(name)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{name}: the gzip file is cut off or damaged: {why(error)}") from None
    return b"".join(pieces)


def decode(source: Source, encoding: str | None) -> str:
    """The text, with every line end as a newline."""
    name, data = source
    if encoding and not isinstance(encoding, str):
        raise InputError(f'encoding must be a name such as "cp1252", not {encoding!r:.60}')
    try:
        text = data.decode(encoding) if encoding else _decoded(source)
    except LookupError:
        raise InputError(f"encoding: there is no text encoding {quoted(encoding)}") from None
    except UnicodeError as error:
        raise InputError(
            f"{name}: the text is cut off or damaged ({error}); if not, name its --encoding"
        ) from None
    if (nul := text.find("\0")) >= 0:
        line = text.count("\n", 0, nul) + 1
        raise InputError(f"{_binary(name)}\nIf it is text, remove the NUL on line {line}")
    text = text.lstrip("\ufeff").removesuffix("\x1a")  # DOS ended a file with Ctrl-Z
    if not text or text.isspace():
        raise InputError(f"{name}: the file is empty")
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _decoded(source: Source) -> str:
    encoding = _encoding_of(source)
    try:
        return source.data.decode(encoding)
    except UnicodeDecodeError as error:
        cut_off = (
            error.reason == "unexpected end of data" and not source.data[: error.start].isascii()
        )
        if encoding != "utf-8" or cut_off:
            raise
    text = source.data.decode("utf-8", "replace")
    damaged = text.count("\ufffd")
    # In a code page, few bytes outside ASCII happen to make valid UTF-8.
    if len(re.findall(r"[^\0-\x7f]", text)) < 4 * damaged:
        return source.data.decode(_code_page(source))
    warn(f"{source.name}: {damaged} bytes are not UTF-8, as the rest is, and are shown as \ufffd")
    return text


def _encoding_of(source: Source) -> str:
    data = source.data
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:_HEAD_BYTES]
    # In UTF-16 every other byte of a digit or a Latin letter is 0.
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) // 8 and 4 * min(even, odd) < max(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    controls = len(re.findall(rb"[\x00-\x08\x0e-\x1a]", head))
    if controls > len(head) // 20:
        raise _binary(source.name)
    return "utf-8"


def _code_page(source: Source) -> str:
    """Guess the code page, with a warning. It only changes how letters outside ASCII are shown."""
    from charset_normalizer import from_bytes

    lines = [line for line in source.data[:_SAMPLE_BYTES].splitlines() if not line.isascii()]
    sample = b"\n".join(lines[:_SAMPLE_LINES])
    # Western text has its accents one or two at a time, which is too little for statistics.
    in_runs = sum(map(len, re.findall(rb"[\x80-\xff]{3,}", sample)))
    western = 4 * in_runs <= len(re.findall(rb"[\x80-\xff]", sample))
    if western and not re.search(_NOT_IN_CP1252, source.data):
        encoding = "cp1252"
    elif (best := from_bytes(sample, cp_isolation=_CODE_PAGES).best()) is not None:
        encoding = best.encoding
    else:
        encoding = "latin-1"
    warn(f"{source.name}: not UTF-8, so read as {encoding}; if names look wrong, give --encoding")
    return encoding


def _binary(name: str) -> InputError:
    return foreign(name, "a binary file")


def foreign(name: str, what: str) -> InputError:
    return InputError(f"{name}: this is {what} in none of the known formats\n{FORMATS}")
