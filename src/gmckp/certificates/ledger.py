"""An estimate of the memory that a proof holds, which is kept within the memory limit."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from gmckp.certificates.core import Core
from gmckp.engines.common.limits import Watch


class Bytes(NamedTuple):
    """What something takes for each variable, each row and each entry."""

    variable: int
    row: int
    entry: int

    def of(self, variables: int, rows: int, entries: int) -> int:
        return self.variable * variables + self.row * rows + self.entry * entries

    def of_core(self, core: Core) -> int:
        rows = core.all_rows()
        return self.of(len(core.variables), len(rows), sum(len(row.places) for row in rows))


STATEMENT = Bytes(1400, 1100, 200)  # with the first core, its parts and its cuts
CORE = Bytes(250, 500, 120)  # with its guide
BOX_BYTES = 16  # a variable
NODE_GROWTH = 3  # what relaxing a node can take, as a multiple of its memory
LEFT_OVER = 32 * 2**20  # bytes that the search has freed, but that Python's objects cannot reuse


class Ledger:
    def __init__(self, watch: Watch) -> None:
        self.watch, self.held = watch, min(LEFT_OVER, 3 * watch.options.memory_limit // 4)

    def admit(self, size: int) -> None:
        """Raise Stopped if there is no room for so many more bytes."""
        self.watch.admit_root(self.held + size)

    def hold_statement(self, variables: int, rows: int, entries: int) -> None:
        self.admit(size := STATEMENT.of(variables, rows, entries))
        self.held += size

    @contextmanager
    def holding(self, size: int) -> Iterator[None]:
        self.admit(size)
        self.held += size
        yield
        self.held -= size
