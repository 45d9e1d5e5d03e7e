"""A column that is the sum of others leaves, and they take its entries and its cost.

So an item that goes into one of several bags becomes a group of one column for each bag. Every
selection is kept.
"""

import numpy as np

from gmckp.numbers.column import Indices
from gmckp.numbers.sparse import Entries, sparse_rows
from gmckp.presolve.program import Program, Reduced
from gmckp.presolve.table import Table

MOST_GROWTH = 4  # of the entries


def aggregated(program: Program) -> Reduced | None:
    """For equations that say `sum of parts = total`, where no column is in two of them."""
    rows, width = program.rows, len(program.cost)
    if (found := _sums(program)) is None:
        return None
    equations, total_of, parts, owner = found
    place = np.full(width, -1)  # of each total's equation
    place[total_of] = np.arange(len(equations))
    sizes = np.bincount(owner, minlength=len(equations))
    row_of, is_equation = rows.row_numbers(), np.zeros(len(rows.low), bool)
    is_equation[equations] = True
    moves = (place[rows.columns] >= 0) & ~is_equation[row_of]
    counts, firsts = (one[place[rows.columns[moves]]] for one in (sizes, sizes.cumsum() - sizes))
    if counts.sum() > MOST_GROWTH * len(rows.columns):
        return None
    heirs = parts[np.arange(counts.sum()) + (firsts - (counts.cumsum() - counts)).repeat(counts)]
    stays, kept = place[rows.columns] < 0, (place < 0).nonzero()[0]
    number = (place < 0).cumsum() - 1
    entries = Entries(
        np.concatenate((row_of[stays], row_of[moves].repeat(counts))),
        number[np.concatenate((rows.columns[stays], heirs))],
        np.concatenate(
            (
                np.where(is_equation[row_of], 1, rows.values)[stays],
                rows.values[moves].repeat(counts),
            )
        ),
    )
    cost, high = program.cost.copy(), rows.high.copy()
    cost[parts] += cost[total_of[owner]]
    high[equations] = program.copies[total_of]

    def postsolve(amounts: Indices) -> Indices:
        whole = np.zeros(width, np.int64)
        whole[kept] = amounts
        np.add.at(whole, total_of[owner], whole[parts])
        return whole

    smaller = Program(
        cost[kept], program.copies[kept], sparse_rows(entries, rows.low, high), program.offset
    )
    if not Table(smaller).fits():
        return None
    return Reduced(smaller, postsolve, lambda whole: whole[kept])


def _sums(program: Program) -> tuple[Indices, Indices, Indices, Indices] | None:
    """The equations, each one's total, all their parts, and the place of each part's equation."""
    equations = np.flatnonzero((program.rows.low == 0) & (program.rows.high == 0))
    if not len(equations):
        return None
    rows = program.rows.only(equations)
    row_of, sizes = rows.row_numbers(), rows.sizes()
    ones, minus_ones = (np.bincount(row_of, rows.values == one, len(sizes)) for one in (1, -1))
    is_shared = np.bincount(rows.columns)[rows.columns] > 1
    is_sum = (ones + minus_ones == sizes) & (np.minimum(ones, minus_ones) == 1)
    is_sum &= np.bincount(row_of, is_shared, len(sizes)) == 0
    if not is_sum.any():
        return None
    is_total = rows.values == np.where(minus_ones == 1, -1, 1)[row_of]
    is_part = is_sum[row_of] & ~is_total
    owner = (is_sum.cumsum() - 1)[row_of[is_part]]
    return equations[is_sum], rows.columns[is_sum[row_of] & is_total], rows.columns[is_part], owner
