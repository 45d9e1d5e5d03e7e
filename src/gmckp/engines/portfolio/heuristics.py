"""The heuristics as tasks: greedy selections, local search, and neighbourhoods solved exactly."""

import random
from collections import deque
from collections.abc import Callable
from contextlib import closing

import numpy as np

from gmckp.engines.common.outcome import HALTS, Wanted, stop_of
from gmckp.engines.local.annealing import Annealer
from gmckp.engines.local.greedy import Greedy
from gmckp.engines.local.moves import Moves
from gmckp.engines.portfolio.board import Board
from gmckp.engines.portfolio.scheduler import WAITING, Steps
from gmckp.numbers.column import Array, Indices, Mask
from gmckp.presolve.program import within
from gmckp.presolve.reduce import tightened
from gmckp.presolve.table import Table
from gmckp.report.status import Stop

# The smoothing and the warmth of a cooling. One that finds nothing better gives way to the next.
STYLES = (0.8, 1.0), (0.4, 3.0), (0.95, 0.5), (0.4, 1.0), (0.7, 0.2)
FIRST_SIZE, FEWEST = 24.0, 4.0  # columns that a neighbourhood sets free
FIRST_BUDGET, SETUP_WORK = 300_000, 60_000
LESS_MEMORY = 12  # than a tree has, for each of the trees in a neighbourhood of each kind

Bounds = tuple[Indices, Indices]


def by_local_search(board: Board, seed: int = 0) -> Steps:
    """A cooling begins with the greedy selection, or with the best that anyone has found.

    Once the relaxation has prices, it begins again with those.
    """
    tick = board.tick
    moves, point, work = Moves(Table(board.program), tick), None, 0
    greedy, annealer, has_ended = Greedy(moves, tick), Annealer(moves, seed), True
    styles, cost = deque(STYLES), board.best_cost
    while True:
        if point is not board.point or not work:
            point = board.point
            moves.set_prices(point and point.prices)
            try:
                greedy.run()
            finally:
                board.offer(moves.take_selection())
            annealer.start_from(None, *styles[0])
        elif has_ended:
            styles.rotate(-(board.best_cost == cost))
            annealer.start_from(board.best(), *styles[0])
            cost = board.best_cost
        has_ended = annealer.run(board.turn(work))
        board.offer(moves.take_selection())
        work += (turn := moves.take_work())
        yield turn


class Neighbourhoods:
    """Each kind sets about `size` columns free, and keeps the rest as in the best selection."""

    def __init__(self, board: Board, seed: int) -> None:
        self.board, self.program, self.rows = board, board.program, board.program.rows
        self.random = random.Random(seed)
        self.row_of = self.rows.row_numbers()
        self.counts: Mask = np.bincount(self.row_of, self.rows.values != 1, len(self.rows.low)) == 0
        self.reduced_costs: Array | None = None

    def core(self, size: int) -> Bounds | None:
        """Columns of small reduced cost, and those on which the relaxation differs."""
        point, best, copies = self.board.point, self.board.best(), self.program.copies
        if point is None:
            self.board.awaits_point = True
            return None
        centre = np.rint(point.amounts).astype(np.int64).clip(0, copies) if best is None else best
        losses, differs = np.abs(self._reduced_costs()), np.abs(point.amounts - centre) > 1e-6
        losses = (losses + 1e-3 * np.median(losses) + 1e-9) * (0.4 + self._drawn(len(losses)))
        free = _least(losses * np.where(differs, 0 if best is None else 0.2, 1), size)
        touched = np.bincount(self.row_of, free[self.rows.columns], len(self.counts)) > 0
        is_group = self.counts & (4 * self.rows.sizes() <= len(copies))
        free |= self._in_rows(touched & is_group) & ((centre > 0) | differs)
        return np.where(free, 0, centre), np.where(free, copies, centre)

    def scattered(self, size: int) -> Bounds | None:
        """Any of the chosen columns may go, and any other may come."""
        return self._released(self._drawn(len(self.program.cost)), size)

    def of_rows(self, size: int) -> Bounds | None:
        """The chosen columns of a few rows, such as two or three bags."""
        ranks = self._drawn(len(self.counts)) + self.counts * (self.random.random() < 0.8)
        ranks += 2 * (2 * self.rows.sizes() > len(self.program.cost))
        order = np.full(len(self.program.cost), 5.0)
        np.minimum.at(order, self.rows.columns, ranks[self.row_of])
        return self._released(order + 1e-9 * self._drawn(len(order)), size)

    def _released(self, ranks: Array, size: int) -> Bounds | None:
        if (best := self.board.best()) is None:
            return None
        most = self.program.copies
        if (point := self.board.point) is not None:
            room = self.board.best_cost - point.objective
            most = np.where(self._reduced_costs() > room, best, most)
        return np.where(_least(np.where(best > 0, ranks, np.inf), size // 2), 0, best), most

    def _reduced_costs(self) -> Array:
        if self.reduced_costs is None:
            assert self.board.point is not None
            priced = self.rows.values * self.board.point.prices[self.row_of]
            charges = np.bincount(self.rows.columns, priced, len(self.program.cost))
            self.reduced_costs = np.nan_to_num(self.program.cost - charges).clip(-1e30, 1e30)
        return self.reduced_costs

    def _drawn(self, count: int) -> Array:
        """From 0 to 1. NumPy's own generators take longer to import than many a search."""
        return np.frombuffer(self.random.randbytes(4 * count), np.uint32) / 2**32

    def _in_rows(self, rows: Mask) -> Mask:
        found = np.zeros(len(self.program.cost), bool)
        found[self.rows.columns[rows[self.row_of]]] = True
        return found


Kind = Callable[[Neighbourhoods, int], Bounds | None]
KINDS: tuple[Kind, ...] = Neighbourhoods.core, Neighbourhoods.of_rows, Neighbourhoods.scattered


def by_neighbourhoods(
    board: Board, kind: Kind, solve: Callable[[Board], Steps], seed: int = 0
) -> Steps:
    """A neighbourhood grows after one was searched to its end, and shrinks after one was not."""
    maker, size, total = Neighbourhoods(board, seed), FIRST_SIZE, 0
    setup, frugal = SETUP_WORK + 10 * board.program.size(), board.with_less_memory(LESS_MEMORY)
    while True:
        if (bounds := kind(maker, int(size))) is None:
            yield WAITING
            continue
        budget, spent = FIRST_BUDGET + 2 * setup + total // 20, 0
        try:
            with closing(_search_within(frugal, bounds, solve)) as steps:
                for work in steps:
                    yield work
                    if (spent := spent + work) > budget:
                        break
        except HALTS as cause:
            if stop_of(cause) is not Stop.MEMORY_LIMIT:
                raise
            spent = budget + 1
        size = size * 0.8 if spent > budget else size * (1.3 if 4 * spent < budget else 1.05)
        size, total = min(max(size, FEWEST), 2 * len(board.program.cost)), total + spent + setup
        yield setup


def _search_within(board: Board, bounds: Bounds, solve: Callable[[Board], Steps]) -> Steps:
    program = board.program
    if (smaller := tightened(within(program, *bounds), program.offset, False)) is None:
        return
    if not len(smaller.program.cost):
        board.offer(smaller.postsolve(smaller.program.cost))
        return
    inner = board.apart(smaller.program, Wanted(1, board.incumbents.cutoff + 1))
    inner.is_neighbourhood, offered = True, None
    with closing(solve(inner)) as steps:
        while True:
            work = next(steps, None)
            if (best := inner.best()) is not offered and best is not None:
                board.offer(smaller.postsolve(offered := best))
            if work is None or inner.incumbents.is_settled():
                return
            yield work


def _least(values: Array, count: int) -> Mask:
    """The places of so many of the least values."""
    found = np.zeros(len(values), bool)
    found[values.argpartition(min(count, len(values) - 1))[:count]] = True
    return found
