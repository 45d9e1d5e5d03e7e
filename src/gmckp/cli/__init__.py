"""The `gmckp` command."""

import sys


def main() -> None:
    from .streams import OutputError, guard_streams

    guard_streams()  # before an import can open a file

    from ..formats.source import why
    from .app import app
    from .command import BAD_INPUT, CLOSED_PIPE, complain

    try:
        try:
            app(prog_name="gmckp")
        finally:
            sys.stdout.flush()
    except OutputError as error:
        if isinstance(error.cause, BrokenPipeError):  # the reader has all it wants, as `head` does
            sys.exit(CLOSED_PIPE)
        complain("error", f"standard output: cannot be written: {why(error.cause)}")
        sys.exit(BAD_INPUT)
