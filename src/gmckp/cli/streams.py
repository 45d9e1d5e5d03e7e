"""Standard streams that are closed or full. Lost output is an error; a lost message is not."""

import os
import sys
from collections.abc import Callable
from typing import Any, TextIO


class OutputError(Exception):
    """Standard output failed. Typer and Rich would each treat an OSError in a way of their own."""

    def __init__(self, cause: OSError) -> None:
        super().__init__(cause)
        self.cause = cause


class Guarded:
    """A stream that leads nowhere once it has failed, so that the flush at exit succeeds."""

    def __init__(self, stream: TextIO, essential: bool) -> None:
        self.stream, self.essential = stream, essential

    def __getattr__(self, name: str) -> Any:
        return getattr(self.stream, name)

    def write(self, text: str) -> int:
        self._attempt(lambda: self.stream.write(text))
        return len(text)

    def flush(self) -> None:
        self._attempt(self.stream.flush)

    def _attempt(self, action: Callable[[], object]) -> None:
        try:
            action()
        except OSError as error:
            with open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), self.stream.fileno())
            if self.essential:
                raise OutputError(error) from None


def guard_streams() -> None:
    stdin = sys.stdin or _unusable("r")
    stdout, stderr = sys.stdout or _unusable("w"), sys.stderr or _unusable("w")
    vars(sys).update(
        stdin=stdin, stdout=Guarded(stdout, essential=True), stderr=Guarded(stderr, essential=False)
    )


def _unusable(mode: str) -> Any:
    """In place of a closed stream, one that fails when used, being open the wrong way round.

    It takes the lowest free descriptor, the closed one, which a saved file would otherwise get.
    """
    descriptor = os.open(os.devnull, os.O_WRONLY if mode == "r" else os.O_RDONLY)
    os.set_inheritable(descriptor, True)
    return open(descriptor, mode, encoding="utf-8", errors="backslashreplace", closefd=False)
