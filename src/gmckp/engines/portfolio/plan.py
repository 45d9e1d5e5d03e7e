"""The path of a program: presolve, then any structure that one method settles, then all."""

import math

import numpy as np

from gmckp.engines.common.limits import GRACE
from gmckp.engines.network import Network
from gmckp.engines.portfolio import specialists, structure
from gmckp.engines.portfolio.board import Board
from gmckp.engines.portfolio.dense import Begun, by_form, by_one_row, with_one_row
from gmckp.engines.portfolio.remainders import by_remainders, has_many_copies
from gmckp.engines.portfolio.scheduler import Steps, in_turns
from gmckp.engines.portfolio.shares import PASS_SECONDS, Shares
from gmckp.presolve.aggregation import aggregated
from gmckp.presolve.parts import components
from gmckp.presolve.program import form_of
from gmckp.presolve.reduce import reduced, tightened
from gmckp.presolve.switches import with_switched_budgets
from gmckp.presolve.table import Table

PRESOLVE_WORK = 20  # an entry
MUCH_SMALLER = 0.85  # of the size, at which the dense tree begins again
WELL_BEGUN, WELL_BEGUN_AN_ENTRY = 2_000_000, 200  # work, after which it goes on all the same
MANY_PAIRS = 8  # rows for each column
FIRST_BITSETS = 200  # work for each entry
PART_SIZE = 300  # in a large program, listing pays if the parts are smaller than this on average
FEW_OPTIONS = 4  # for each column. With more, the listed blocks are only one task among others


def solve(board: Board, begun: Begun | None = None, may_list: bool = True) -> Steps:
    """Search the board's program to the end. `begun` is a dense tree that is under way."""
    program, tuning, tick = board.program, board.tuning, board.watch.tick
    if len(program.rows.low) > MANY_PAIRS * len(program.cost) and tuning.conflicts_share:
        yield from _bitsets_first(board)
    tick(program.size() * PASS_SECONDS - GRACE)
    if tuning.presolving:
        if (summed := aggregated(program)) is not None:
            board, program = board.below(summed), summed.program
        smaller = reduced(Table(program), program.offset, board.keeps_all, tick, tuning.merging)
    else:
        smaller = tightened(Table(program), program.offset, keeps_all=True)
    if smaller is None or not len(smaller.program.cost):
        board.offer(smaller and smaller.postsolve(smaller.program.cost))
        board.prove(math.inf)
        return
    yield PRESOLVE_WORK * program.size()
    well_begun = WELL_BEGUN + WELL_BEGUN_AN_ENTRY * program.size()
    is_much_smaller = smaller.program.size() < MUCH_SMALLER * program.size()
    if begun is not None and is_much_smaller and begun.driver.work() < well_begun:
        begun.steps.close()
        begun = None
    yield from _by_structure(board.below(smaller), begun, may_list)


def _bitsets_first(board: Board) -> Steps:
    """Under very many pairs, the bitsets may end the search before presolve would."""
    program, table, work = board.program, Table(board.program), 0
    graph = specialists.dense_conflicts(program, table, 0)
    if graph is not None and specialists.suits_bitsets(program, graph):
        for turn in specialists.ConflictSearch(board, graph).steps():
            yield turn
            if (work := work + turn) > FIRST_BITSETS * program.size():
                return


def _by_structure(board: Board, begun: Begun | None, may_list: bool) -> Steps:
    program, tuning, table = board.program, board.tuning, Table(board.program)
    groups = len(table.disjoint_counts(-1)[1])
    if tuning.remainders and not board.keeps_all and has_many_copies(program):
        yield from by_remainders(board)
        yield 0
    has_one_row = len(program.rows.low) <= groups + 1 and tuning.one_row_share
    if has_one_row and (plain := with_one_row(board, form_of(program))):
        yield from by_one_row(board, plain)
        return
    if tuning.networks and not board.keeps_all and (network := Network(table)).is_network:
        yield from specialists.by_network(board, network)
        if network.is_network:
            return
    labels = components(table, [])
    parts = np.count_nonzero(labels == np.arange(len(labels)))
    linking = structure.linking_rows(program, table) if parts == 1 and may_list else []
    has_small_parts = parts > 1 and program.size() < structure.SMALL + PART_SIZE * parts
    has_few_copies = program.copies.sum() <= FEW_OPTIONS * len(program.cost)
    is_worth_listing = (linking and has_few_copies) or (has_small_parts and not board.keeps_all)
    if tuning.blocks_share and may_list and is_worth_listing:
        board.watch.tick(program.size() * PASS_SECONDS - GRACE)
        grouped, blocks = structure.listed(board, program, linking, structure.first_states(program))
        yield structure.STATE_WORK * blocks.work
        is_small = grouped and len(grouped.program.cost) <= FEW_OPTIONS * len(program.cost)
        if grouped is not None and (parts > 1 or (is_small and not blocks.rich)):
            if Table(grouped.program).fits():
                yield from solve(board.below(grouped), begun, may_list=False)
                return
            if not blocks.rich:
                yield from by_form(board.below(grouped), form_of(grouped.program), persists=True)
                return
    if tuning.presolving and (switched := with_switched_budgets(program)) is not None:
        board, table = board.below(switched), Table(switched.program)
    shares = Shares(board, table, groups, solve)
    tasks = (
        shares.for_parts(labels) if parts > 1 and tuning.parts else shares.for_all(begun, linking)
    )
    yield from in_turns(tasks, board.incumbents, board.watch.options.threads)
