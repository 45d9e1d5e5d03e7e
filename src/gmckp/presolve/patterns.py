"""A block becomes a choice among its patterns, which is Dantzig and Wolfe's reformulation.

A pattern is a selection of a block's columns that no row rules out, such as one day's meals. They
are listed depth first. Equal blocks share one list, and are one group that takes a pattern for
each of them. This keeps an optimum.
"""

from typing import Any

import cython
from cython.cimports.gmckp.numbers.wide import address, i64
from cython.cimports.gmckp.presolve.table import Cell, Table, array_of, floored
from cython.cimports.libcpp.vector import vector


class Patterns:
    """`keep` each column that is in no block. `begin` each set of equal blocks, and `run` it."""

    def __init__(self, table: Table, linking: Any) -> None:
        self.table, self.result = table, Table.__new__(Table)
        self.result.row_start.push_back(0)
        self.starts.push_back(0)
        self.is_linking.assign(table.height, False)
        for row in linking:
            self.is_linking[row] = True
        self.linked.resize(table.height)
        self.least.assign(table.height, 0)
        self.most.assign(table.height, 0)
        self.sums.assign(table.height, 0)
        table.transpose()
        for column in range(table.width):
            self._widen(column, 0, 1)

    def keep(self, columns: Any) -> None:
        """Each is its own pattern of one copy, which may be taken as often as the column may."""
        self.size = 1
        self.amounts.assign(1, 1)
        self.taken.assign(1, 0)
        for column in columns:
            self.first_member = self.members.size()
            self.members.push_back(column)
            self._enter(self.table.upper[column])
            self.sizes[self.sizes.size() - 1] = 0  # all its copies go to the one column

    def begin(self, blocks: Any, keeps_all: bool) -> None:
        """`blocks` is a contiguous matrix, with the columns of one block in each line."""
        self.equals, self.size = blocks.shape
        self.first_member, self.first_pattern, self.depth = self.members.size(), self.count, 0
        columns = cython.cast(cython.pointer[i64], address(blocks))
        self.members.insert(self.members.end(), columns, columns + self.equals * self.size)
        self.amounts.assign(self.size, 0)
        self.lasts.assign(self.size, 0)
        self.taken.clear()
        # A column that is the last of each of its rows, none of which links, need only be cheapest.
        self.is_derived.assign(self.size, not keeps_all)
        start, cells = self.table.column_start.data(), self.table.by_column.data()
        for place in range(self.size - 1, -1, -1):
            for at in range(start[columns[place]], start[columns[place] + 1]):
                if self.is_linking[cells[at].index] or self.sums[cells[at].index]:
                    self.is_derived[place] = False
                self.sums[cells[at].index] = 1
        for place in range(self.size):
            for at in range(start[columns[place]], start[columns[place] + 1]):
                self.sums[cells[at].index] = 0

    def run(self, work: i64) -> bool:
        """List for about this much work. Returns whether the list is complete."""
        until = self.work + work
        with cython.nogil:
            while self.depth >= 0 and self.work < until:
                if self.depth == self.size:
                    self._enter(self.equals)
                    self._advance()
                elif self._open(self.depth):
                    self.depth += 1
                else:
                    self._advance()
        if self.depth >= 0:
            return False
        self.is_empty |= self.first_pattern == self.count
        for pattern in range(self.first_pattern, self.count):
            self.result.by_row.push_back(Cell(1, pattern))
        self.result.end_row(self.equals, self.equals)
        return True

    def progress(self) -> float:
        """The share of the block's columns that the list has come to, counted from the last."""
        if self.depth < 0:
            return 1.0
        share: float = (
            1 - self.taken.front() / cython.cast(cython.double, self.size)
            if self.taken.size()
            else 0.0
        )
        return share

    def finish(self) -> Any:
        """The table whose columns are the patterns. Its sums may not fit."""
        for row in range(self.table.height):
            if self.is_linking[row]:
                for cell in self.linked[row]:
                    self.result.by_row.push_back(cell)
                self.result.end_row(self.table.low[row], self.table.high[row])
        self.linked.clear()
        self.result.width = self.count
        self.result.lower.assign(self.count, 0)
        return self.result

    def postsolve(self, amounts: Any) -> Any:
        """A selection of that table, as one of the original. Equal blocks are filled in order."""
        taken = cython.cast(cython.pointer[i64], address(amounts))
        whole = cython.declare(vector[i64])
        whole.assign(self.table.width, 0)
        block: i64 = 0
        for pattern in range(self.count):
            if not self.sizes[pattern]:
                whole[self.members[self.homes[pattern]]] = taken[pattern]
                continue
            block = max(block, self.homes[pattern])
            for _ in range(taken[pattern]):
                for at in range(self.starts[pattern], self.starts[pattern + 1]):
                    whole[self.members[block + self.cells[at].index]] = self.cells[at].value
                block += self.sizes[pattern]
        return array_of(cython.address(whole))

    def _open(self, place: i64) -> cython.bint:
        """Give a place the least amount that its rows allow. Returns False if they allow none."""
        column = self.members[self.first_member + place]
        upper = self.table.upper[column]
        first: i64 = 0
        last = upper
        for at in range(self.table.column_start[column], self.table.column_start[column + 1]):
            row, value = self.table.by_column[at].index, self.table.by_column[at].value
            # How far the row's sum may rise from its least, and fall from its most.
            rise, fall = (
                self.table.high[row] - self.least[row],
                self.most[row] - self.table.low[row],
            )
            if value < 0:
                value, rise, fall = -value, fall, rise
            if value * upper > rise:
                last = min(last, floored(rise, value))
            if value * upper > fall:
                first = max(first, upper - floored(fall, value))
        self.work += 4 + 3 * (self.table.column_start[column + 1] - self.table.column_start[column])
        if first > last:
            return False
        if self.is_derived[place]:
            first = last = first if self.table.cost[column] >= 0 else last
        self._widen(column, first, -1)
        self.amounts[place], self.lasts[place] = first, last
        if first:
            self.taken.push_back(place)
        return True

    def _advance(self) -> cython.int:
        """Go back to the deepest place that can take one copy more, and give it that."""
        while self.depth > 0:
            place = self.depth - 1
            column, amount = self.members[self.first_member + place], self.amounts[place]
            self._widen(column, amount, 1)
            if amount < self.lasts[place]:
                self._widen(column, amount + 1, -1)
                self.amounts[place] += 1
                if not amount:
                    self.taken.push_back(place)
                return 0
            if amount:
                self.taken.pop_back()
            self.depth = place
        self.depth = -1
        return 0

    def _widen(self, column: i64, amount: i64, sign: i64) -> cython.void:
        """Set free a column that was held at this amount, or with a sign of -1 hold it there."""
        for at in range(self.table.column_start[column], self.table.column_start[column + 1]):
            cell = self.table.by_column[at]
            reach = cell.value * self.table.upper[column]
            self.least[cell.index] += sign * (min(reach, 0) - amount * cell.value)
            self.most[cell.index] += sign * (max(reach, 0) - amount * cell.value)

    def _enter(self, copies: i64) -> cython.int:
        """Make a column of the present amounts."""
        start, cells = self.table.column_start.data(), self.table.by_column.data()
        columns = self.members.data() + self.first_member
        cost: i64 = 0
        for place in self.taken:
            self.cells.push_back(Cell(self.amounts[place], place))
            cost += self.amounts[place] * self.table.cost[columns[place]]
            for at in range(start[columns[place]], start[columns[place] + 1]):
                self.sums[cells[at].index] += self.amounts[place] * cells[at].value
        for place in self.taken:
            for at in range(start[columns[place]], start[columns[place] + 1]):
                row = cells[at].index
                if self.sums[row] and self.is_linking[row]:
                    self.linked[row].push_back(Cell(self.sums[row], self.count))
                    self.entries += 1
                self.sums[row] = 0
                self.work += 5
        self.starts.push_back(self.cells.size())
        self.homes.push_back(self.first_member)
        self.sizes.push_back(self.size)
        self.result.cost.push_back(cost)
        self.result.upper.push_back(copies)
        self.count += 1
        self.entries += 2 + self.taken.size() // 4  # its cost, its group, and the way back
        self.work += 20
        return 0
