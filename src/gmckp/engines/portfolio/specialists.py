"""The engines for one structure each, as tasks, and how each structure is recognised."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from gmckp.engines.conflicts.tree import MOST_ITEMS, ConflictTree
from gmckp.engines.network import Network
from gmckp.engines.portfolio.board import Board
from gmckp.engines.portfolio.scheduler import WAITING, Steps
from gmckp.engines.priced.closure import Closure
from gmckp.engines.priced.inner import Inner
from gmckp.engines.priced.knapsacks import Knapsacks
from gmckp.engines.priced.tree import PricedTree
from gmckp.presolve.cliques import ConflictGraph
from gmckp.presolve.program import FAR, Program, with_blanks
from gmckp.presolve.table import Table

EXACT_ROOM = 2**13  # with larger budgets, the knapsacks' tables are coarse
MOST_CELLS, CELL_BYTES = 2**21, 16  # in those tables, of which there are two, and they grow
MOST_PRICED = 30  # rows beside the `requires`
BATCH, MOST_BATCHES = 20, 200  # of steps for the root's prices
STALL = 5  # batches that must gain ROOT_GAIN for the root to go on
ROOT_GAIN, FIRST_REACH = 1e-3, 1e-3  # of a mean cost
CHEAP_ROUND = 300_000  # work
DENSE, VERY_DENSE = 0.07, 0.18  # shares of all pairs that conflict


def by_network(board: Board, network: Network) -> Steps:
    while not network.run(turn := board.turn(network.work)):
        yield turn
    if network.is_network:
        board.offer(None if network.is_infeasible else network.amounts())
        board.prove(math.inf)


def dense_conflicts(program: Program, table: Table, groups: int) -> ConflictGraph | None:
    """The graph, if it has many more conflicts than the groups alone would give."""
    size = len(program.cost)
    if (
        size > MOST_ITEMS
        or len(program.rows.low) <= 2 * groups
        or np.count_nonzero(program.copies != 1)
    ):
        return None
    graph = ConflictGraph(table)
    return graph if 2 * graph.edges >= DENSE * size**2 else None


class ConflictSearch:
    """Any number of tasks can share it, each with a tree and a table of its own.

    A tree rewrites its table as it begins, which another thread must not be reading.
    """

    def __init__(self, board: Board, graph: ConflictGraph) -> None:
        self.board, self.graph = board, graph
        self.lasts, self.busy = reversed(range(len(board.program.cost))), set[int]()

    def steps(self) -> Steps:
        board, ended = self.board, False
        tree = ConflictTree(Table(board.program), self.graph)
        tally, limit = board.watch.tally, board.watch.options.node_limit
        self.busy.add(id(tree))
        board.offer(tree.take_selection())  # the empty one
        while not ended:
            began = tree.work()
            turn = board.turn(began + board.program.size())
            ended = tree.run(
                self.lasts, board.own_cutoff(), turn, limit - tally.nodes, board.keeps_all
            )
            tally.add(tree.take_nodes())
            board.offer(tree.take_selection())
            if ended:
                self.busy.remove(id(tree))
                board.prove(-math.inf if self.busy else math.inf)
            yield tree.work() - began


def suits_bitsets(program: Program, graph: ConflictGraph) -> bool:
    """Whether all the rows are ceilings, and the conflicts so dense that a selection is small."""
    if np.count_nonzero(program.rows.low > 0) or np.count_nonzero(program.rows.values < 0):
        return False
    return bool(2 * graph.edges >= VERY_DENSE * len(program.cost) ** 2)


def inner_problem(
    board: Board, table: Table, groups: int
) -> tuple[Callable[[Table], Inner], bool] | None:
    """What a Lagrangian relaxation should keep: budgets by label, or `requires`.

    With it comes whether that is likely to be the best method.
    """
    rows, size = board.program.rows, len(board.program.cost)
    if np.count_nonzero(board.program.copies > 1):
        return None
    sacks, covered = table.disjoint_knapsacks()
    if len(sacks) > 1 and 2 * covered > size:
        rooms = np.where(rows.high < FAR, rows.high, rows.low)[sacks].clip(1, EXACT_ROOM)
        cells = min((rooms * rows.sizes()[sacks]).max(), MOST_CELLS)
        if CELL_BYTES * cells > board.watch.options.memory_limit:
            return None
        is_exact = rows.high[sacks].min() > 0 and rows.high[sacks].max() < EXACT_ROOM
        others = len(rows.low) - len(sacks) - groups
        return partial(Knapsacks, rows=sacks.tolist()), bool(is_exact and others <= len(sacks))
    pairs = table.implications()
    if 10 * pairs > 9 * size and len(rows.low) - pairs - groups <= MOST_PRICED:
        return Closure, pairs != size - 1
    return None


def by_priced_tree(board: Board, make: Callable[[Table], Inner]) -> Steps:
    """Prices for the root, and then rounds whose targets rise by more while they are cheap.

    Many prices are slow to find from nothing, so knapsacks wait for the linear relaxation's.
    """
    while make is not Closure and board.point is None and board.tuning.sparse_share:
        yield WAITING
    prices, tally, limit = (
        board.point and board.point.prices,
        board.watch.tally,
        board.watch.options.node_limit,
    )
    board = board.below(with_blanks(board.program, Table(board.program).disjoint_counts(-1)[1]))
    tree = PricedTree(make(Table(board.program)), prices)
    unit = max(1, int(np.gcd.reduce(board.program.cost)))
    mean = float(np.abs(board.program.cost).mean()) + 1
    bounds, work = [tree.relax_root(mean, 0)], 0
    while len(bounds) <= STALL or (
        len(bounds) < MOST_BATCHES and bounds[-1] - bounds[-STALL] > ROOT_GAIN * mean
    ):
        bounds.append(tree.relax_root(mean, BATCH))
        board.offer(tree.take_selection())
        board.prove_own(-(-bounds[-1] // unit) * unit)
        yield -work + (work := tree.work())
    reach, last = max(unit, int(FIRST_REACH * mean)), 0
    while True:
        began, least = work, max(bounds[-1], board.incumbents.lower_bound - board.program.offset)
        target = min((least + reach - 1) // unit * unit, board.own_cutoff())
        tree.begin_round(target)
        ended = False
        while not ended:
            ended = tree.run(board.own_cutoff(), board.turn(work), limit - tally.nodes)
            tally.add(tree.take_nodes())
            board.offer(tree.take_selection())
            if ended:
                board.prove_own(target + unit)
            yield -work + (work := tree.work())
        if target >= board.own_cutoff():
            return
        reach, last = reach * 2 if work - began < 2 * last + CHEAP_ROUND else reach, work - began
