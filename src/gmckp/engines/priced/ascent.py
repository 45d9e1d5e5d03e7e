"""The search for prices, by a proximal bundle of two planes, and the exact bound at each.

Any prices give a bound, so floats only choose them. They are rounded to multiples of a power of
two, and kept so small that every sum fits 64 bits. One plane is the latest inner solution's. The
other is that of a blend of those before, which also shows which columns are fractional.
"""

from typing import Any

import cython
from cython.cimports.gmckp.engines.priced.ascent import Priced
from cython.cimports.gmckp.engines.priced.inner import Inner
from cython.cimports.gmckp.numbers.wide import bit_length, i64
from cython.cimports.gmckp.presolve.table import ABSENT, Cell, magnitude
from cython.cimports.libc.math import fabs, ldexp, llrint

COST_BITS = cython.declare(cython.int, 44)  # of the sum of all costs, once they are scaled
GROWTH = cython.declare(cython.double, 1.3)  # of the step, after one that kept its promise
SHRINKING = cython.declare(cython.double, 0.7)  # and after so many in a row that gained nothing
FAILURES = cython.declare(i64, 4)
PRICED_SUMS = cython.declare(cython.double, 2.0**57)  # of all the rows together


class Ascent:
    def __init__(self, inner: Inner, prices: Any) -> None:
        self.inner, self.table = inner, inner.table
        table, place = inner.table, [-1] * inner.table.height
        priced: i64 = table.height - sum(inner.keeps)
        total: i64 = 0
        for cost in table.cost:
            total += magnitude(cost)
        self.shift = COST_BITS - bit_length(total)
        for row in range(table.height):
            if not inner.keeps[row]:
                reach, length = 1.0, table.row_start[row + 1] - table.row_start[row]
                for at in range(table.row_start[row], table.row_start[row + 1]):
                    reach += magnitude(table.by_row[at].value)
                price: cython.double = 0 if prices is None else ldexp(prices[row], self.shift)
                place[row] = self.rows.size()
                most = PRICED_SUMS / reach / priced
                self.rows.push_back(
                    Priced(
                        price if fabs(price) < most else 0,
                        0,
                        0,
                        (length / reach) ** 2,
                        most,
                        0,
                        0,
                        0,
                        0,
                        row,
                    )
                )
        self.start.push_back(0)
        for column in range(table.width):
            self.costs.push_back(self.scaled(table.cost[column]))
            for at in range(table.column_start[column], table.column_start[column + 1]):
                cell = table.by_column[at]
                if not inner.keeps[cell.index]:
                    self.cells.push_back(Cell(cell.value, place[cell.index]))
            self.start.push_back(self.cells.size())
        inner.reduced = self.costs
        self.blend.assign(table.width, 0)

    def scaled(self, cost: i64) -> i64:
        """Rounded down. The cost must be one that a selection could have, or nearly so."""
        return (
            cost * (cython.cast(i64, 1) << self.shift) if self.shift >= 0 else cost >> -self.shift
        )

    def bound(self) -> i64:
        """The best so far, as a cost."""
        if self.shift >= 0:
            return -(-self.best >> self.shift)
        return max(-ABSENT >> -self.shift, min(self.best, ABSENT >> -self.shift)) * (
            cython.cast(i64, 1) << -self.shift
        )

    def begin(self) -> cython.int:
        """Take in the domain, and evaluate the centre."""
        lower, upper = self.inner.domain.lower.data(), self.inner.domain.upper.data()
        self.inner.begin()
        self.active.clear()
        self.free.clear()
        self.moving.clear()
        self.fixed_cost = 0
        for number in range(cython.cast(i64, self.rows.size())):
            self.rows[number].sum = 0
        for column in range(self.table.width):
            if lower[column] < upper[column]:
                self.free.push_back(column)
                if self.start[column] < self.start[column + 1]:
                    self.moving.push_back(column)
                continue
            self.inner.taken[column] = lower[column]
            self.fixed_cost += self.costs[column] * lower[column]
            for at in range(self.start[column], self.start[column + 1] if lower[column] else 0):
                row = self.rows.data() + self.cells[at].index
                row.sum += self.cells[at].value
        for number in range(cython.cast(i64, self.rows.size())):
            row = self.rows.data() + number
            reach = self.inner.domain.reach[row.row]
            low, high = self.table.low[row.row], self.table.high[row.row]
            row.low = low - row.sum if low > reach.least else -ABSENT
            row.high = high - row.sum if high < reach.most else ABSENT
            row.whole = 0
            if row.low > -ABSENT or row.high < ABSENT:
                self.active.push_back(number)
                row.centre = min(row.centre, 0) if row.low == -ABSENT else row.centre
                row.centre = row.trial = max(row.centre, 0) if row.high == ABSENT else row.centre
        self.inner.work += 2 * self.table.width + 4 * self.rows.size()
        self.evaluate()
        self.best, self.mean_cost, self.nulls, self.is_at_centre = self.value, self.cost, 0, True
        for number in self.active:
            self.rows[number].mean = self.rows[number].sum
        for column in self.free:
            self.blend[column] = self.inner.taken[column]
        return 0

    def evaluate(self) -> cython.int:
        """Solve the inner problem at the trial prices, for `value`, `cost` and the rows' sums."""
        rows, cells, start = self.rows.data(), self.cells.data(), self.start.data()
        reduced, taken = self.inner.reduced.data(), self.inner.taken.data()
        value = self.fixed_cost
        for number in self.active:
            row = rows + number
            row.whole, row.sum = llrint(row.trial), 0
            value += row.whole * (row.low if row.whole > 0 else row.high)
        for column in self.moving:
            cost = self.costs[column]
            for at in range(start[column], start[column + 1]):
                cost -= rows[cells[at].index].whole * cells[at].value
            reduced[column] = cost
        self.cost = self.value = value + self.inner.solve()
        for column in self.moving:
            for at in range(start[column], start[column + 1] if taken[column] else 0):
                rows[cells[at].index].sum += cells[at].value
        self.keeps_rows = True
        for number in self.active:
            row = rows + number
            self.keeps_rows &= row.low <= row.sum <= row.high
            self.cost -= row.whole * ((row.low if row.whole > 0 else row.high) - row.sum)
        self.inner.work += (
            3 * self.moving.size() + 8 * self.active.size() + self.free.size() // 4 + 30
        )
        return 0

    def advance(self, gap: float) -> cython.int:
        """Try the prices that the two planes propose. The bound should still rise by `gap`."""
        rows = self.rows.data()
        if not self.step > 0:
            length = 1e-9
            for number in self.active:
                length += rows[number].stride * _slope(rows + number, rows[number].centre) ** 2
            self.step = gap / max(length, 0.1)
        self.promised = self._propose() - self.best
        self.evaluate()
        gained: cython.double = self.value - self.best
        self.is_at_centre = gained > 0
        if self.is_at_centre:
            self.best, self.nulls = self.value, 0
            self.step *= GROWTH if gained > 0.3 * self.promised else 1
            for number in self.active:
                rows[number].centre = rows[number].trial
        else:
            self.nulls += 1
            if self.nulls % FAILURES == 0:
                self.step *= SHRINKING
        # The new plane's share of the blend is that which makes the next promise least.
        apart, curve = self.mean_cost - self.cost, 1e-9
        self._propose()
        for number in self.active:
            row = rows + number
            apart += row.trial * (row.sum - row.mean)
            curve += row.stride * (row.sum - row.mean) ** 2 if row.trial else 0
        share = max(0.0, min(apart / (self.step * curve), 1.0))
        self.mean_cost += share * (self.cost - self.mean_cost)
        for number in self.active:
            rows[number].mean += share * (rows[number].sum - rows[number].mean)
        blend, taken = self.blend.data(), self.inner.taken.data()
        for column in self.free:
            blend[column] += share * (taken[column] - blend[column])
        return 0

    def return_to_centre(self) -> cython.int:
        if not self.is_at_centre:
            for number in self.active:
                self.rows[number].trial = self.rows[number].centre
            self.evaluate()
            self.is_at_centre = True
        return 0

    def _propose(self) -> float:
        """Set the trial prices by the blend's plane, and return its height there."""
        height = self.mean_cost
        for number in self.active:
            row = self.rows.data() + number
            row.trial = _moved(row, row.centre, self.step)
            height += row.trial * ((row.low if row.trial > 0 else row.high) - row.mean)
        return height


def _slope(row: cython.pointer[Priced], price: float) -> float:
    """How fast the blend's plane rises with a row's price, in a direction open to it."""
    if price:
        return (row.low if price > 0 else row.high) - row.mean
    return max(row.low - row.mean, 0) + min(row.high - row.mean, 0)


def _moved(row: cython.pointer[Priced], price: float, step: float) -> float:
    """A price after a step up the blend's plane. It is positive for the low side."""
    up = price + step * row.stride * (row.low - row.mean) if row.low > -ABSENT else 0
    down = price + step * row.stride * (row.high - row.mean) if row.high < ABSENT else 0
    return min(up, row.most) if up > 0 else max(down, -row.most) if down < 0 else 0
