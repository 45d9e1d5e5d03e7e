"""A budget whose columns all need one switch gets that switch into its row.

So a depot's load is at most its capacity times its switch, and a relaxation that opens half of a
depot can no longer fill the whole of it. Every selection is kept.
"""

import numpy as np

from gmckp.numbers.column import Indices
from gmckp.numbers.sparse import Entries, sparse_rows
from gmckp.presolve.program import FAR, Program, Reduced
from gmckp.presolve.table import Table

NONE = -1


def with_switched_budgets(program: Program) -> Reduced | None:
    """None means that there is no such budget. Rows that only count are left to serve as groups."""
    rows = program.rows
    if (switch_of := _switches(program)) is None:
        return None
    firsts, found = rows.start[:-1], np.where(rows.values > 0, switch_of[rows.columns], NONE)
    switches = np.minimum.reduceat(found, firsts)
    is_switched = (switches != NONE) & (switches == np.maximum.reduceat(found, firsts))
    is_switched &= (rows.low <= 0) & (rows.high > 0) & (rows.high < FAR)
    budgets = np.flatnonzero(is_switched & (np.maximum.reduceat(rows.values, firsts) > 1))
    if not len(budgets):
        return None
    entries = Entries(
        np.concatenate((rows.row_numbers(), budgets)),
        np.concatenate((rows.columns, switches[budgets])),
        np.concatenate((rows.values, -rows.high[budgets])),
    )
    low, high = rows.low.copy(), rows.high.copy()
    low[budgets], high[budgets] = -FAR, 0
    stronger = program._replace(rows=sparse_rows(entries, low, high))
    return Reduced(stronger, np.asarray, np.asarray) if Table(stronger).fits() else None


def _switches(program: Program) -> Indices | None:
    """For each column, the most needed of the 0-1 columns that it needs."""
    rows = program.rows
    pairs = np.flatnonzero((rows.sizes() == 2) & ((rows.high == 0) | (rows.low == 0)))
    if not len(pairs):
        return None
    first = rows.start[pairs]
    is_reversed = (rows.values[first] > 0) != (rows.high[pairs] == 0)
    needing, needed = rows.columns[first + is_reversed], rows.columns[first + ~is_reversed]
    is_need = (rows.values[first] == -rows.values[first + 1]) & (program.copies[needed] == 1)
    needing, needed = needing[is_need], needed[is_need]
    order = np.bincount(needed)[needed].argsort(kind="stable")
    switch_of = np.full(len(program.cost), NONE)
    switch_of[needing[order]] = needed[order]
    return switch_of
