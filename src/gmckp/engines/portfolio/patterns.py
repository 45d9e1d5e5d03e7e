"""The task for small blocks that many rows link: the days of a menu, bins, teams or trucks.

Over whole patterns the relaxation is far tighter than over items, and no tree tries equal blocks
in every order.
"""

import math
from collections.abc import Generator

import numpy as np

from gmckp.engines.common.limits import GRACE
from gmckp.engines.portfolio.board import Board
from gmckp.engines.portfolio.dense import by_form
from gmckp.engines.portfolio.scheduler import Steps
from gmckp.engines.portfolio.sparse import by_sparse_tree
from gmckp.numbers.column import Indices
from gmckp.presolve.equal_blocks import LOOSE, block_labels, equal_blocks, linking_rows
from gmckp.presolve.patterns import Patterns
from gmckp.presolve.program import Reduced, extracted, fits_kernels, form_of
from gmckp.presolve.table import Table

MOST_ENTRIES, MOST_WORK = 1_500_000, 400_000_000  # of all the lists
FIRST_SHARE = 0.02  # of those, which the lists may take whatever their progress
MOST_SIZE = 300_000  # of the program, whose blocks are compared in one turn
ENTRY_BYTES = 250  # in the lists, and in the trees that search them
ENTRY_SECONDS = 2e-7  # to set up one of those
PASS_WORK = 30  # an entry


def by_patterns(board: Board) -> Steps:
    """It ends early if there are no blocks, or if their patterns are too many."""
    if (program := board.program).size() > MOST_SIZE:
        return
    labels = block_labels(program, table := Table(program))
    yield PASS_WORK * program.size()
    if labels is None:
        return
    is_linking = linking_rows(program, labels)
    patterns = Patterns(table, np.flatnonzero(is_linking).tolist())
    patterns.keep(np.flatnonzero(labels == LOOSE).tolist())
    kinds = equal_blocks(program, labels, is_linking)
    if board.keeps_all:
        kinds = [block[None] for blocks in kinds for block in blocks]
    yield PASS_WORK * program.size()
    if not (yield from _listed(board, patterns, kinds)):
        return
    if patterns.is_empty:
        board.prove(math.inf)
    else:
        yield from _search(board, patterns, len(kinds))


def _listed(board: Board, patterns: Patterns, kinds: list[Indices]) -> Generator[int, None, bool]:
    """Returns False as soon as the lists look like growing too long.

    A list grows at least with the square of the columns that it has come to.
    """
    most = min(MOST_ENTRIES, board.watch.options.memory_limit // ENTRY_BYTES)
    for number, blocks in enumerate(kinds):
        patterns.begin(blocks, board.keeps_all)
        is_complete = False
        while not is_complete:
            began = patterns.work
            is_complete = patterns.run(board.turn(began))
            done = (number + patterns.progress() ** 2) / len(kinds)
            allowed = min(1, FIRST_SHARE + done)
            if patterns.entries > allowed * most or patterns.work > allowed * MOST_WORK:
                return False
            yield patterns.work - began
    return True


def _search(board: Board, patterns: Patterns, groups: int) -> Steps:
    """By the dense tree, and by the sparse one if too many rows bind for that."""

    def has_time() -> bool:
        left = board.watch.seconds_left() + GRACE
        return bool(ENTRY_SECONDS * patterns.entries < left)

    if not has_time():
        return
    listed = extracted(table := patterns.finish(), board.program.offset).program
    board = board.below(Reduced(listed, patterns.postsolve))
    shaped = form_of(listed, among=groups)
    if fits_kernels(shaped.form):
        yield from by_form(board, shaped, persists=not table.fits())
    if table.fits() and has_time():
        yield from by_sparse_tree(board)
