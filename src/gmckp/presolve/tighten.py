"""The usual reductions, in exact integers, repeated until they find nothing more.

Activity bounds drop the sides that cannot be broken and tighten the columns' bounds. Common
divisors round the sides. Entries shrink to what matters, and parallel rows merge. All of that keeps
every selection. Dual fixing keeps only an optimum.
"""

import cython
from cython.cimports.gmckp.numbers.wide import i64
from cython.cimports.gmckp.presolve.table import ABSENT, Table, floored, gcd, magnitude
from cython.cimports.gmckp.presolve.tighten import Activity
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector

MOST_PASSES = cython.declare(i64, 12)
UP = cython.declare(cython.char, 1)  # a lock: some row may break if the column rises
DOWN = cython.declare(cython.char, 2)


def tighten(table: Table, keeps_all: bool) -> bool:
    """Reduce the table in place. Returns False if it has no selection."""
    tightener: Tightener = Tightener.__new__(Tightener)
    tightener.table, tightener.keeps_all = table, keeps_all
    with cython.nogil:
        feasible: cython.bint = tightener._run()
    return feasible


class Tightener:
    def _run(self) -> cython.bint:
        height, self.cost = self.table.height, self.table.cost.data()
        self.lower, self.upper = self.table.lower.data(), self.table.upper.data()
        self.low, self.high = self.table.low.data(), self.table.high.data()
        self.row_start, self.by_row = self.table.row_start.data(), self.table.by_row.data()
        for column in range(self.table.width):
            if self.lower[column] > self.upper[column]:
                return False
        for turn in range(MOST_PASSES):
            self.changed = False
            for step in range(height):  # forward and backward in turn, so that chains settle
                if not self._tighten_row(height - 1 - step if turn % 2 else step):
                    return False
            if turn == 0:
                self._merge_parallel_rows()
            if not self.keeps_all:
                self._fix_dominated()
            if not self.changed:
                return True
        for row in range(height):  # the last changes may have left a row that cannot hold
            activity = self._measure(row)
            low, high = self.low[row], self.high[row]
            if max(low, activity.least) > min(high, activity.most):
                return False
        return True

    def _measure(self, row: i64) -> Activity:
        """Fixed columns are moved to the sides first."""
        found = Activity(0, 0, 0, ABSENT, 0, 0, False, False)
        lower, upper = self.lower, self.upper
        fixed: i64 = 0
        for at in range(self.row_start[row], self.row_start[row + 1]):
            cell = self.by_row + at
            least, most = cell.value * lower[cell.index], cell.value * upper[cell.index]
            if least == most:
                fixed += least
                cell.value = 0
                continue
            found.least += min(least, most)
            found.most += max(least, most)
            found.widest = max(found.widest, magnitude(most - least))
            found.smallest = min(found.smallest, magnitude(cell.value))
            found.largest = max(found.largest, magnitude(cell.value))
            found.positive |= cell.value > 0
            found.negative |= cell.value < 0
            if found.divisor != 1:
                found.divisor = gcd(found.divisor, cell.value)
        if self.low[row] > -ABSENT:
            self.low[row] -= fixed
        if self.high[row] < ABSENT:
            self.high[row] -= fixed
        return found

    def _tighten_row(self, row: i64) -> cython.bint:
        low, high = self.low + row, self.high + row
        if low[0] <= -ABSENT and high[0] >= ABSENT:
            return True
        activity = self._measure(row)
        if activity.divisor > 1 or (activity.negative and not activity.positive):
            self._divide(row, activity.divisor if activity.positive else -activity.divisor)
            activity = self._measure(row)
        if max(low[0], activity.least) > min(high[0], activity.most):
            return False
        if low[0] <= activity.least:
            low[0] = -ABSENT
        if high[0] >= activity.most:
            high[0] = ABSENT
        if activity.widest > min(high[0] - activity.least, activity.most - low[0]):
            self._tighten_bounds(row, activity)
        elif (low[0] > -ABSENT) != (high[0] < ABSENT) and activity.largest > 1:
            self._tighten_entries(row, activity)
        return True

    def _divide(self, row: i64, divisor: i64) -> cython.void:
        low, high, size = self.low[row], self.high[row], magnitude(divisor)
        if divisor < 0:
            low, high = -high, -low
        self.low[row] = -floored(-low, size) if low > -ABSENT else -ABSENT
        self.high[row] = floored(high, size) if high < ABSENT else ABSENT
        for at in range(self.row_start[row], self.row_start[row + 1]):
            self.by_row[at].value //= divisor

    def _tighten_bounds(self, row: i64, activity: Activity) -> cython.void:
        rise, fall = self.high[row] - activity.least, activity.most - self.low[row]
        for at in range(self.row_start[row], self.row_start[row + 1]):
            value, column = self.by_row[at].value, self.by_row[at].index
            if value:
                lower, upper = self.lower[column], self.upper[column]
                above = (rise if value > 0 else fall) // magnitude(value)
                below = (fall if value > 0 else rise) // magnitude(value)
                # Both ends may cross. The column is then left at one, where the row breaks.
                self.upper[column] = min(upper, lower + above)
                self.lower[column] = min(max(lower, upper - below), self.upper[column])
        self.changed = True

    def _tighten_entries(self, row: i64, activity: Activity) -> cython.void:
        """For a row with one side. It may only count, or have entries larger than its excess."""
        low, high = self.low[row], self.high[row]
        is_ceiling: cython.bint = high < ABSENT
        excess = activity.most - high if is_ceiling else low - activity.least
        count: i64 = -1
        if not activity.negative and activity.least == 0:
            count = high // activity.largest if is_ceiling else (low - 1) // activity.smallest
            most = high // activity.smallest if is_ceiling else (low - 1) // activity.largest
            count = count if count == most else -1
        if count < 0 and activity.largest <= excess:
            return
        for at in range(self.row_start[row], self.row_start[row + 1]):
            cell = self.by_row + at
            cell.value = min(cell.value, 1) if count >= 0 else max(-excess, min(cell.value, excess))
        if is_ceiling:
            self.high[row] = count if count >= 0 else self._measure(row).most - excess
        else:
            self.low[row] = count + 1 if count >= 0 else self._measure(row).least + excess
        self.changed = True

    def _fix_dominated(self) -> cython.int:
        """A column goes to the bound that its cost prefers, if no row minds that."""
        self.locks.assign(self.table.width, 0)
        for row in range(self.table.height):
            has_low: cython.bint = self.low[row] > -ABSENT
            has_high: cython.bint = self.high[row] < ABSENT
            for at in range(self.row_start[row], self.row_start[row + 1]):
                cell = self.by_row[at]
                if cell.value > 0:
                    self.locks[cell.index] |= UP * has_high + DOWN * has_low
                elif cell.value < 0:
                    self.locks[cell.index] |= UP * has_low + DOWN * has_high
        for column in range(self.table.width):
            if self.lower[column] < self.upper[column]:
                if self.cost[column] >= 0 and not self.locks[column] & DOWN:
                    self.upper[column], self.changed = self.lower[column], True
                elif self.cost[column] <= 0 and not self.locks[column] & UP:
                    self.lower[column], self.changed = self.upper[column], True
        return 0

    def _merge_parallel_rows(self) -> cython.int:
        """Rows with the same entries are found by a hash, compared, and left as one."""
        hashes, dense = (
            cython.declare(vector[pair[cython.ulonglong, i64]]),
            cython.declare(vector[i64]),
        )
        start, cells = self.row_start, self.by_row
        for row in range(self.table.height):
            if self.low[row] > -ABSENT or self.high[row] < ABSENT:
                total: cython.ulonglong = 0
                for at in range(start[row], start[row + 1]):
                    mixed: cython.ulonglong = cells[at].index + 1
                    mixed *= cython.cast(cython.ulonglong, 0x5851F42D4C957F2D)
                    total += (mixed ^ mixed >> 29) * cython.cast(cython.ulonglong, cells[at].value)
                hashes.push_back(pair[cython.ulonglong, i64](total, row))
        sort(hashes.begin(), hashes.end())
        dense.assign(self.table.width, 0)
        for place in range(cython.cast(i64, hashes.size()) - 1, 0, -1):
            if hashes[place].first != hashes[place - 1].first:
                continue
            row, kept = hashes[place].second, hashes[place - 1].second
            for at in range(start[row], start[row + 1]):
                dense[cells[at].index] += cells[at].value
            for at in range(start[kept], start[kept + 1]):
                dense[cells[at].index] -= cells[at].value
            differs: cython.bint = False
            for turn in range(2):
                one = kept if turn else row
                for at in range(start[one], start[one + 1]):
                    differs |= dense[cells[at].index] != 0
                    dense[cells[at].index] = 0
            if not differs:
                self.low[kept] = max(self.low[kept], self.low[row])
                self.high[kept] = min(self.high[kept], self.high[row])
                self.low[row], self.high[row], self.changed = -ABSENT, ABSENT, True
        return 0
