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


class Ledger:
    def __init__(self, watch: Watch) -> None:
        self.watch, self.held = watch, 0

    def admit_statement(self, variables: int, rows: int, entries: int) -> None:
        self._add(STATEMENT.of(variables, rows, entries))

    @contextmanager
    def holding(self, size: int) -> Iterator[None]:
        """Raises Stopped if there is no room for so many more bytes."""
        self._add(size)
        yield
        self.held -= size

    def _add(self, size: int) -> None:
        self.watch.admit_root(self.held + size)
        self.held += size
