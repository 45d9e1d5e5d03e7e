"""The task for small blocks that many rows link: the days of a menu, bins, teams or trucks.

Over whole patterns the relaxation is far tighter than over items, and no tree tries equal blocks
in every order.
"""

import math
from collections import defaultdict
from time import perf_counter

import numpy as np

from gmckp.engines.common.limits import GRACE
from gmckp.engines.portfolio.board import Board
from gmckp.engines.portfolio.dense import by_form
from gmckp.engines.portfolio.scheduler import Steps
from gmckp.engines.portfolio.sparse import by_sparse_tree
from gmckp.numbers.column import Indices, Mask
from gmckp.presolve.parts import components
from gmckp.presolve.patterns import Patterns
from gmckp.presolve.program import Program, Reduced, extracted, fits_kernels, form_of
from gmckp.presolve.table import Table

MOST_ENTRIES, MOST_WORK = 1_500_000, 400_000_000  # of all the lists
ENTRY_BYTES = 250  # in the lists, and in the trees that search them
ENTRY_SECONDS = 2e-7  # to set up one of those
PASS_WORK = 30  # an entry
HASTE = 6  # listing equal blocks counts so many times less, as no other method does well on them
LOOSE = -1  # the label of a column that is in no block


def by_patterns(board: Board) -> Steps:
    """It ends early if there are no blocks, or if their patterns are too many."""
    program, table = board.program, Table(board.program)
    labels = _block_labels(program, table)
    yield PASS_WORK * program.size()
    if labels is None:
        return
    is_linking = _linking_rows(program, labels)
    patterns = Patterns(table, np.flatnonzero(is_linking).tolist())
    patterns.keep(np.flatnonzero(labels == LOOSE).tolist())
    kinds = _equal_blocks(program, labels, is_linking, board.keeps_all)
    yield PASS_WORK * program.size()
    most = min(MOST_ENTRIES, board.watch.options.memory_limit // ENTRY_BYTES)
    for number, blocks in enumerate(kinds):
        patterns.begin(blocks, board.keeps_all)
        share = min(1, (number + 2) / len(kinds))  # so a list that is too long is seen early
        is_complete = False
        while not is_complete:
            began = patterns.work
            is_complete = patterns.run(board.turn(began))
            if patterns.entries > share * most or patterns.work > share * MOST_WORK:
                return
            yield (patterns.work - began) // (HASTE if len(blocks) > 1 else 1)
    if patterns.is_empty:
        board.prove(math.inf)
    else:
        yield from _search(board, patterns)


def _search(board: Board, patterns: Patterns) -> Steps:
    """By the dense tree, and by the sparse one if too many rows bind for that."""

    def has_time() -> bool:
        return (
            board.watch.options.deadline + GRACE > perf_counter() + ENTRY_SECONDS * patterns.entries
        )

    if not has_time():
        return
    listed = extracted(table := patterns.finish(), board.program.offset).program
    board, shaped = board.below(Reduced(listed, patterns.postsolve)), form_of(listed)
    if fits_kernels(shaped.form):
        yield from by_form(board, shaped, persists=not table.fits())
    if table.fits() and has_time():
        yield from by_sparse_tree(board)


def _block_labels(program: Program, table: Table) -> Indices | None:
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


def _linking_rows(program: Program, labels: Indices) -> Mask:
    found, firsts = labels[program.rows.columns], program.rows.start[:-1]
    least = np.minimum.reduceat(found, firsts)
    is_linking: Mask = (least == LOOSE) | (least < np.maximum.reduceat(found, firsts))
    return is_linking


def _equal_blocks(
    program: Program, labels: Indices, is_linking: Mask, keeps_all: bool
) -> list[Indices]:
    """A matrix of columns for each set of blocks that agree in every cost, entry and side.

    The columns of linking rows come first in a block, so that a fee or a penalty follows from them.
    With `keeps_all`, every block is a set of its own.
    """
    rows, row_of = program.rows, program.rows.row_numbers()
    is_private = np.bincount(rows.columns, is_linking[row_of], len(labels)) == 0
    order = np.lexsort((is_private, labels))
    names, starts = np.unique(labels[order], return_index=True)
    place = np.empty_like(order)
    place[order] = np.arange(len(order)) - starts[names.searchsorted(labels[order])]
    # A linking row is known by its number, and a block's own row by its sides and where it begins.
    begins = rows.start[row_of] == np.arange(len(row_of))
    marks = np.where(is_linking[row_of], row_of, -1 - begins)
    entries = np.column_stack(
        (marks, place[rows.columns], rows.values, rows.low[row_of], rows.high[row_of])
    )
    by_label = labels[rows.columns].argsort(kind="stable")
    entry_starts = labels[rows.columns[by_label]].searchsorted(names)
    kinds = defaultdict(list)
    for name, columns, own in zip(
        names.tolist(),
        np.split(order, starts[1:]),
        np.split(entries[by_label], entry_starts[1:]),
        strict=True,
    ):
        if name != LOOSE:
            parts = program.cost[columns], program.copies[columns], own
            kinds[name if keeps_all else tuple(part.tobytes() for part in parts)].append(columns)
    return [np.array(blocks) for blocks in kinds.values()]
