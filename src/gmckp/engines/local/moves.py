"""A selection, and the moves that change it.

Every move keeps the logic: the rows that allow one column, and the pairs in which one column needs
another. A column that only follows others is derived, and never moved. Any other row may be broken
for a penalty. Sums are exact, so a selection with no broken row is feasible.
"""

from typing import Any

import cython
from cython.cimports.gmckp.engines.local.moves import (
    BONUS,
    CHOICE,
    FEE,
    NEEDED_BY,
    NEEDS,
    PACKING,
    SOFT,
    Row,
    Step,
    charge_of,
    excess_of,
    overrun_of,
)
from cython.cimports.gmckp.numbers.wide import address, i64
from cython.cimports.gmckp.presolve.table import ABSENT, Cell, Table, array_of, magnitude
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.libcpp.vector import vector


class Moves:
    def __init__(self, table: Table, tick: Any) -> None:
        self.table, self.best_cost, self.last_broken = table, ABSENT, -1
        tick()
        with cython.nogil:
            table.transpose()
        tick()
        with cython.nogil:
            self._list_ties()
            self._assign_roles()
        tick()
        self.set_prices(None)

    def set_prices(self, prices: Any) -> None:
        """The relaxation's price for each row, if known, from which losses and penalties follow."""
        given = cython.cast(cython.p_double, cython.NULL if prices is None else address(prices))
        self.is_priced = prices is not None
        for number in self.soft:
            row = self.rows.data() + number
            row.price = given[number] if given and not self.table.is_packing(number) else 0
            row.kept = row.price
            row.penalty = 1.5 * fabs(row.price) + (0.1 if given else 1) * self.scale * row.fineness
            if self.table.is_packing(number):
                row.penalty = 3 * self.scale
        for index in range(self.table.width):
            column = self.columns.data() + index
            column.loss = column.cost
            for at in range(column.first[SOFT], column.first[PACKING]):
                column.loss -= self.rows[self.ties[at].index].price * self.ties[at].value

    def take_selection(self) -> Any:
        """The best so far, if it is new."""
        has_news, self.has_news = self.has_news, False
        return array_of(cython.address(self.best)) if has_news else None

    def take_work(self) -> int:
        work, self.work = self.work, 0
        return work

    def shift(self, index: i64, change: i64) -> cython.int:
        """Change a column's amount, and those of the others as far as the logic then demands."""
        if self.columns[index].first[PACKING] == self.columns[index].first[4]:
            self.trail.push_back(Step(change, index))
            self._apply(index, change)
            return 0
        if change < 0:
            return self._drop(index)
        length: i64 = self.trail.size()
        self.to_take.assign(1, index)
        while not self.to_take.empty():
            taken, column = self.to_take.back(), self.columns.data() + self.to_take.back()
            self.to_take.pop_back()
            if column.amount:
                continue
            for at in range(column.first[PACKING], column.first[NEEDS]):
                if self.rows[self.ties[at].index].holder >= 0:
                    self._drop(self.rows[self.ties[at].index].holder)
            if taken != index and not self.columns[index].amount:  # what it needs has ousted it
                self.undo(length)
                return 0
            self.trail.push_back(Step(1, taken))
            self._apply(taken, 1)
            for at in range(column.first[NEEDS], column.first[NEEDED_BY]):
                if self.columns[self.ties[at].index].role == CHOICE:
                    self.to_take.push_back(self.ties[at].index)
        return 0

    def eject(self, index: i64) -> cython.int:
        """Take a column out, and give its place to the best of the rest of its group."""
        self.shift(index, -1)
        if (group := self.columns[index].group) < 0:
            return 0
        heir: i64 = -1
        least = INFINITY if self.rows[group].low > 0 else 0.0
        for at in range(self.table.row_start[group], self.table.row_start[group + 1]):
            other = self.table.by_row[at].index
            if other != index and (change := self.estimate(other, 1)) < least:
                heir, least = other, change
        return self.shift(heir, 1) if heir >= 0 else 0

    def undo(self, length: i64) -> cython.void:
        while cython.cast(i64, self.trail.size()) > length:
            self._apply(self.trail.back().column, -self.trail.back().change)
            self.trail.pop_back()

    def estimate(self, index: i64, change: i64) -> float:
        """What the change would add to the energy, by this column's own cost and rows."""
        column = self.columns.data() + index
        added: cython.double = column.cost * change
        for at in range(column.first[SOFT], column.first[PACKING]):
            row = self.rows.data() + self.ties[at].index
            added += charge_of(row, row.sum + change * self.ties[at].value) - charge_of(
                row, row.sum
            )
        self.work += 2 + 2 * (column.first[PACKING] - column.first[SOFT])
        return added

    def mending(self, number: i64, cell: Cell) -> i64:
        """The change of a column that mends a broken row, as far as its bounds allow."""
        row, column = self.rows.data() + number, self.columns.data() + cell.index
        rises: cython.bint = (cell.value > 0) == (row.sum < row.low)
        room = column.upper - column.amount if rises else column.amount
        if room > 1:
            room = min(room, (excess_of(row, row.sum) - 1) // magnitude(cell.value) + 1)
        return room if rises else -room

    def clear(self) -> cython.int:
        """Go back to the empty selection."""
        self.trail.clear()
        self.broken.clear()
        self.broken.reserve(self.soft.size())
        self.cost, self.energy, self.overrun = 0, 0, 0
        for index in range(self.table.width):
            column = self.columns.data() + index
            column.amount = 0
            column.count = (column.role == BONUS) * (column.first[NEEDED_BY] - column.first[NEEDS])
        for index in range(self.table.height):
            row = self.rows.data() + index
            row.sum, row.holder, row.place = 0, -1, -1
        for number in self.soft:
            row = self.rows.data() + number
            if excess_of(row, 0):
                row.place = self.broken.size()
                self.broken.push_back(number)
        self.work += self.table.width + self.table.height
        return 0

    def keep_if_best(self) -> cython.int:
        if self.cost < self.best_cost and self.broken.empty():
            self.best_cost, self.has_news = self.cost, True
            self.best.resize(self.table.width)
            for index in range(self.table.width):
                self.best[index] = self.columns[index].amount
            self.work += self.table.width // 2
        return 0

    def set_penalty(self, number: i64, penalty: float) -> cython.void:
        row = self.rows.data() + number
        self.energy += (penalty - row.penalty) * overrun_of(row, row.sum)
        row.penalty = penalty

    def _drop(self, index: i64) -> cython.int:
        self.to_drop.assign(1, index)
        while not self.to_drop.empty():
            dropped, column = self.to_drop.back(), self.columns.data() + self.to_drop.back()
            self.to_drop.pop_back()
            if column.amount:
                self.trail.push_back(Step(-1, dropped))
                self._apply(dropped, -1)
                for at in range(column.first[NEEDED_BY], column.first[4]):
                    other = self.columns.data() + self.ties[at].index
                    if other.amount and other.role == CHOICE:
                        self.to_drop.push_back(self.ties[at].index)
        return 0

    def _apply(self, index: i64, change: i64) -> cython.void:
        column, ties, rows = self.columns.data() + index, self.ties.data(), self.rows.data()
        column.amount += change
        self.cost += change * column.cost
        self.energy += change * column.cost
        self.work += 4 + column.first[4] + 3 * column.first[PACKING] - 4 * column.first[SOFT]
        for at in range(column.first[SOFT], column.first[PACKING]):
            row = rows + ties[at].index
            before, after = row.sum, row.sum + change * ties[at].value
            row.sum = after
            self.energy += charge_of(row, after) - charge_of(row, before)
            self.overrun += row.fineness * (excess_of(row, after) - excess_of(row, before))
            if excess_of(row, after):
                self.last_broken = ties[at].index
                if row.place < 0:
                    row.place = self.broken.size()
                    self.broken.push_back(ties[at].index)
            elif row.place >= 0:
                self.broken[row.place] = self.broken.back()
                rows[self.broken.back()].place = row.place
                self.broken.pop_back()
                row.place = -1
        for at in range(column.first[PACKING], column.first[NEEDS]):
            rows[ties[at].index].holder = index if change > 0 else -1
        for at in range(column.first[NEEDS], column.first[4] if column.role == CHOICE else 0):
            other = self.columns.data() + ties[at].index
            if other.role != CHOICE:
                other.count += change if other.role == FEE else -change
                wanted: i64 = (other.count > 0) == (other.role == FEE)
                if wanted != other.amount:
                    self._apply(ties[at].index, wanted - other.amount)

    def _list_ties(self) -> cython.int:
        start, cells = self.table.row_start.data(), self.table.by_row.data()
        kinds = cython.declare(vector[cython.int])  # a bit for each kind of tie that a row makes
        self.rows.reserve(self.table.height)
        self.ties.reserve(self.table.by_row.size() + self.table.width)
        for number in range(self.table.height):
            low, high, first = self.table.low[number], self.table.high[number], start[number]
            total = 0.0
            kind: cython.int = 1 << SOFT
            for at in range(first, start[number + 1]):
                total += magnitude(cells[at].value)
            size = start[number + 1] - first
            self.rows.push_back(Row(0, low, high, 0, 0, 0, size / max(total, 1.0), -1, -1))
            if self.table.is_packing(number):
                kind = 1 << PACKING | (low > 0) << SOFT
            elif self.table.is_implication(number):
                kind = 1 << NEEDS
            kinds.push_back(kind)
            if kind & 1 << SOFT:
                self.soft.push_back(number)
        self.columns.resize(self.table.width)
        for index in range(self.table.width):
            column = self.columns.data() + index
            column.cost, column.upper, column.group = (
                self.table.cost[index],
                self.table.upper[index],
                -1,
            )
            first, end = self.table.column_start[index], self.table.column_start[index + 1]
            for kind in range(4):
                column.first[kind] = self.ties.size()
                for at in range(first, end):
                    cell = self.table.by_column[at]
                    if kind < NEEDS and kinds[cell.index] >> kind & 1:
                        self.ties.push_back(cell)
                    elif kind >= NEEDS and kinds[cell.index] >> NEEDS:
                        needs: cython.bint = (cell.value > 0) == (self.table.high[cell.index] == 0)
                        pair = cells + start[cell.index]
                        if needs == (kind == NEEDS):
                            self.ties.push_back(Cell(0, pair[0].index + pair[1].index - index))
            column.first[4] = self.ties.size()
            for at in range(column.first[PACKING], column.first[NEEDS]):
                if (
                    column.first[NEEDS] - column.first[PACKING] == 1
                    or self.rows[self.ties[at].index].low > 0
                ):
                    column.group = self.ties[at].index
            self.has_logic |= column.first[4] - column.first[PACKING] > (column.group >= 0)
        self.work += 4 * self.table.by_row.size()
        return 0

    def _assign_roles(self) -> cython.int:
        """Where a bonus needs a fee, the one with fewer ties follows the other."""
        for index in range(self.table.width):
            column = self.columns.data() + index
            first = column.first
            only_hurts: cython.bint = (
                column.cost >= 0 and first[PACKING] == first[NEEDED_BY] < first[4]
            )
            for at in range(first[SOFT], first[PACKING]):
                row = self.rows.data() + self.ties[at].index
                only_hurts &= row.low <= -ABSENT if self.ties[at].value > 0 else row.high >= ABSENT
            if column.cost < 0 and first[SOFT] == first[NEEDS] < first[NEEDED_BY] == first[4]:
                column.role = BONUS
            elif only_hurts:
                column.role = FEE
        for index in range(self.table.width):
            column = self.columns.data() + index
            first = column.first
            for at in range(first[NEEDS], first[NEEDED_BY] if column.role == BONUS else 0):
                if self.columns[self.ties[at].index].role == FEE:
                    is_pair: cython.bint = first[NEEDED_BY] - first[NEEDS] == 2
                    self.columns[self.ties[at].index if is_pair else index].role = CHOICE
            self.scale += magnitude(column.cost)
        for index in range(self.table.width):
            if self.columns[index].role == CHOICE:
                self.choices.push_back(index)
        self.scale = max(self.scale, 1.0) / (self.choices.size() + 1)
        return 0
