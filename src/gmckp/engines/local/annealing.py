"""Simulated annealing, in coolings of growing length.

A move changes one column, and then mends a broken row or two. Only columns of small reduced cost
move. A row's penalty rises while it is broken, and all penalties fall while none is.
"""

from typing import Any

import cython
from cython.cimports.gmckp.engines.local.moves import CHOICE, FEE, NEEDED_BY, Moves
from cython.cimports.gmckp.numbers.wide import address, bit_length, i64
from cython.cimports.libc.math import INFINITY, fabs, log, pow
from cython.cimports.libcpp.algorithm import nth_element
from cython.cimports.libcpp.vector import vector

REACH = cython.declare(cython.double, 20)  # a column moves if its loss is under this times the heat
MOST_REPAIRS = cython.declare(i64, 2)  # in one move
TRIES = cython.declare(i64, 30)  # entries of a row that are drawn for one repair
COMPARED = cython.declare(i64, 2)  # of those that help


class Annealer:
    def __init__(self, moves: Moves, seed: int) -> None:
        self.moves, self.state = moves, 2 * seed + 1
        self.length = 100_000 + 200 * moves.choices.size()

    def start_from(self, amounts: Any, smoothing: float, warmth: float) -> None:
        """Begin a cooling at this selection, or with None at the present one.

        Room that is left keeps the part `smoothing` of its price. `warmth` scales the heat.
        """
        for number in self.moves.soft:
            self.moves.rows[number].kept = smoothing * self.moves.rows[number].price
        if amounts is not None:
            wanted = cython.cast(cython.pointer[i64], address(amounts))
            self.moves.clear()
            for index in self.moves.choices:
                if wanted[index] > self.moves.columns[index].amount:
                    self.moves.shift(index, wanted[index] - self.moves.columns[index].amount)
        self._begin()
        self.typical *= warmth

    def run(self, work: i64) -> bool:
        """Move for about this much work. Returns whether the cooling has ended."""
        until = self.moves.work + work
        batch: i64 = 50 + self.moves.soft.size() // 4
        with cython.nogil:
            while self.moves.work < until and self.spent < self.length:
                began = self.moves.work
                self._cool()
                for _ in range(0 if self.active.empty() else batch):
                    self._move()
                    if self.moves.work > until + work:
                        break
                self._adapt()
                self.spent += self.moves.work - began
        ended: bool = self.spent >= self.length
        return ended

    def _begin(self) -> cython.int:
        """Count each loss from the best of its group, and take a typical one for the heat."""
        if self.spent >= self.length:
            self.length += self.length // 4
        self.spent, self.listed_at = 0, INFINITY
        levels, sizes = cython.declare(vector[cython.double]), cython.declare(vector[cython.double])
        for row in self.moves.rows:
            levels.push_back(INFINITY if row.low > 0 else 0)
        for column in self.moves.columns:
            if column.group >= 0:
                levels[column.group] = min(levels[column.group], column.loss)
        self.losses.assign(self.moves.table.width, 0)
        for index in self.moves.choices:
            column = self.moves.columns[index]
            loss = fabs(column.loss - (levels[column.group] if column.group >= 0 else 0))
            if self.moves.is_priced and not self.moves.has_logic and loss > 1e-9 * self.moves.scale:
                self.losses[index] = loss
                sizes.push_back(loss)
        self.typical = 0.3 * self.moves.scale
        if not sizes.empty():
            rank: i64 = 40
            for number in self.moves.soft:
                rank += 4 * (self.moves.rows[number].price != 0)
            third: i64 = sizes.size() // 3
            rank = min(rank, third)
            nth_element(sizes.begin(), sizes.begin() + rank, sizes.end())
            self.typical = sizes[rank] + 1e-3 * self.moves.scale
        self.moves.work += 4 * self.moves.table.width + self.moves.table.height
        return 0

    def _cool(self) -> cython.int:
        part = self.spent / cython.cast(cython.double, self.length)
        is_blind: cython.bint = self.moves.has_logic or not self.moves.is_priced
        self.heat = self.typical * (2 * pow(0.03, part) if is_blind else 0.5 * pow(0.1, part))
        if self.heat < 0.9 * self.listed_at:
            self.listed_at = self.heat
            self.active.clear()
            for index in self.moves.choices:
                if self.losses[index] < REACH * self.heat:
                    self.active.push_back(index)
            self.moves.work += self.moves.choices.size()
        return 0

    def _move(self) -> cython.int:
        """The best stage of the chain of changes is kept, or none."""
        limit = self.moves.energy - self.heat * log((1 + self._below(1 << 30)) * 2.0**-30)
        first: i64 = self.active[self._below(self.active.size())]
        column = self.moves.columns.data() + first
        self.moves.trail.clear()
        self.moves.last_broken = -1
        self.moves.work += 20
        if self.moves.broken.empty() or self._below(4):
            size: i64 = 1 + self._below(
                cython.cast(i64, 1) << self._below(min(bit_length(column.upper), 30))
            )
            rises: cython.bint = column.amount == 0 or (
                column.amount < column.upper and self._below(2) == 0
            )
            self._change(
                first,
                min(size, column.upper - column.amount) if rises else -min(size, column.amount),
            )
        elif not self._mend(self.moves.broken[self._below(self.moves.broken.size())], -1):
            return 0
        elif not self.moves.trail.empty():
            first = self.moves.trail[0].column
        least = INFINITY
        kept: i64 = 0
        for repairs in range(MOST_REPAIRS + 1):
            if self.moves.energy < least:
                least, kept = self.moves.energy, self.moves.trail.size()
            self.moves.keep_if_best()
            number = self.moves.last_broken
            if repairs == MOST_REPAIRS or number < 0 or self.moves.broken.empty():
                break
            if self.moves.rows[number].place < 0 or self._below(2):
                number = (
                    self.moves.broken[self._below(self.moves.broken.size())]
                    if self.moves.broken.size() < 4
                    else number
                )
            if self.moves.rows[number].place < 0 or not self._mend(number, first):
                break
        self.moves.undo(kept if least <= limit else 0)
        return 0

    def _mend(self, number: i64, spared: i64) -> cython.bint:
        """Make the best of a few changes that help a broken row. Returns False if none is found."""
        first = self.moves.table.row_start[number]
        length = self.moves.table.row_start[number + 1] - first
        chosen: i64 = -1
        best: i64 = 0
        helpers: i64 = 0
        least = INFINITY
        for _ in range(min(TRIES, 3 * length)):
            cell = self.moves.table.by_row[first + self._below(length)]
            index: i64 = cell.index
            column = self.moves.columns.data() + index
            self.moves.work += 3
            if not (change := self.moves.mending(number, cell)):
                continue
            if column.role == FEE and change < 0:
                users = column.first[4] - column.first[NEEDED_BY]
                index = self.moves.ties[column.first[NEEDED_BY] + self._below(users)].index
                column = self.moves.columns.data() + index
                change = -column.amount
            if (
                change
                and index != spared
                and column.role == CHOICE
                and self.losses[index] < REACH * self.heat
            ):
                added = self.moves.estimate(index, change) if column.group < 0 else 0.0
                if added < least:
                    chosen, best, least = index, change, added
                helpers += 1
                if helpers == COMPARED or column.group >= 0:
                    break
        if chosen >= 0:
            self._change(chosen, best)
        return chosen >= 0

    def _change(self, index: i64, change: i64) -> cython.int:
        return self.moves.eject(index) if change == -1 else self.moves.shift(index, change)

    def _adapt(self) -> cython.void:
        fall = 0.96 if self.moves.broken.empty() else 0.999
        rise = 1.012 if self.moves.best.size() else 1.03
        for number in self.moves.soft:
            row = self.moves.rows.data() + number
            unit = self.moves.scale * row.fineness
            penalty = row.penalty * (rise if row.place >= 0 else fall)
            self.moves.set_penalty(
                number, min(max(penalty, fabs(row.price) + 1e-4 * unit), 1e6 * unit)
            )
        self.moves.work += 20 + 2 * self.moves.soft.size()

    def _below(self, count: i64) -> i64:
        """A random number from 0 up to, and without, a count that is under 2**32."""
        self.state = self.state * cython.cast(cython.ulonglong, 0x5851F42D4C957F2D) + 1
        return (self.state >> 32) * cython.cast(cython.ulonglong, count) >> 32
