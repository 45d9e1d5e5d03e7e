"""The blocks that a program's budgets make, and which of them are equal."""

from collections import defaultdict

import numpy as np

from gmckp.numbers.column import Indices, Mask
from gmckp.presolve.hashing import hashed
from gmckp.presolve.parts import components
from gmckp.presolve.program import Program
from gmckp.presolve.table import Table

LOOSE = -1  # the label of a column that is in no block


def block_labels(program: Program, table: Table) -> Indices | None:
    """Each column's block, if there are several, and they hold most of the columns.

    Rows that weigh tie their columns together, unless they are very long. Failing that, so do rows
    in which one column needs others. A column that is left joins a block if a row ties it to that
    one alone.
    """
    rows, width = program.rows, len(program.cost)
    firsts, is_short = rows.start[:-1], 2 * rows.sizes() <= width
    for is_telling in (np.abs(rows.values) > 1, rows.values != 1):
        ties = np.logical_or.reduceat(is_telling, firsts) & is_short
        if np.count_nonzero(ties) < 2:
            continue
        labels = _labels(table, ties)
        found = labels[rows.columns]
        least = np.minimum.reduceat(np.where(found == LOOSE, width, found), firsts)
        labels = _labels(table, ties | (is_short & (least == np.maximum.reduceat(found, firsts))))
        sizes = np.bincount(labels + 1, minlength=2)
        if 2 * sizes.max() <= width:
            return labels
    return None


def _labels(table: Table, ties: Mask) -> Indices:
    labels = components(table, np.flatnonzero(~ties).tolist())
    return np.where(np.bincount(labels)[labels] > 1, labels, LOOSE)


def linking_rows(program: Program, labels: Indices) -> Mask:
    found, firsts = labels[program.rows.columns], program.rows.start[:-1]
    least = np.minimum.reduceat(found, firsts)
    is_linking: Mask = (least == LOOSE) | (least < np.maximum.reduceat(found, firsts))
    return is_linking


def equal_blocks(program: Program, labels: Indices, is_linking: Mask) -> list[Indices]:
    """A matrix of columns for each set of blocks that agree in every cost, entry and side.

    Hashes put each block's columns and rows in an order of their own, and the comparison is exact.
    The columns of linking rows come first in a line, so that a fee or a penalty follows from them.
    """
    rows, row_of = program.rows, program.rows.row_numbers()
    # A linking row is known by its number, and a block's own row by its sides and its entries.
    names = np.where(is_linking, np.arange(len(is_linking)), -1)
    entries = np.array([names[row_of], rows.low[row_of], rows.high[row_of], rows.values])
    hashes = hashed(program.cost, program.copies)
    np.add.at(hashes, rows.columns, hashed(*entries))
    order = np.lexsort((hashes, labels))
    blocks, starts = np.unique(labels[order], return_index=True)
    place = np.empty_like(order)
    place[order] = np.arange(len(order)) - starts[blocks.searchsorted(labels[order])]
    places, owners = place[rows.columns], labels[rows.columns]
    row_hashes = np.add.reduceat(hashed(*entries, places), rows.start[:-1])
    by_block = np.lexsort((places, row_of, np.where(is_linking, names, row_hashes)[row_of], owners))
    begins = np.diff(row_of[by_block], prepend=-1) != 0
    described = np.column_stack((*entries[:, by_block], places[by_block], begins))
    owns = np.split(described, owners[by_block].searchsorted(blocks[1:]))
    kinds = defaultdict(list)
    for block, columns, own in zip(blocks, np.split(order, starts[1:]), owns, strict=True):
        if block != LOOSE:
            parts = program.cost[columns], program.copies[columns], own
            kinds[tuple(part.tobytes() for part in parts)].append(columns)
    is_private = np.bincount(rows.columns, is_linking[row_of], len(labels)) == 0
    return [
        np.array(lines).take(np.lexsort((lines[0], is_private[lines[0]])), axis=1)
        for lines in kinds.values()
    ]
