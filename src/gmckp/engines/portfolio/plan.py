"""Which tasks a program gets, and what share of the work each begins with."""

import math
from collections.abc import Iterator

import numpy as np

from gmckp.engines.portfolio import heuristics, structure
from gmckp.engines.portfolio.board import Board
from gmckp.engines.portfolio.dense import by_form, with_one_row
from gmckp.engines.portfolio.parts import by_parts
from gmckp.engines.portfolio.scheduler import Steps, Task, in_turns
from gmckp.engines.portfolio.sparse import by_sparse_tree
from gmckp.presolve.blocks import components
from gmckp.presolve.program import Reduced, form_of
from gmckp.presolve.reduce import reduced, tightened
from gmckp.presolve.table import Table

PRESOLVE_WORK = 20  # an entry
MUCH_SMALLER = 0.85  # of the size, at which the dense tree begins again
FEW_ROWS = 12  # beside the groups. Under so few, the dense tree is usually the best by far
FAVOUR = 8  # the ratio of shares where one tree is


def solve(board: Board, begun: Steps | None = None) -> Steps:
    """Presolve, and run all that suits the result. `begun` is a dense tree that is under way."""
    program = board.program
    if (smaller := _presolved(board)) is None:
        board.prove(math.inf)
        return
    yield PRESOLVE_WORK * program.size()
    board = board.below(smaller)
    if not len(board.program.cost):
        board.offer(board.program.cost)
        board.prove(math.inf)
        return
    if begun is not None and board.program.size() < MUCH_SMALLER * program.size():
        begun.close()
        begun = None
    yield from in_turns(_tasks(board, begun), board.incumbents)


def _presolved(board: Board) -> Reduced | None:
    """Independent parts that a dynamic program can solve are solved here."""
    program, tuning = board.program, board.tuning
    if not tuning.presolving:
        return tightened(Table(program), program.offset, True)
    smaller = reduced(Table(program), program.offset, board.keeps_all, board.watch.tick)
    if smaller is None or board.keeps_all or not tuning.blocks_share:
        return smaller
    program = smaller.program
    if not components(Table(program), []).any():
        return smaller
    grouped, _ = structure.listed(board, program, [], structure.first_states(program))
    if grouped is None:
        return smaller
    rest = tightened(Table(grouped.program), grouped.program.offset, False)
    return rest and smaller.then(grouped).then(rest)


def _tasks(board: Board, begun: Steps | None) -> Iterator[Task]:
    program, tuning = board.program, board.tuning
    shaped = form_of(program)
    if tuning.one_row_share and with_one_row(board, shaped) is not None:
        yield Task(by_form(board, shaped), 1, is_complete=True)
        return
    wait = tuning.heuristics_wait
    if tuning.parts and (labels := components(Table(program), [])).any():
        yield Task(by_parts(board, labels, solve), 1, least=1, is_complete=True)
        yield Task(heuristics.by_local_search(board), tuning.local_share / FAVOUR, wait)
        return
    rows = shaped.form.row_count
    favour = FAVOUR if rows <= FEW_ROWS else 1
    linking = structure.linking_rows(program)
    if linking or len(program.rows.low) <= 2:
        yield Task(structure.by_blocks(board, linking), favour * tuning.blocks_share)
    sparse = Task(by_sparse_tree(board), tuning.sparse_share, is_complete=True)
    yield sparse
    dense = begun or by_form(board, shaped, persists=not sparse.share)
    yield Task(dense, favour * tuning.dense_share, is_complete=True)
    if not board.keeps_all and np.count_nonzero(program.rows.values != 1):
        yield Task(structure.by_the_row_that_matters(board), tuning.one_row_share, 1)
    yield Task(heuristics.by_local_search(board), tuning.local_share, wait)
    for kind in heuristics.KINDS:
        yield Task(heuristics.by_neighbourhoods(board, kind), tuning.neighbourhood_share, 2 * wait)
