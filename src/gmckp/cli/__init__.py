"""The `gmckp` command."""

import gc
import sys


def main() -> None:
    from gmckp.cli.streams import OutputError, guard_streams

    guard_streams()  # before an import can open a file

    from gmckp.cli.app import app
    from gmckp.cli.command import BAD_INPUT, CLOSED_PIPE, complain
    from gmckp.formats.files.source import why

    gc.freeze()  # the modules live to the end, and collecting among them is a tenth of a short run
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
