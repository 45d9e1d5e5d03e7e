"""Files are saved whole or not at all, and a user's text stays text in a spreadsheet."""

import csv
import io
import os
import re
import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any, BinaryIO

from gmckp.errors import InputError, printable
from gmckp.formats.files.source import why
from gmckp.numbers.exact import text

_FORMULA = re.compile(r"\s*[=@]|[\t\r]|\s*[-+](?![$£€]?[0-9.,]*(?:[eE][-+]?[0-9]+)?\s?[$£€%]?$)")


def save(path: str | os.PathLike[str], content: str | bytes | Iterable[str]) -> None:
    with saving(path) as file:
        for piece in [content] if isinstance(content, str | bytes) else content:
            file.write(encoded(piece) if isinstance(piece, str) else piece)


def encoded(content: str) -> bytes:
    """In UTF-8, which cannot hold half of a surrogate pair: that is spelled out."""
    return content.encode("utf-8", "backslashreplace")


@contextmanager
def saving(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Write beside the target and then rename, so that a failure leaves the old file as it was."""
    try:
        if Path(path).exists() and not Path(path).is_file():  # a pipe or a device
            with Path(path).open("wb") as file:
                yield file
            return
        target = Path(path).resolve()
        draft = target.with_name(f".{os.urandom(8).hex()}.tmp")
        try:
            with draft.open("wb") as file:
                yield file
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"{printable(str(path))}: cannot be written: {why(error)}") from None


def check_folder(path: str | os.PathLike[str]) -> None:
    """Refuse a bad name before any time is spent on solving."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file to write, not {path!r:.60}")
    if not os.path.isdir(Path(path).parent):
        raise InputError(f"{printable(str(path))}: cannot be written: there is no such folder")


def csv_text(rows: Iterable[Sequence[Any]], delimiter: str = ",") -> str:
    buffer = io.StringIO()
    writer = csv.writer(buffer, delimiter=delimiter)
    writer.writerows(map(_cell, row) for row in rows)
    return buffer.getvalue()


def _cell(value: Any) -> str:
    """An apostrophe stops a spreadsheet from running text as a formula."""
    if type(value) in (int, float, Decimal, Fraction):
        return text(value)
    shown = "" if value is None else str(value).replace("\0", "\\x00")
    return "'" + shown if _FORMULA.match(shown) else shown
