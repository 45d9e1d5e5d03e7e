"""Saving files, whole or not at all, and CSV in which text stays text in a spreadsheet."""

import csv
import io
import os
import re
import shutil
import signal
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any, BinaryIO

from gmckp.errors import InputError, printable
from gmckp.formats.files.source import why
from gmckp.numbers.exact import text

_FORMULA = re.compile(r"\s*[=@]|[\t\r]|\s*[-+](?![$£€]?[0-9.,]*(?:[eE][-+]?[0-9]+)?\s?[$£€%]?$)")
_ENDINGS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
_drafts: set[Path] = set()  # those being written


def save(path: str | os.PathLike[str], content: str | bytes | Iterable[str]) -> None:
    with saving(path) as file:
        for piece in [content] if isinstance(content, str | bytes) else content:
            file.write(encoded(piece) if isinstance(piece, str) else piece)


def encoded(content: str) -> bytes:
    """Encode as UTF-8, and spell out any half of a surrogate pair, which it cannot hold."""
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
        with _draft_beside(target) as draft:
            with draft.open("wb") as file:
                yield file
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"{printable(str(path))}: cannot be written: {why(error)}") from None


@contextmanager
def _draft_beside(target: Path) -> Iterator[Path]:
    """The name of a hidden file that is removed afterwards, even if a signal ends the process.

    A signal that the program handles or ignores is left to it. Only the main thread can catch one.
    """
    draft = target.with_name(f".{os.urandom(8).hex()}.tmp")
    endings = _ENDINGS if threading.current_thread() is threading.main_thread() else []
    caught = [number for number in endings if signal.getsignal(number) is signal.SIG_DFL]
    try:
        _drafts.add(draft)
        for number in caught:
            signal.signal(number, _end_without_drafts)
        yield draft
    finally:
        try:
            draft.unlink(missing_ok=True)
        finally:
            _drafts.discard(draft)
            for number in caught:
                signal.signal(number, signal.SIG_DFL)


def _end_without_drafts(number: int, _: object) -> None:
    """Remove the drafts, and let the signal end the process as it would have."""
    for draft in list(_drafts):
        with suppress(OSError):
            draft.unlink()
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)
    os._exit(128 + number)  # a container's first process outlives a signal that it does not handle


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
    """Write one cell. An apostrophe stops a spreadsheet from running text as a formula."""
    if type(value) in (int, float, Decimal, Fraction):
        return text(value)
    shown = "" if value is None else str(value).replace("\0", "\\x00")
    return "'" + shown if _FORMULA.match(shown.lstrip("'")) else shown


def unguarded(cell: str) -> str:
    """A cell of a CSV file, without the apostrophe that `csv_text` puts before a formula."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell.lstrip("'")) else cell
