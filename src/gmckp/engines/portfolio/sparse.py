"""The sparse tree as a task: the root, rounds of cuts, and the search, with restarts."""

import math
from functools import cached_property

import numpy as np

from gmckp.engines.common.limits import Watch
from gmckp.engines.portfolio.board import Board, Point
from gmckp.engines.portfolio.scheduler import Steps
from gmckp.engines.sparse.tree import Tree
from gmckp.numbers.column import Indices
from gmckp.presolve.program import Program, Reduced, within
from gmckp.presolve.reduce import reduced
from gmckp.presolve.scaling import MAX_SUM
from gmckp.presolve.symmetry import in_one_order
from gmckp.presolve.table import Table

MOST_ROUNDS, FEW_ROUNDS = 30, 3  # of cuts, in the search itself and in a neighbourhood
POOR_ROUNDS = 2  # in a row that close little of the gap
LITTLE = 0.03  # of what the rounds so far have gained
FIRST_DIVE = 100_000  # work, and twice that of the root
HASTE = 40  # the root's work counts so many times less while heuristics wait for its prices
FEWEST_FIXED = 20  # columns, for a restart
MOST_SYMMETRIC = 100_000  # the size of a program whose symmetry is looked for, in one turn
SYMMETRY_WORK = 100  # an entry


def by_sparse_tree(board: Board) -> Steps:
    rounds = FEW_ROUNDS if board.is_neighbourhood else MOST_ROUNDS
    while len(board.program.cost):
        search = SparseSearch(board)
        yield from search.steps(rounds if board.tuning.cuts else 0)
        if search.smaller is None:
            return
        board = board.below(search.smaller)
    board.offer(board.program.cost)
    board.prove(math.inf)


class SparseSearch:
    """It ends with the search settled, or with a `smaller` program that holds all that is left."""

    def __init__(self, board: Board) -> None:
        self.board, self.program, self.incumbents = board, board.program, board.incumbents
        self.tree = Tree(Table(board.program), board.watch.options.tuning.rows.disturbance)
        self.smaller: Reduced | None = None
        self.work, self.fixed_at, self.is_over = 0, math.inf, False

    def steps(self, rounds: int) -> Steps:
        board, tree, tally = self.board, self.tree, self.board.watch.tally
        for work in self._relax():
            yield work // HASTE if board.awaits_point else work
        if not self.is_over:
            board.point = Point(*tree.point(), tree.objective() + self.program.offset)
            yield from self._break_symmetry()
        if not self.is_over:
            yield from self._dive()
        if rounds and not self.is_over:
            yield from self._cut(rounds)
        while not self.is_over:
            self._heed()
            tree.run(board.turn(self.work), board.watch.options.node_limit - tally.nodes)
            yield self._report()
            self._restart_if_due()

    def _relax(self) -> Steps:
        ended = False
        while not ended:
            self._heed()
            ended = self.tree.relax_root(self.board.turn(self.work))
            yield self._report()

    def _dive(self) -> Steps:
        self._heed()
        self.tree.dive(min(FIRST_DIVE + 2 * self.work, 20 * self.board.turn(self.work)))
        yield self._report()
        self._restart_if_due()

    def _break_symmetry(self) -> Steps:
        board, size = self.board, self.program.size()
        if not board.tuning.symmetry or board.keeps_all or size > MOST_SYMMETRIC:
            return
        if not board.is_neighbourhood and (table := in_one_order(self.program)) is not None:
            self._restart(table)
            yield SYMMETRY_WORK * size

    def _cut(self, rounds: int) -> Steps:
        tree, poor = self.tree, 0
        yield from self._relax()
        first = last = tree.objective()
        for _ in range(rounds):
            if self.is_over or poor == POOR_ROUNDS or not tree.add_cuts():
                break
            yield from self._relax()
            gap = min(self.incumbents.cutoff + 1 - self.program.offset - last, math.inf)
            gain, last = tree.objective() - last, tree.objective()
            is_poor = gain <= LITTLE * (last - first if gap == math.inf else gap)
            poor = poor + 1 if is_poor else 0
        tree.drop_slack_cuts()
        if not self.is_over:
            self.fixed_at = math.inf
            yield from self._dive()

    def _heed(self) -> None:
        self.tree.heed(self.board.own_cutoff(), self.incumbents.cutoff < math.inf)

    def _report(self) -> int:
        """Hand over what the tree has found and proved, and return the work since it last did."""
        board, tree = self.board, self.tree
        board.watch.tally.add(*tree.take_counts())
        board.offer(tree.take_selection())
        bound = tree.bound()
        board.prove_own(bound)
        self.is_over |= bound > board.own_cutoff()
        if tree.memory() > board.watch.options.memory_limit:
            raise MemoryError
        before, self.work = self.work, tree.work()
        return self.work - before

    def _restart_if_due(self) -> None:
        """Where the root's reduced costs fix many columns, presolve and begin again."""
        board, cutoff, size = self.board, self.incumbents.cutoff, len(self.program.cost)
        if self.is_over or cutoff >= self.fixed_at:
            return
        self.fixed_at = cutoff
        least, most = self.tree.ranges(board.own_cutoff())
        fixed = np.count_nonzero(least == most)
        if fixed > board.tuning.restart * (size + FEWEST_FIXED):
            self._restart(within(self.program, least, most))

    def _restart(self, table: Table) -> None:
        board, self.is_over = self.board, True
        self.smaller = reduced(table, self.program.offset, board.keeps_all, board.watch.tick)
        if self.smaller is None:
            board.prove(math.inf)


class RootRanges:
    """Called with a cutoff, it gives the least and the most of each column in a selection within
    it.
    """

    def __init__(self, program: Program, watch: Watch) -> None:
        self.program, self.watch = program, watch

    @cached_property
    def tree(self) -> Tree:
        tree = Tree(Table(self.program), self.watch.options.tuning.rows.disturbance)
        while not tree.relax_root(self.watch.options.tuning.rows.turn):
            self.watch.tick()
        return tree

    def __call__(self, cutoff: int) -> tuple[Indices, Indices]:
        return self.tree.ranges(max(-MAX_SUM - 1, min(cutoff - self.program.offset, MAX_SUM)))
