"""Cuts that count: lifted covers of knapsack rows, and cliques of the conflict graph.

A cover is a set of items that overfill a row, so all but one at most can be taken. Any other item
counts for as many of the cover's heaviest as it outweighs together (Balas). An item also stands in
for a lighter one of the cover in its own group, since the two are never taken together.
"""

import cython
from cython.cimports.gmckp.engines.sparse.cover_cuts import Item
from cython.cimports.gmckp.engines.sparse.cuts import CutPool
from cython.cimports.gmckp.numbers.wide import i64, trailing_zeros
from cython.cimports.gmckp.presolve.cliques import ConflictGraph, Word, has_bit
from cython.cimports.gmckp.presolve.table import ABSENT, magnitude
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair

SOME = cython.declare(cython.double, 1e-6)  # an amount that counts
MOST_STARTS = cython.declare(i64, 300)  # for cliques, in one round


class Coverer:
    def __init__(self, pool: CutPool, graph: ConflictGraph) -> None:
        self.pool, self.table, self.graph = pool, pool.table, graph
        self.group_of.assign(self.table.width, -1)
        self.stand_in.assign(pool.stated, 0)
        for row in range(pool.stated - 1, -1, -1):
            if self.table.is_packing(row):
                for at in range(self.table.row_start[row], self.table.row_start[row + 1]):
                    self.group_of[self.table.by_row[at].index] = row
        self.needs_start.push_back(0)
        for column in range(self.table.width):
            for at in range(self.table.column_start[column], self.table.column_start[column + 1]):
                if (needed := self.table.needed_by(column, self.table.by_column[at])) >= 0:
                    self.needs.push_back(needed)
            self.needs_start.push_back(self.needs.size())

    def covers(self) -> cython.int:
        for row in range(self.pool.stated):
            if self.pool.simplex.scale[row] != 1:
                if self.table.high[row] < ABSENT:
                    self._cover(row, 1)
                if self.table.low[row] > -ABSENT:
                    self._cover(row, -1)
        return 0

    def _cover(self, row: i64, sign: i64) -> cython.int:
        """Find a minimal cover among the items of which the relaxation takes most."""
        room = self.table.high[row] if sign > 0 else -self.table.low[row]
        self.items.clear()
        self.ranked.clear()
        for at in range(self.table.row_start[row], self.table.row_start[row + 1]):
            value, column = sign * self.table.by_row[at].value, self.table.by_row[at].index
            room -= min(value, 0) * self.table.upper[column]
            if self.table.upper[column] == 1:
                amount = self.pool.amount(column) if value > 0 else 1 - self.pool.amount(column)
                group = self.group_of[column] if value > 0 else -1
                if amount > SOME:
                    self.ranked.push_back(
                        pair[cython.double, i64]((1 - amount) / magnitude(value), self.items.size())
                    )
                self.items.push_back(
                    Item(magnitude(value), column, group, amount, value < 0, False)
                )
        self.pool.work += 8 * self.items.size()
        sort(self.ranked.begin(), self.ranked.end())
        total: i64 = 0
        size: i64 = 0
        for entry in self.ranked:
            item = self.items.data() + entry.second
            if total <= room and (item.group < 0 or not self.stand_in[item.group]):
                item.in_cover, total, size = True, total + item.weight, size + 1
                if item.group >= 0:
                    self.stand_in[item.group] = item.weight
        for at in range(cython.cast(i64, self.ranked.size())):
            self.ranked[at].first = self.items[self.ranked[at].second].amount
        sort(self.ranked.begin(), self.ranked.end())
        for entry in self.ranked:
            item = self.items.data() + entry.second
            if item.in_cover and total - item.weight > room:
                item.in_cover, total, size = False, total - item.weight, size - 1
                if item.group >= 0:
                    self.stand_in[item.group] = 0
        if total > room >= 0:
            self._lift(room, size)
        for member in self.items:
            if member.group >= 0:
                self.stand_in[member.group] = 0
        return 0

    def _lift(self, room: i64, size: i64) -> cython.int:
        self.sums.clear()
        for item in self.items:
            if item.in_cover:
                self.sums.push_back(-item.weight)
        sort(self.sums.begin(), self.sums.end())
        for at in range(1, size):
            self.sums[at] += self.sums[at - 1]
        low = 1 - size
        for item in self.items:
            times: i64 = 0
            while not item.in_cover and times < size and -self.sums[times] <= item.weight:
                times += 1
            if item.in_cover or (item.group >= 0 and 0 < self.stand_in[item.group] <= item.weight):
                times = max(times, 1)
            if times:
                self.pool.add(item.column, times if item.flipped else -times)
                low += times * item.flipped
        return self.pool.finish(low)

    def indicators(self) -> cython.int:
        """The columns of a row that need one column may fill its ceiling only as far as that is
        taken.

        So a bin holds no more than its capacity times its switch.
        """
        start, cells = self.table.row_start.data(), self.table.by_row.data()
        self.needing.assign(0 if self.needs.empty() else self.table.width, 0)
        for row in range(0 if self.needs.empty() else self.pool.stated):
            is_ceiling: cython.bint = self.table.high[row] < ABSENT
            for at in range(start[row], start[row + 1]):
                is_ceiling &= cells[at].value > 0
            self.clique.clear()  # the columns that are needed
            for at in range(start[row], start[row + 1] if is_ceiling else 0):
                load = cells[at].value * self.pool.amount(cells[at].index)
                for place in range(
                    self.needs_start[cells[at].index], self.needs_start[cells[at].index + 1]
                ):
                    self.clique.push_back(self.needs[place])
                    self.needing[self.needs[place]] += load
            self.pool.work += 2 * self.clique.size() + start[row + 1] - start[row]
            for needed in self.clique:
                if self.needing[needed] > self.table.high[row] * (self.pool.amount(needed) + 0.01):
                    self._indicator_cut(row, needed)
                self.needing[needed] = 0
        return 0

    def _indicator_cut(self, row: i64, needed: i64) -> cython.int:
        for at in range(self.table.row_start[row], self.table.row_start[row + 1]):
            column = self.table.by_row[at].index
            for place in range(self.needs_start[column], self.needs_start[column + 1]):
                if self.needs[place] == needed:
                    self.pool.add(column, -self.table.by_row[at].value)
                    break
        self.pool.add(needed, self.table.high[row])
        return self.pool.finish(0)

    def cliques(self) -> cython.int:
        """From each fractional vertex, grow a clique by the vertices that are taken most."""
        words = self.graph.words
        self.ranked.clear()
        for vertex in range(self.graph.size):
            amount = self.pool.amount(self.graph.column[vertex])
            if SOME < amount < 1 - SOME:
                self.ranked.push_back(pair[cython.double, i64](-amount, vertex))
        sort(self.ranked.begin(), self.ranked.end())
        size: i64 = self.ranked.size()
        for first in range(size if size < MOST_STARTS else MOST_STARTS):
            self.common.assign(words, ~cython.cast(Word, 0))
            self.clique.clear()
            total, turn = 0.0, -1
            while True:
                while 0 <= turn < size and not has_bit(
                    self.common.data(), self.ranked[turn].second
                ):
                    turn += 1
                chosen: i64 = -1
                if turn < size:
                    chosen = self.ranked[first if turn < 0 else turn].second
                    total -= self.ranked[first if turn < 0 else turn].first
                    turn += 1
                elif total > 1.02:  # the rest only make it stronger elsewhere
                    for word in range(words):
                        if self.common[word]:
                            chosen = 64 * word + trailing_zeros(self.common[word])
                if chosen < 0:
                    break
                self.clique.push_back(chosen)
                for word in range(words):
                    self.common[word] &= self.graph.neighbours(chosen)[word]
            self.pool.work += size + words * self.clique.size()
            if total > 1.02:
                for member in self.clique:
                    self.pool.add(self.graph.column[member], -1)
                self.pool.finish(-1)
        return 0
