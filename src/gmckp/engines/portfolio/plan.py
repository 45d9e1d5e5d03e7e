"""Which tasks a program gets, and what share of the work each begins with."""

import math
from collections.abc import Iterator

import numpy as np

from gmckp.engines.common.limits import GRACE
from gmckp.engines.network import Network
from gmckp.engines.portfolio import heuristics, specialists, structure
from gmckp.engines.portfolio.bags import bags_of, by_bags
from gmckp.engines.portfolio.board import Board
from gmckp.engines.portfolio.dense import Begun, by_dense_tree, is_outgrown, by_form, by_one_row, suits_dense_tree, with_one_row
from gmckp.engines.portfolio.parts import by_parts
from gmckp.engines.portfolio.scheduler import Steps, Task, in_turns
from gmckp.engines.portfolio.sparse import by_sparse_tree
from gmckp.presolve.blocks import components
from gmckp.presolve.program import form_of
from gmckp.presolve.reduce import reduced, tightened
from gmckp.presolve.table import Table

PRESOLVE_WORK = 20  # an entry
FEW_OPTIONS = 4  # for each column. With more, the listed blocks are only one task among others
PART_SIZE = 300  # listing pays if the parts are smaller than this on average, or the program is small
TREE_SECONDS, HEURISTIC_SECONDS = 6e-7, 2e-7  # an entry, to set one up
MUCH_SMALLER = 0.85  # of the size, at which the dense tree begins again
FAVOUR = 8  # the ratio of shares where one tree is
WAIT_AN_ENTRY = 100  # work before the heuristics begin, beside their fixed wait


def solve(board: Board, begun: Begun | None = None, may_list: bool = True) -> Steps:
    """Presolve, and run all that suits the result. `begun` is a dense tree that is under way."""
    program, tuning, tick = board.program, board.tuning, board.watch.tick
    tick(program.size() * HEURISTIC_SECONDS - GRACE)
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
        begun.steps.close()
        begun = None
    yield from _by_structure(board, begun, may_list)


def _by_structure(board: Board, begun: Begun | None, may_list: bool) -> Steps:
    """Look for the structure that one method settles, and otherwise let all take turns."""
    program, tuning, table, tick = board.program, board.tuning, Table(board.program), board.watch.tick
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
    parts = np.count_nonzero(labels == np.arange(len(labels)))
    has_small_parts = is_divided and program.size() < structure.SMALL + PART_SIZE * parts
    tick(program.size() * HEURISTIC_SECONDS - GRACE)
    if may_list and tuning.blocks_share and (linking or (has_small_parts and not board.keeps_all)):
        grouped, blocks = structure.listed(board, program, linking, structure.first_states(program))
        yield structure.STATE_WORK * blocks.work
        is_small = grouped and len(grouped.program.cost) <= FEW_OPTIONS * len(program.cost)
        if grouped is not None and (is_divided or (is_small and not blocks.rich)):
            yield from solve(board.below(grouped), begun, may_list=False)
            return
    if is_divided and tuning.parts:
        tasks = _with_parts(board, by_parts(board, labels, solve))
    else:
        tasks = _tasks(board, table, begun, rows, linking if may_list else [])
    for task in (tasks := list(tasks)):
        task.setup = program.size() * (HEURISTIC_SECONDS if task.is_heuristic else TREE_SECONDS)
    yield from in_turns(tasks, board.incumbents, board.watch.options.threads)


def _with_parts(board: Board, parts: Steps) -> Iterator[Task]:
    yield Task(parts, 1, least=1, is_complete=True)
    if not board.is_neighbourhood:
        share, wait = board.tuning.local_share / FAVOUR, board.tuning.heuristics_wait
        yield Task(heuristics.by_local_search(board), share, wait, is_heuristic=True)


def _tasks(board: Board, table: Table, begun: Begun | None, rows: int, linking: list[int]) -> Iterator[Task]:
    """`rows` counts those that are not groups."""
    program, tuning = board.program, board.tuning
    wait = tuning.heuristics_wait and tuning.heuristics_wait + WAIT_AN_ENTRY * program.size()
    special = list(_specialists(board, table, rows, wait))
    yield from special
    is_led = any(task.share >= FAVOUR for task in special)
    is_dense = suits_dense_tree(rows, len(program.rows.columns), len(program.cost))
    is_promising = begun is not None and not is_outgrown(begun.driver)
    is_dense = not is_led and (is_dense or is_promising)
    favour = FAVOUR if is_dense or is_promising else 1
    if linking or structure.has_few_states(program):
        yield Task(structure.by_blocks(board, linking), tuning.blocks_share, bool(linking) * wait)
    if 1 < rows <= structure.MOST_ADDED and not board.keeps_all:
        yield Task(structure.by_the_row_that_matters(board), favour * tuning.one_row_share)
    dense = _by_dense_tree(board, begun, alone=not is_dense)
    due = 0 if favour > 1 else wait / 2
    yield Task(dense, favour * tuning.dense_share, due, is_complete=True, has_threads=is_dense)
    if not (is_dense and board.is_neighbourhood and tuning.dense_share):
        yield Task(by_sparse_tree(board), tuning.sparse_share, is_dense * wait / 5, is_complete=True)
    if not board.is_neighbourhood:
        yield from _heuristics(board, wait, is_dense)


def _specialists(board: Board, table: Table, rows: int, wait: int) -> Iterator[Task]:
    program, tuning = board.program, board.tuning
    groups = len(program.rows.low) - rows
    if graph := tuning.conflicts_share and specialists.dense_conflicts(program, table, groups):
        steps = specialists.by_conflict_tree(board, table, graph)
        share = FAVOUR if specialists.only_ceilings(program) else 1
        yield Task(steps, share * tuning.conflicts_share, least=0.25, is_complete=True)
    if not board.keeps_all and (bags := tuning.bags_share and bags_of(program, table)):
        yield Task(by_bags(board, bags), FAVOUR * tuning.bags_share, -wait)
    if found := tuning.priced_share and specialists.inner_problem(program, table, groups):
        make, is_apt = found
        share = tuning.priced_share * (FAVOUR if is_apt else 0.5)
        yield Task(specialists.by_priced_tree(board, make), share, (not is_apt) * wait, is_complete=True)


def _heuristics(board: Board, wait: int, is_dense: bool) -> Iterator[Task]:
    """Under dense rows, only cores are small enough to be searched."""
    tuning = board.tuning
    yield Task(heuristics.by_local_search(board), tuning.local_share, wait, 0.15, is_heuristic=True)
    for kind in heuristics.KINDS:
        is_core = kind is heuristics.Neighbourhoods.core
        share = tuning.neighbourhood_share * (1 if not is_dense else FAVOUR if is_core else 0.5)
        steps = heuristics.by_neighbourhoods(board, kind, solve)
        yield Task(steps, share, 2 * wait, 0.15, is_heuristic=True)


def _by_dense_tree(board: Board, begun: Begun | None, alone: bool) -> Steps:
    """`alone` keeps it to one thread."""
    persists = not board.tuning.sparse_share or (board.is_neighbourhood and not alone)
    if begun is None:
        yield from by_form(board, form_of(board.program), persists, alone)
    else:
        yield from by_dense_tree(begun, None, persists, alone)
