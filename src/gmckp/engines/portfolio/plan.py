"""Which tasks a program gets, and what share of the work each begins with."""

import math
from collections.abc import Iterator

import numpy as np

from gmckp.engines.network import Network
from gmckp.engines.portfolio import heuristics, specialists, structure
from gmckp.engines.portfolio.bags import bags_of, by_bags
from gmckp.engines.portfolio.board import Board
from gmckp.engines.portfolio.dense import by_form, by_one_row, suits_dense_tree, with_one_row
from gmckp.engines.portfolio.parts import by_parts
from gmckp.engines.portfolio.scheduler import Steps, Task, in_turns
from gmckp.engines.portfolio.sparse import by_sparse_tree
from gmckp.presolve.blocks import components
from gmckp.presolve.program import form_of
from gmckp.presolve.reduce import reduced, tightened
from gmckp.presolve.table import Table

PRESOLVE_WORK = 20  # an entry
MUCH_SMALLER = 0.85  # of the size, at which the dense tree begins again
FAVOUR = 8  # the ratio of shares where one tree is
WAIT_AN_ENTRY = 100  # work before the heuristics begin, beside their fixed wait


def solve(board: Board, begun: Steps | None = None, may_list: bool = True) -> Steps:
    """Presolve, and run all that suits the result. `begun` is a dense tree that is under way."""
    program, tuning, tick = board.program, board.tuning, board.watch.tick
    if tuning.presolving:
        smaller = reduced(Table(program), program.offset, board.keeps_all, tick, tuning.merging)
    else:
        smaller = tightened(Table(program), program.offset, True)
    if smaller is None or not len(smaller.program.cost):
        board.offer(smaller and smaller.postsolve(smaller.program.cost))
        board.prove(math.inf)
        return
    yield PRESOLVE_WORK * program.size()
    board = board.below(smaller)
    if begun is not None and board.program.size() < MUCH_SMALLER * program.size():
        begun.close()
        begun = None
    yield from _by_structure(board, begun, may_list)


def _by_structure(board: Board, begun: Steps | None, may_list: bool) -> Steps:
    """Look for the structure that one method settles, and otherwise let all take turns."""
    program, tuning, table = board.program, board.tuning, Table(board.program)
    rows = len(program.rows.low) - len(table.disjoint_counts(-1)[1])
    if rows <= 1 and tuning.one_row_share and (plain := with_one_row(board, form_of(program))):
        yield from by_one_row(board, plain)
        return
    if tuning.networks and not board.keeps_all and (network := Network(table)).is_network:
        yield from specialists.by_network(board, network)
        return
    labels = components(table, [])
    is_divided = bool(np.count_nonzero(labels))
    linking = [] if is_divided else structure.linking_rows(program, table)
    if may_list and tuning.blocks_share and (linking or (is_divided and not board.keeps_all)):
        grouped, blocks = structure.listed(board, program, linking, structure.first_states(program))
        yield structure.STATE_WORK * blocks.work
        if grouped is not None and (is_divided or not blocks.rich):
            yield from solve(board.below(grouped), begun, may_list=False)
            return
    threads = board.watch.options.threads
    if is_divided and tuning.parts:
        tasks = _with_parts(board, by_parts(board, labels, solve))
    else:
        suits_dense = suits_dense_tree(rows, len(program.rows.columns), len(program.cost))
        tasks = _tasks(board, begun, suits_dense, rows, linking if may_list else [])
        threads = 1 + (threads - 1) // 4 if suits_dense else threads
    yield from in_turns(tasks, board.incumbents, threads)


def _with_parts(board: Board, parts: Steps) -> Iterator[Task]:
    yield Task(parts, 1, least=1, is_complete=True)
    share, wait = board.tuning.local_share / FAVOUR, board.tuning.heuristics_wait
    yield Task(heuristics.by_local_search(board), share * (not board.is_neighbourhood), wait, is_heuristic=True)


def _tasks(board: Board, begun: Steps | None, suits_dense: bool, rows: int, linking: list[int]) -> Iterator[Task]:
    """`rows` counts those that are not groups."""
    program, tuning = board.program, board.tuning
    wait = tuning.heuristics_wait and tuning.heuristics_wait + WAIT_AN_ENTRY * program.size()
    favour = FAVOUR if suits_dense else 1
    table = Table(program)
    if graph := tuning.conflicts_share and specialists.dense_conflicts(program, table, len(program.rows.low) - rows):
        steps = specialists.by_conflict_tree(board, table, graph)
        yield Task(steps, FAVOUR * tuning.conflicts_share, least=0.4, is_complete=True)
    if not board.keeps_all and (bags := tuning.bags_share and bags_of(program, table)):
        yield Task(by_bags(board, bags), FAVOUR * tuning.bags_share, -wait)
    if inner := tuning.priced_share and specialists.inner_problem(program, table):
        yield Task(_by_priced_tree(board, inner), FAVOUR * tuning.priced_share, is_complete=True)
        favour = 1
    if linking or len(program.rows.low) <= 2:
        yield Task(structure.by_blocks(board, linking), favour * tuning.blocks_share)
    if not board.keeps_all and np.count_nonzero(program.rows.values != 1):
        yield Task(structure.by_the_row_that_matters(board), favour * tuning.one_row_share, 1)
    yield Task(by_sparse_tree(board), tuning.sparse_share, is_complete=True)
    dense = begun or _by_dense_tree(board)
    yield Task(dense, favour * tuning.dense_share, (not suits_dense) * wait / 2, is_complete=True)
    if board.is_neighbourhood:
        return
    yield Task(heuristics.by_local_search(board), tuning.local_share, wait, is_heuristic=True)
    for kind in heuristics.KINDS:
        steps = heuristics.by_neighbourhoods(board, kind, solve)
        yield Task(steps, tuning.neighbourhood_share, 2 * wait, is_heuristic=True)


def _by_priced_tree(board: Board, inner) -> Steps:
    while board.point is None and isinstance(inner, specialists.Knapsacks) and board.tuning.sparse_share:
        yield structure.WAITING
    yield from specialists.by_priced_tree(board, inner, board.point and board.point.prices)


def _by_dense_tree(board: Board) -> Steps:
    yield from by_form(board, form_of(board.program), persists=not board.tuning.sparse_share)
