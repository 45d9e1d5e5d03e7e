"""Greedy selections: mend each row that the empty selection breaks, and then add what pays."""

from typing import Any

import cython
from cython.cimports.gmckp.engines.local.moves import CHOICE, PACKING, SOFT, Moves, excess_of
from cython.cimports.gmckp.numbers.wide import i64
from cython.cimports.gmckp.presolve.table import ABSENT, magnitude
from cython.cimports.libcpp.algorithm import make_heap, pop_heap, sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector

PASSES = cython.declare(i64, 3)  # over the broken rows. In the first, no other row may break
WORK_AN_ENTRY = cython.declare(i64, 12)
TICK_WORK = cython.declare(i64, 300_000)  # between two looks at the clock


class Greedy:
    def __init__(self, moves: Moves, tick: Any) -> None:
        self.moves, self.tick = moves, tick

    def run(self) -> None:
        """Go by cost, and if that leaves a row broken, by what strains the rows least.

        If the tick raises, what has been chosen so far is kept, provided that it is feasible.
        """
        self.next_tick = self.moves.work + TICK_WORK
        try:
            with cython.nogil:
                self.build(False)
                if not self.moves.broken.empty():
                    self.build(True)
        finally:
            self.moves.keep_if_best()

    def build(self, cautious: cython.bint) -> cython.int:
        table_size: i64 = self.moves.table.by_row.size() + self.moves.table.width
        self.until = self.moves.work + 300_000 + WORK_AN_ENTRY * table_size
        self.moves.clear()
        self.moves.keep_if_best()
        self._measure_strain()
        broken = cython.declare(vector[pair[i64, i64]])
        for turn in range(PASSES):
            broken.clear()
            for number in self.moves.broken:  # the rows with the fewest ways to be mended go first
                length = self.moves.table.row_start[number + 1] - self.moves.table.row_start[number]
                broken.push_back(pair[i64, i64](length, number))
            sort(broken.begin(), broken.end())
            for entry in broken:
                self._mend(entry.second, cautious, turn == 0)
        if self.moves.broken.empty():
            self.moves.keep_if_best()
            self._improve()
        return 0

    def _may_go_on(self) -> cython.bint:
        """Whether any work is left. Call it only between moves, since the tick may raise."""
        if self.moves.work >= self.next_tick:
            self.next_tick = self.moves.work + TICK_WORK
            with cython.gil:
                self.tick()
        return self.moves.work < self.until

    def _measure_strain(self) -> cython.int:
        """The share of the ceilings that a column uses, less that of the floors that it meets."""
        self.strain.assign(self.moves.table.width, 0)
        for index in range(self.moves.table.width):
            column, strain = self.moves.columns.data() + index, 0.0
            for at in range(column.first[SOFT], column.first[PACKING]):
                tie = self.moves.ties[at]
                row = self.moves.rows.data() + tie.index
                if row.high < ABSENT:
                    strain += tie.value / (magnitude(row.high) + 1 / row.fineness)
                if row.low > -ABSENT:
                    strain -= tie.value / (magnitude(row.low) + 1 / row.fineness)
            self.strain[index] = strain
        return 0

    def _mend(self, number: i64, cautious: cython.bint, strict: cython.bint) -> cython.int:
        """Make each change, best first, that leaves the rows less broken in all."""
        row, cells = self.moves.rows.data() + number, self.moves.table.by_row.data()
        first, end = self.moves.table.row_start[number], self.moves.table.row_start[number + 1]
        self.ranked.clear()
        for at in range(first, end if row.place >= 0 else 0):
            column, change = (
                self.moves.columns.data() + cells[at].index,
                self.moves.mending(number, cells[at]),
            )
            if change and column.role == CHOICE:
                loss = self.strain[cells[at].index] if cautious else column.loss
                helps = min(magnitude(change * cells[at].value), excess_of(row, row.sum))
                self.ranked.push_back(pair[cython.double, i64](-loss * change / helps, at))
        self.moves.work += 3 * self.ranked.size()
        make_heap(self.ranked.begin(), self.ranked.end())
        while not self.ranked.empty() and row.place >= 0 and self._may_go_on():
            pop_heap(self.ranked.begin(), self.ranked.end())
            cell = cells[self.ranked.back().second]
            self.ranked.pop_back()
            change, overrun = self.moves.mending(number, cell), self.moves.overrun
            broken: i64 = self.moves.broken.size()
            while change:
                self.moves.trail.clear()
                if change == -1 and self.moves.columns[cell.index].group >= 0:
                    self.moves.eject(cell.index)
                else:
                    self.moves.shift(cell.index, change)
                more: i64 = self.moves.broken.size() - broken + (row.place < 0)
                if self.moves.overrun < overrun - 1e-9 and not (strict and more > 0):
                    break
                self.moves.undo(0)
                change //= 2
        return 0

    def _improve(self) -> cython.int:
        """Take each column that lowers the cost and breaks nothing, by its gain for its strain."""
        self.ranked.clear()
        for index in self.moves.choices:
            column = self.moves.columns.data() + index
            if column.amount < column.upper and (
                column.cost < 0 or column.group >= 0 or self.moves.has_logic
            ):
                worth = (
                    column.loss
                    if self.moves.is_priced
                    else column.cost / max(self.strain[index], 1e-9)
                )
                self.ranked.push_back(pair[cython.double, i64](worth, index))
        sort(self.ranked.begin(), self.ranked.end())
        for entry in self.ranked:
            column = self.moves.columns.data() + entry.second
            change = column.upper - column.amount
            while change and self._may_go_on():
                cost = self.moves.cost
                self.moves.trail.clear()
                self.moves.shift(entry.second, change)
                if self.moves.cost >= cost or not self.moves.broken.empty():
                    self.moves.undo(0)
                    change //= 2
                change = min(change, column.upper - column.amount)
        return 0
