"""The bounds of a node, with a trail to undo them, and their propagation in exact integers."""

import cython
from cython.cimports.gmckp.engines.sparse.domain import Change, Reach
from cython.cimports.gmckp.numbers.wide import i64
from cython.cimports.gmckp.presolve.table import Table, magnitude

SPARE_VISITS = cython.declare(i64, 200)  # and three a row; wide bounds could shrink for ever


class Domain:
    def __init__(self, table: Table) -> None:
        """It keeps to the rows that the table has now. `touched` lists each column that changes."""
        self.table, self.lower, self.upper = table, table.lower, table.upper
        table.transpose()
        for row in range(table.height):
            reach = Reach(0, 0, 0, True)
            for at in range(table.row_start[row], table.row_start[row + 1]):
                cell = table.by_row[at]
                one, other = (
                    cell.value * self.lower[cell.index],
                    cell.value * self.upper[cell.index],
                )
                reach.least += min(one, other)
                reach.most += max(one, other)
                reach.widest = max(reach.widest, magnitude(one - other))
            self.reach.push_back(reach)
            self.queue.push_back(row)

    def confine(self, column: i64, lower: i64, upper: i64) -> cython.bint:
        """Keep a column within these bounds too. Returns False if that leaves it no amount."""
        lower, upper = max(lower, self.lower[column]), min(upper, self.upper[column])
        if lower > upper:
            return False
        if lower > self.lower[column] or upper < self.upper[column]:
            self.trail.push_back(Change(self.lower[column], self.upper[column], column))
            self._set(column, lower, upper, True)
        return True

    def propagate(self) -> cython.bint:
        """Tighten bounds by the rows that have changed. Returns False if one cannot hold."""
        start, cells = self.table.row_start.data(), self.table.by_row.data()
        holds: cython.bint = True
        visits: i64 = 0
        while visits < cython.cast(i64, self.queue.size()):
            row = self.queue[visits]
            reach = self.reach.data() + row
            reach.queued, visits = False, visits + 1
            rise, fall = self.table.high[row] - reach.least, reach.most - self.table.low[row]
            holds &= rise >= 0 and fall >= 0
            if not holds or visits > SPARE_VISITS + 3 * cython.cast(i64, self.reach.size()):
                continue
            self.work += 4 + start[row + 1] - start[row]
            for at in range(start[row], start[row + 1]):
                column, size = cells[at].index, magnitude(cells[at].value)
                lower, upper = self.lower[column], self.upper[column]
                if size * (upper - lower) > min(rise, fall):
                    above, below = (rise, fall) if cells[at].value > 0 else (fall, rise)
                    holds &= self.confine(column, upper - below // size, lower + above // size)
        self.queue.clear()
        return holds

    def undo(self, length: i64) -> cython.int:
        """Go back to when the trail was this long."""
        while cython.cast(i64, self.trail.size()) > length:
            change = self.trail.back()
            self.trail.pop_back()
            self._set(change.column, change.lower, change.upper, False)
        return 0

    def _set(self, column: i64, lower: i64, upper: i64, tightens: cython.bint) -> cython.int:
        raised, lowered = lower - self.lower[column], upper - self.upper[column]
        self.lower[column], self.upper[column] = lower, upper
        self.touched.push_back(column)
        first, end = self.table.column_start[column], self.table.column_start[column + 1]
        self.work += 3 + end - first
        for at in range(first, end):
            cell = self.table.by_column[at]
            reach = self.reach.data() + cell.index
            reach.least += cell.value * (raised if cell.value > 0 else lowered)
            reach.most += cell.value * (lowered if cell.value > 0 else raised)
            if tightens and not reach.queued:
                room = min(
                    self.table.high[cell.index] - reach.least,
                    reach.most - self.table.low[cell.index],
                )
                if room < reach.widest:
                    reach.queued = True
                    self.queue.push_back(cell.index)
        return 0
