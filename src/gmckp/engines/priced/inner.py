"""The inner problem of a Lagrangian relaxation: the kept rows, over columns of one copy."""

import cython
from cython.cimports.gmckp.engines.sparse.domain import Domain
from cython.cimports.gmckp.numbers.wide import i64
from cython.cimports.gmckp.presolve.table import Table


class Inner:
    """A subclass marks its rows in `keeps`, and gives the three methods their work."""

    def __init__(self, table: Table) -> None:
        self.table, self.domain = table, Domain(table)
        self.keeps.assign(table.height, False)
        self.taken.assign(table.width, False)
        self.reduced.assign(table.width, 0)
        self.penalty.assign(table.width, 0)

    def begin(self) -> cython.int:
        """The domain has changed. It has been propagated, and some column is free."""
        return 0

    def solve(self) -> i64:
        """Set `taken` for the free columns, and return at most the least sum of their `reduced`."""
        return 0

    def find_penalties(self) -> cython.int:
        """After `solve`: what its result rises by at least, if a free column is the other way."""
        return 0
