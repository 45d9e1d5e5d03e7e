"""Blocks become groups, which is how the paper's problem is found inside the user's.

With a few linking rows taken away, what hangs together is a block: a site under its own budget, or
a chain of prerequisites. Its efficient selections are the options of one group. With no linking
row, a block is an independent part, and has one such selection. This keeps an optimum for any sides
of the linking rows. With `keeps_all`, every selection of a block is an option.

A chain's options are its beginnings. Any other block's come from a dynamic program over its
columns, whose state holds the sums of the rows that have been begun and not ended.
"""

from typing import Any

import cython
from cython.cimports.gmckp.numbers.wide import address, bit_length, i64
from cython.cimports.gmckp.presolve.blocks import Link, Slot, State, set_sum, sum_in
from cython.cimports.gmckp.presolve.table import ABSENT, Cell, Table, array_of
from cython.cimports.libcpp.algorithm import is_sorted, lower_bound, merge, sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector

FIRST = cython.declare(cython.int, -1)
SECOND = cython.declare(cython.int, -2)
UNPLACED = cython.declare(cython.int, -3)
PACKED_BITS = cython.declare(cython.int, 62)
SHARES = cython.declare(i64, 4)  # a block may take this many times its share of the work


class Blocks:
    def __init__(self, table: Table, linking: Any, keeps_all: bool, work: i64, most: i64) -> None:
        """List what can be listed in about this much work, and in `most` states at a time."""
        self.table, self.keeps_all, self.most_options = table, keeps_all, most
        self.linking.assign(table.height, False)
        for row in linking:
            self.linking[row] = True
        self.result = Table.__new__(Table)
        self.result.row_start.push_back(0)
        self.seen.assign(table.width, False)
        self.closed.assign(table.height, False)
        self.slots.resize(table.height)
        self.place.resize(table.width)
        self.linked.resize(table.height if len(linking) else 0)
        with cython.nogil:
            table.transpose()
            for column in range(table.width):
                if self.seen[column]:
                    continue
                self._explore(column)
                own: i64 = self.rows.size() - self.shared.size()
                share = SHARES * work // table.width * cython.cast(i64, self.order.size())
                self.limit = min(work, self.work + share)
                is_group: cython.bint = own == 1 and not self.linked.empty()
                for number in self.rows:
                    if not self.linking[number] and not table.counts(number):
                        is_group = False
                if own == 0 or is_group or (self.rich and not self.linked.empty()):
                    self._keep_block()
                elif self._list_chain() or self._list_by_states():
                    self.listed += 1
                else:
                    self.rich += 1
                    self._keep_block()
        for row in linking:
            for cell in self.linked[row]:
                self.result.by_row.push_back(cell)
            self.result.end_row(table.low[row], table.high[row])

    def reduced(self) -> Any:
        """The table with a group for each block that was listed. Its sums may not fit."""
        return self.result

    def postsolve(self, amounts: Any) -> Any:
        """Amounts of that table's columns, as amounts of the original's."""
        taken = cython.cast(cython.pointer[i64], address(amounts))
        whole = cython.declare(vector[i64])
        whole.assign(self.table.width, 0)
        for column in range(cython.cast(i64, self.origins.size())):
            link = self.origins[column]
            while taken[column] and link >= 0:
                whole[self.links[link].column] += self.links[link].amount * taken[column]
                link = self.links[link].parent
        return array_of(cython.address(whole))

    def _explore(self, first: i64) -> cython.int:
        """Find the block's columns and all their rows. Those of short rows come close together."""
        start, cells = self.table.column_start.data(), self.table.by_column.data()
        self.order.clear()
        self.rows.clear()
        self.shared.clear()
        self.stack.assign(1, first)
        while not self.stack.empty():
            column = self.stack.back()
            self.stack.pop_back()
            if self.seen[column]:
                continue
            self.seen[column] = True
            self.order.push_back(column)
            self.ranked.clear()
            for at in range(start[column], start[column + 1]):
                row: i64 = cells[at].index
                if not self.closed[row]:
                    self.closed[row] = True
                    self.rows.push_back(row)
                    length = self.table.row_start[row + 1] - self.table.row_start[row]
                    if not self.linking[row]:
                        self.ranked.push_back(pair[i64, i64](-length, row))
            sort(self.ranked.begin(), self.ranked.end())
            for entry in self.ranked:
                row = entry.second
                for at in range(
                    self.table.row_start[row + 1] - 1, self.table.row_start[row] - 1, -1
                ):
                    self.stack.push_back(self.table.by_row[at].index)
        for row in self.rows:
            if self.linking[row]:
                self.closed[row] = False
                self.shared.push_back(row)
        return 0

    def _list_chain(self) -> cython.bint:
        """If each column but one needs just one other, and no two the same, list the beginnings."""
        size: i64 = self.order.size()
        self.ranked.clear()  # each needed column, with the one that needs it
        needing: i64 = 0
        for row in self.rows:
            first = self.table.row_start[row]
            if self.linking[row]:
                continue
            if not self.table.is_implication(row):
                return False
            one, other = self.table.by_row[first], self.table.by_row[first + 1]
            if (one.value > 0) != (self.table.high[row] == 0):
                one, other = other, one
            self.ranked.push_back(pair[i64, i64](other.index, one.index))
            needing += one.index
        sort(self.ranked.begin(), self.ranked.end())
        self.stack.assign(1, -needing)
        for column in self.order:
            self.stack[0] += column  # in a chain, this leaves the one that needs nothing
        if cython.cast(i64, self.ranked.size()) != size - 1 or self.linked.empty():
            return False
        for _ in range(size - 1):
            found = lower_bound(
                self.ranked.begin(), self.ranked.end(), pair[i64, i64](self.stack.back(), 0)
            )
            place: i64 = found - self.ranked.begin()
            if place == size - 1 or self.ranked[place].first != self.stack.back():
                return False
            self.stack.push_back(self.ranked[place].second)
            self.ranked[place].second = -1  # so that a cycle cannot pass for a chain
        if self.stack.back() < 0:
            return False
        for row in self.rows:
            self.slots[row].least = 0
        begin: i64 = self.result.width
        cost: i64 = 0
        link: i64 = -1
        for column in self.stack:
            self.links.push_back(Link(link, column, 1))
            link, cost = self.links.size() - 1, cost + self.table.cost[column]
            option = self._add_column(cost, 1, link)
            for at in range(self.table.column_start[column], self.table.column_start[column + 1]):
                self.slots[self.table.by_column[at].index].least += self.table.by_column[at].value
            for row in self.shared:
                if self.slots[row].least:
                    self.linked[row].push_back(Cell(self.slots[row].least, option))
        self._add_group(begin, -ABSENT)
        return True

    def _list_by_states(self) -> cython.bint:
        if not self._assign_slots():
            return False
        self.states.assign(1, State(0, 0, 0, 0, -1, 0))
        for row in self.rows:
            self.slots[row].left = -self.slots[row].left  # which marks it as not yet begun
        links: i64 = self.links.size()
        left: i64 = self.order.size()
        for column in self.order:
            left -= 1  # the states seldom grow fewer, so a block that is too rich is seen early
            is_hopeless: cython.bint = (
                self.work + left * cython.cast(i64, self.states.size()) > self.limit
            )
            if is_hopeless or not self._extend(column):
                self.links.resize(links)
                return False
        begin: i64 = self.result.width
        for state in self.states:
            option = self._add_column(state.cost, 1, state.link)
            for row in self.shared:
                if total := sum_in(cython.address(state), self.slots.data() + row):
                    self.linked[row].push_back(Cell(total, option))
        self._add_group(begin, 1)
        return True

    def _assign_slots(self) -> cython.bint:
        """The two widest rows with one side are compared. The others share the bits of a word."""
        start, cells = self.table.column_start.data(), self.table.by_column.data()
        for row in self.rows:
            self.slots[row] = Slot(
                0, 0, 0, 0, UNPLACED, 0, 1 if self.table.high[row] < ABSENT else -1
            )
        for column in self.order:
            for at in range(start[column], start[column + 1]):
                slot, reach = (
                    self.slots.data() + cells[at].index,
                    cells[at].value * self.table.upper[column],
                )
                slot.least += min(reach, 0)
                slot.most += max(reach, 0)
                slot.left += 1
        self.ranked.clear()
        for row in self.rows:
            slot = self.slots.data() + row
            slot.origin, slot.bits = slot.least, bit_length(slot.most - slot.least)
            if self.table.low[row] <= -ABSENT or self.table.high[row] >= ABSENT:
                self.ranked.push_back(pair[i64, i64](slot.least - slot.most, row))
        sort(self.ranked.begin(), self.ranked.end())
        compared: i64 = self.ranked.size()
        self.has_second = compared > 1
        for rank in range(2 if compared > 2 else compared):
            self.slots[self.ranked[rank].second].place = SECOND if rank else FIRST
        used: i64 = 0  # the bits of the rows that are open
        for column in self.order:
            for at in range(start[column], start[column + 1]):
                slot = self.slots.data() + cells[at].index
                if slot.place == UNPLACED:
                    field = (cython.cast(i64, 1) << slot.bits) - 1
                    slot.place = 0
                    while slot.place + slot.bits <= PACKED_BITS and used & field << slot.place:
                        slot.place += 1
                    if slot.place + slot.bits > PACKED_BITS:
                        return False
                    used |= field << slot.place
            for at in range(start[column], start[column + 1]):
                slot = self.slots.data() + cells[at].index
                slot.left -= 1
                if not slot.left and slot.place >= 0 and not self.linking[cells[at].index]:
                    used &= ~(((cython.cast(i64, 1) << slot.bits) - 1) << slot.place)
        for column in self.order:
            for at in range(start[column], start[column + 1]):
                self.slots[cells[at].index].left += 1
        return True

    def _extend(self, column: i64) -> cython.bint:
        """Give the column each of its amounts. Returns False if there are too many states."""
        upper, size = self.table.upper[column], cython.cast(i64, self.states.size())
        if upper >= self.most_options or self.work + size * (upper + 1) > self.limit:
            return False
        self.work += size * (upper + 1)
        for at in range(self.table.column_start[column], self.table.column_start[column + 1]):
            cell = self.table.by_column[at]
            slot = self.slots.data() + cell.index
            if slot.left < 0:
                slot.left = -slot.left
                for place in range(size):
                    set_sum(self.states.data() + place, slot, 0)
            slot.least -= min(cell.value * upper, 0)
            slot.most -= max(cell.value * upper, 0)
            slot.left -= 1
        self.merged.clear()
        before: i64 = 0
        for amount in range(upper + 1):
            before = self.merged.size()
            self._add_amount(column, amount)
            if cython.cast(i64, self.merged.size()) > 8 * self.most_options:
                return False
            if upper == 1 and not is_sorted(self.merged.begin() + before, self.merged.end()):
                sort(self.merged.begin() + before, self.merged.end())
        if upper == 1:
            self.states.resize(self.merged.size())
            runs = self.merged.data()
            merge(runs, runs + before, runs + before, runs + self.merged.size(), self.states.data())
        else:
            sort(self.merged.begin(), self.merged.end())
            self.states.swap(self.merged)
        if not self.keeps_all:
            self._keep_efficient()
        for place in range(cython.cast(i64, self.states.size())):
            state = self.states.data() + place
            if state.amount:
                self.links.push_back(Link(state.link, column, state.amount))
                state.link = self.links.size() - 1
        return cython.cast(i64, self.states.size()) <= self.most_options

    def _add_amount(self, column: i64, amount: i64) -> cython.int:
        """Add to `merged` each state with this amount, if the block's own rows can still hold."""
        before: i64 = self.merged.size()
        self.merged.insert(self.merged.end(), self.states.begin(), self.states.end())
        states, size = self.merged.data() + before, cython.cast(i64, self.states.size())
        cost = amount * self.table.cost[column]
        for place in range(size):
            states[place].cost += cost
            states[place].amount = amount
        for at in range(self.table.column_start[column], self.table.column_start[column + 1]):
            cell = self.table.by_column[at]
            slot = self.slots[cell.index]
            low: i64 = -2 * ABSENT
            high: i64 = 2 * ABSENT
            if not self.linking[cell.index]:
                low, high = self.table.low[cell.index], self.table.high[cell.index]
            # Room that the rest cannot use up is worth nothing, and a row that ends is cleared.
            floor = high - slot.most if low == -ABSENT else -2 * ABSENT
            ceiling = low - slot.least if high == ABSENT else 2 * ABSENT
            if not (slot.left or self.linking[cell.index]):
                floor = ceiling = slot.origin if slot.place >= 0 else 0
            kept: i64 = 0
            for place in range(size):
                state = states[place]
                total = sum_in(cython.address(state), cython.address(slot)) + amount * cell.value
                if low - slot.most <= total <= high - slot.least:
                    set_sum(
                        cython.address(state), cython.address(slot), min(max(total, floor), ceiling)
                    )
                    states[kept] = state
                    kept += 1
            size = kept
        self.merged.resize(before + size)
        return 0

    def _keep_efficient(self) -> cython.int:
        """Of states in order, drop each that an earlier one matches or beats in every way."""
        kept: i64 = 0
        packed: i64 = -1
        least: i64 = 0
        states = self.states.data()
        for at in range(0 if self.has_second else self.states.size()):
            state = states[at]
            is_new: cython.bint = (state.packed != packed) | (state.cost < least)
            states[kept], packed, least = state, state.packed, state.cost if is_new else least
            kept += is_new
        for at in range(self.states.size() if self.has_second else 0):
            state = states[at]
            if state.packed != packed:
                packed = state.packed
                self.stairs.clear()  # by rising `second`, at falling costs
            step = pair[i64, i64](state.second, state.cost)
            place: i64 = (
                lower_bound(
                    self.stairs.begin(),
                    self.stairs.end(),
                    pair[i64, i64](state.second + 1, -ABSENT),
                )
                - self.stairs.begin()
            )
            if place and self.stairs[place - 1].second <= state.cost:
                continue
            place -= place > 0 and self.stairs[place - 1].first == state.second
            end = place
            while (
                end < cython.cast(i64, self.stairs.size()) and self.stairs[end].second >= state.cost
            ):
                end += 1
            if end == place:
                self.stairs.insert(self.stairs.begin() + place, step)
            else:
                self.stairs[place] = step
                self.stairs.erase(self.stairs.begin() + place + 1, self.stairs.begin() + end)
            states[kept] = state
            kept += 1
        self.states.resize(kept)
        return 0

    def _add_column(self, cost: i64, upper: i64, origin: i64) -> i64:
        self.result.cost.push_back(cost)
        self.result.lower.push_back(0)
        self.result.upper.push_back(upper)
        self.origins.push_back(origin)
        self.result.width += 1
        return self.result.width - 1

    def _add_group(self, first: i64, low: i64) -> cython.int:
        for option in range(first, self.result.width):
            self.result.by_row.push_back(Cell(1, option))
        return self.result.end_row(low, 1)

    def _keep_block(self) -> cython.int:
        """Copy the block's columns and rows as they are."""
        for column in self.order:
            self.links.push_back(Link(-1, column, 1))
            own = self._add_column(
                self.table.cost[column], self.table.upper[column], self.links.size() - 1
            )
            self.place[column] = own
            for at in range(self.table.column_start[column], self.table.column_start[column + 1]):
                cell = self.table.by_column[at]
                if self.linking[cell.index]:
                    self.linked[cell.index].push_back(Cell(cell.value, own))
        for row in self.rows:
            if not self.linking[row]:
                for at in range(self.table.row_start[row], self.table.row_start[row + 1]):
                    cell = self.table.by_row[at]
                    self.result.by_row.push_back(Cell(cell.value, self.place[cell.index]))
                self.result.end_row(self.table.low[row], self.table.high[row])
        return 0
