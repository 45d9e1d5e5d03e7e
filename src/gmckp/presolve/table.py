"""A program as the kernels hold it: by rows and by columns, with two bounds for each column."""

from typing import Any

import cython
import numpy as np
from cython.cimports.gmckp.numbers.wide import address, i64, side_within
from cython.cimports.gmckp.presolve.table import ABSENT, Cell, Numbers, magnitude
from cython.cimports.libc.string import memcpy
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector

MAX_SUM = cython.declare(cython.double, 2.0**60 * (1 + 1e-6))
MOST_COPIES = cython.declare(cython.double, 2.0**52)


class Table:
    """A row whose sides are both absent is dropped, and so is an entry that is 0."""

    def __init__(self, program: Any) -> None:
        rows = program.rows
        fill_from(cython.address(self.cost), program.cost)
        fill_from(cython.address(self.upper), program.copies)
        fill_from(cython.address(self.row_start), rows.start)
        fill_from(cython.address(self.low), rows.low)
        fill_from(cython.address(self.high), rows.high)
        self.width, self.height = self.cost.size(), self.low.size()
        self.lower.assign(self.width, 0)
        columns = cython.cast(cython.pointer[i64], address(rows.columns))
        values = cython.cast(cython.pointer[i64], address(rows.values))
        self.by_row.resize(self.row_start.back())
        for at in range(self.row_start.back()):
            self.by_row[at] = Cell(values[at], columns[at])

    @staticmethod
    def of_form(form: Any) -> Any:
        """The groups that bind come first. None means that some sum could be too large."""
        table: Table = Table.__new__(Table)
        fill_from(cython.address(table.cost), form.cost)
        table.width = table.cost.size()
        table.lower.assign(table.width, 0)
        table.upper.assign(table.width, 1)
        if form.copies is not None:
            fill_from(cython.address(table.upper), form.copies)
        table.row_start.push_back(0)
        start = cython.cast(cython.pointer[i64], address(form.start))
        low = cython.cast(cython.pointer[i64], address(form.low))
        high = cython.cast(cython.pointer[i64], address(form.high))
        group: i64
        for group in range(len(form.low)):
            room: i64 = 0
            for column in range(start[group], start[group + 1]):
                room += table.upper[column]
            if low[group] > 0 or high[group] < room:
                for column in range(start[group], start[group + 1]):
                    table.upper[column] = min(table.upper[column], high[group])
                    table.by_row.push_back(Cell(1, column))
                table.end_row(low[group] if low[group] else -ABSENT, high[group])
        table.by_row.reserve(table.by_row.size() + form.entry_count)
        for block in form.blocks():
            table._add_block(block)
        return table if table.fits() else None

    def arrays(self) -> tuple[Any, ...]:
        """The costs, the upper bounds, and the five arrays of the rows."""
        columns, values = (np.empty(self.by_row.size(), np.int64) for _ in range(2))
        own = cython.cast(cython.pointer[i64], address(columns))
        entries = cython.cast(cython.pointer[i64], address(values))
        for at in range(self.row_start.back()):
            own[at], entries[at] = self.by_row[at].index, self.by_row[at].value
        cost, upper = array_of(cython.address(self.cost)), array_of(cython.address(self.upper))
        low, high = array_of(cython.address(self.low)), array_of(cython.address(self.high))
        return cost, upper, array_of(cython.address(self.row_start)), columns, values, low, high

    def confine(self, least: Any, most: Any) -> None:
        fill_from(cython.address(self.lower), least)
        fill_from(cython.address(self.upper), most)

    def compact(self) -> tuple[Any, Any, Any]:
        """Take out what is fixed or dropped, and count the rest from its lower bound.

        Returns the columns that are left, every column's lower bound, and the cost of those bounds.
        """
        place, free = cython.declare(vector[i64]), cython.declare(vector[i64])
        fixed = array_of(cython.address(self.lower))
        fixed_cost: i64 = 0
        for column in range(self.width):
            fixed_cost += self.cost[column] * self.lower[column]
            place.push_back(-1)
            if self.lower[column] < self.upper[column]:
                place[column] = free.size()
                self.cost[free.size()] = self.cost[column]
                self.upper[free.size()] = self.upper[column] - self.lower[column]
                free.push_back(column)
        height: i64 = 0
        size: i64 = 0
        first: i64 = 0
        for row in range(self.height):
            low, high, end = self.low[row], self.high[row], self.row_start[row + 1]
            if low > -ABSENT or high < ABSENT:
                used: i64 = 0
                for at in range(first, end):
                    cell = self.by_row[at]
                    used += cell.value * self.lower[cell.index]
                    if cell.value and place[cell.index] >= 0:
                        self.by_row[size] = Cell(cell.value, place[cell.index])
                        size += 1
                self.low[height] = low - used if low > -ABSENT else low
                self.high[height] = high - used if high < ABSENT else high
                height += 1
                self.row_start[height] = size
            first = end
        self.width, self.height = free.size(), height
        self.cost.resize(self.width)
        self.upper.resize(self.width)
        self.lower.assign(self.width, 0)
        self.low.resize(height)
        self.high.resize(height)
        self.row_start.resize(height + 1)
        self.by_row.resize(size)
        return array_of(cython.address(free)), fixed, fixed_cost

    def disjoint_counts(self, spared: i64) -> tuple[Any, Any]:
        """Each column's place among some counting rows that share no column, and those rows.

        Equations go first and then the longer rows, but for one that counts nearly all columns
        beside others. A column that is in none has the place after the last.
        """
        ranked = cython.declare(vector[pair[i64, i64]])
        for row in range(self.height):
            if row != spared and self.counts(row):
                length = self.row_start[row + 1] - self.row_start[row]
                merit = length + self.width * (self.low[row] == self.high[row])
                ranked.push_back(pair[i64, i64](0 if 10 * length > 9 * self.width else -merit, row))
        sort(ranked.begin(), ranked.end())
        owner, rows = cython.declare(vector[i64]), cython.declare(vector[i64])
        owner.assign(self.width, -1)
        for entry in ranked:
            is_free: cython.bint = True
            for at in range(self.row_start[entry.second], self.row_start[entry.second + 1]):
                is_free &= owner[self.by_row[at].index] < 0
            if is_free:
                for at in range(self.row_start[entry.second], self.row_start[entry.second + 1]):
                    owner[self.by_row[at].index] = rows.size()
                rows.push_back(entry.second)
        for column in range(self.width):
            if owner[column] < 0:
                owner[column] = rows.size()
        return array_of(cython.address(owner)), array_of(cython.address(rows))

    def disjoint_knapsacks(self) -> tuple[Any, int]:
        """Some rows with one side that do more than count and share no column, and their entries.

        The short ones go first, so that a total does not take the place of the budgets under it.
        """
        ranked, rows = cython.declare(vector[pair[i64, i64]]), cython.declare(vector[i64])
        for row in range(self.height):
            length = self.row_start[row + 1] - self.row_start[row]
            if (
                length > 2
                and not self.counts(row)
                and (self.low[row] <= -ABSENT or self.high[row] >= ABSENT)
            ):
                ranked.push_back(pair[i64, i64](length, row))
        sort(ranked.begin(), ranked.end())
        used = cython.declare(vector[cython.char])
        used.assign(self.width, False)
        entries: i64 = 0
        for entry in ranked:
            is_free: cython.bint = True
            for at in range(self.row_start[entry.second], self.row_start[entry.second + 1]):
                is_free &= not used[self.by_row[at].index]
            if is_free:
                for at in range(self.row_start[entry.second], self.row_start[entry.second + 1]):
                    used[self.by_row[at].index] = True
                rows.push_back(entry.second)
                entries += entry.first
        return array_of(cython.address(rows)), entries

    def implications(self) -> int:
        count: i64 = 0
        for row in range(self.height):
            count += self.is_implication(row)
        return count

    def _add_block(self, block: Any) -> cython.int:
        start = cython.cast(cython.pointer[i64], address(block.start))
        columns = cython.cast(cython.pointer[i64], address(block.columns))
        values = cython.cast(cython.pointer[i64], address(block.values))
        row: i64
        lows, highs = block.low, block.high
        for row in range(len(lows)):
            sign: i64 = -1  # a row with no positive entry is turned round
            for at in range(start[row], start[row + 1]):
                sign = 1 if values[at] > 0 else sign
            for at in range(start[row], start[row + 1]):
                if values[at]:
                    self.by_row.push_back(Cell(sign * values[at], columns[at]))
            low, high = side_within(lows[row], ABSENT), side_within(highs[row], ABSENT)
            if sign < 0:
                low, high = -high, -low
            self.end_row(min(low, ABSENT - 1), max(high, 1 - ABSENT))
        return 0

    def end_row(self, low: i64, high: i64) -> cython.int:
        """Make a row of the cells that were added since the last one."""
        self.low.push_back(low)
        self.high.push_back(high)
        self.row_start.push_back(self.by_row.size())
        self.height += 1
        return 0

    def transpose(self) -> cython.int:
        """Fill in the columns from the rows."""
        self.column_start.assign(self.width + 2, 0)
        for cell in self.by_row:
            self.column_start[cell.index + 2] += 1
        for column in range(self.width):
            self.column_start[column + 2] += self.column_start[column + 1]
        self.by_column.resize(self.by_row.size())
        for row in range(self.height):
            for at in range(self.row_start[row], self.row_start[row + 1]):
                cell = self.by_row[at]
                self.by_column[self.column_start[cell.index + 1]] = Cell(cell.value, row)
                self.column_start[cell.index + 1] += 1
        return 0

    def counts(self, row: i64) -> cython.bint:
        """Whether the row has entries, and all are 1."""
        for at in range(self.row_start[row], self.row_start[row + 1]):
            if self.by_row[at].value != 1:
                return False
        return self.row_start[row] < self.row_start[row + 1]

    def is_packing(self, row: i64) -> cython.bint:
        """Whether it allows one of its columns at most, each of which has one copy."""
        if self.high[row] != 1 or not self.counts(row):
            return False
        for at in range(self.row_start[row], self.row_start[row + 1]):
            if self.upper[self.by_row[at].index] > 1:
                return False
        return True

    def is_implication(self, row: i64) -> cython.bint:
        """Whether it says that one column of one copy needs another, and no more."""
        cells, low, high = self.by_row.data() + self.row_start[row], self.low[row], self.high[row]
        if self.row_start[row + 1] - self.row_start[row] != 2 or magnitude(cells[0].value) != 1:
            return False
        if self.upper[cells[0].index] != 1 or self.upper[cells[1].index] != 1:
            return False
        has_one_side: cython.bint = (high == 0 and low < 0) or (low == 0 and high > 0)
        return has_one_side and cells[0].value == -cells[1].value

    def needed_by(self, column: i64, cell: Cell) -> i64:
        """The column that this one needs by the row of this entry, or -1."""
        if not self.is_implication(cell.index) or (cell.value > 0) != (self.high[cell.index] == 0):
            return -1
        cells = self.by_row.data() + self.row_start[cell.index]
        return cells[0].index + cells[1].index - column

    def fits(self) -> cython.bint:
        """Whether no sum can be too large, even with every copy of every column."""
        total, copies = 0.0, 0.0
        for column in range(self.width):
            total += cython.cast(cython.double, magnitude(self.cost[column])) * self.upper[column]
            copies += self.upper[column]
        for row in range(self.height):
            reach = 0.0
            for at in range(self.row_start[row], self.row_start[row + 1]):
                cell = self.by_row[at]
                reach += cython.cast(cython.double, magnitude(cell.value)) * self.upper[cell.index]
            total = max(total, reach)
        return total <= MAX_SUM and copies <= MOST_COPIES


def cost_within(program: Any, amounts: Any) -> Any:
    """The cost of contiguous int64 amounts without the offset, or None if they break anything."""
    rows, taken = program.rows, cython.cast(cython.pointer[i64], address(amounts))
    cost = cython.cast(cython.pointer[i64], address(program.cost))
    copies = cython.cast(cython.pointer[i64], address(program.copies))
    start = cython.cast(cython.pointer[i64], address(rows.start))
    columns = cython.cast(cython.pointer[i64], address(rows.columns))
    values = cython.cast(cython.pointer[i64], address(rows.values))
    low = cython.cast(cython.pointer[i64], address(rows.low))
    high = cython.cast(cython.pointer[i64], address(rows.high))
    total: i64 = 0
    for column in range(len(program.cost)):
        if not 0 <= taken[column] <= copies[column]:
            return None
        total += cost[column] * taken[column]
    for row in range(len(rows.low)):
        used: i64 = 0
        for at in range(start[row], start[row + 1]):
            used += values[at] * taken[columns[at]]
        if not low[row] <= used <= high[row]:
            return None
    return total


def array_of(numbers: Numbers) -> Any:
    array = np.empty(numbers.size(), np.int64)
    if numbers.size():
        memcpy(address(array), numbers.data(), 8 * numbers.size())
    return array


def fill_from(numbers: Numbers, array: Any) -> cython.int:
    """The array must be contiguous, and hold int64."""
    data = cython.cast(cython.pointer[i64], address(array))
    size: i64 = len(array)
    numbers.assign(data, data + size)
    return 0
