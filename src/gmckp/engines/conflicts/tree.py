"""A depth-first search that adds one item at a time, and keeps its candidates as a bitset.

A node branches only on the candidates that its cover leaves, since a better selection needs one of
them. The bitsets keep the conflicts and one weight. Any other row is checked as items are added.
"""

from typing import Any

import cython
from cython.cimports.gmckp.engines.conflicts.cover import FINE, Cover, Item
from cython.cimports.gmckp.engines.conflicts.tree import Check, Level
from cython.cimports.gmckp.numbers.wide import bit_length, i64, leading_zeros, trailing_zeros
from cython.cimports.gmckp.presolve.cliques import ConflictGraph, Word, Words, clear_bit, set_bit
from cython.cimports.gmckp.presolve.table import ABSENT, Table, array_of
from cython.cimports.libcpp.algorithm import sort, upper_bound
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector

MOST_ITEMS = 4000  # so many gains of GAIN_BITS add up to an int
GAIN_BITS, WEIGHT_BITS = cython.declare(cython.int, 18), cython.declare(cython.int, 22)
MOST_CELLS = cython.declare(i64, 1 << 20)  # of the table of knapsacks
MOST_SHIFT = cython.declare(i64, 1 << 40)


class ConflictTree:
    def __init__(self, table: Table, graph: ConflictGraph) -> None:
        """Each column has one copy, and the graph has all the table's conflicts."""
        self.table, self.size, self.words = table, table.width, table.width // 64 + 1
        self.cover = cover = Cover()
        cover.words, self.target = self.words, -ABSENT
        self._choose_weight()
        self._order()
        self._list_checks()
        if not self.checks.empty():
            table.transpose()
        self._tabulate()
        cover.adjacent.assign(self.size * self.words, 0)
        for one in range(graph.size):
            rivals = cover.adjacent.data() + self.vertex[graph.column[one]] * self.words
            for word in range(graph.words):
                bits: Word = graph.neighbours(one)[word]
                while bits:
                    set_bit(rivals, self.vertex[graph.column[64 * word + trailing_zeros(bits)]])
                    bits &= bits - 1
        cover.left.resize(self.words)
        cover.open.resize(self.words)
        cover.listed.resize(self.size)
        cover.residual.resize(self.size)
        cover.clique.resize(self.size)
        cover.ends.assign(self.size + 2, 0)
        self.sets.assign(2 * (self.size + 2) * self.words, 0)
        self.levels.assign(self.size + 2, Level(0, 0, 0, -1))
        self.levels[0].room = table.high[self.weight_row] if self.weight_row >= 0 else 0
        self.depth = -1
        if not self.broken and self.levels[0].room >= 0:
            self.found, self.has_found = [0] * self.size, True

    def run(self, lasts: Any, cutoff: i64, work: i64, nodes: i64, keeps_all: cython.bint) -> bool:
        """Search for about this much work. Returns whether nothing is left.

        `lasts` is an iterator over the items, from which several trees can draw. For each that it
        draws, a tree searches the selections that have no later item. With `keeps_all` it stops at
        every selection, and otherwise it keeps the best.
        """
        self.target, self.keeps_all = self.shift - cutoff, keeps_all
        until, last = self.cover.work + work, self.visited + nodes
        while (
            self.cover.work < until and self.visited < last and not (keeps_all and self.has_found)
        ):
            if self.depth < 0:
                if (vertex := next(lasts, None)) is None:
                    return True
                self._begin(vertex)
            self._search(until, last)
        return False

    def _begin(self, last: i64) -> cython.void:
        candidates = self.sets.data()
        for word in range(self.words):
            candidates[word] = ~cython.cast(Word, 0) if word < last // 64 else 0
            candidates[self.words + word] = 0
        candidates[last // 64] = ~cython.cast(Word, 0) >> (63 - last % 64)
        if self.weights[last] <= self.levels[0].room:
            self.depth = 0
            set_bit(candidates + self.words, last)
        self.cover.work += 20

    def _search(self, until: i64, last: i64) -> cython.int:
        words = self.words
        with cython.nogil:
            while (
                self.depth >= 0
                and not (self.keeps_all and self.has_found)
                and self.cover.work < until
                and self.visited < last
            ):
                level, candidates = (
                    self.levels.data() + self.depth,
                    self.sets.data() + 2 * words * self.depth,
                )
                branches, word = candidates + words, words - 1
                while word >= 0 and not branches[word]:
                    word -= 1
                if word < 0 or self._knapsack_falls_short(candidates, level):
                    if self.depth:
                        self._count(level.vertex, -1, cython.NULL)
                    self.depth -= 1
                    continue
                vertex = 64 * word + 63 - leading_zeros(branches[word])
                clear_bit(branches, vertex)
                clear_bit(candidates, vertex)
                room = level.room - self.weights[vertex]
                fitting: i64 = (
                    upper_bound(self.by_weight.begin(), self.by_weight.end(), room)
                    - self.by_weight.begin()
                )
                rivals, light = (
                    self.cover.adjacent.data() + vertex * words,
                    self.lighter.data() + fitting * words,
                )
                for word in range(words):
                    branches[words + word] = candidates[word] & ~rivals[word] & light[word]
                self.depth += 1
                level[1] = Level(level.gain + self.gains[vertex], room, level.price, vertex)
                if self._count(vertex, 1, branches + words):
                    if not self.broken and level[1].gain >= self.target:
                        self._keep_selection()
                    self._expand()
                else:
                    self._count(vertex, -1, cython.NULL)
                    self.depth -= 1
        return 0

    def _keep_selection(self) -> cython.int:
        self.found.assign(self.size, 0)
        for depth in range(1, self.depth + 1):
            self.found[self.column[self.levels[depth].vertex]] = 1
        self.has_found = True
        self.target = self.target if self.keeps_all else self.levels[self.depth].gain + 1
        return 0

    def take_selection(self) -> Any:
        has_found, self.has_found = self.has_found, False
        return array_of(cython.address(self.found)) if has_found else None

    def take_nodes(self) -> int:
        visited, self.visited = self.visited, 0
        return visited

    def work(self) -> int:
        return self.cover.work

    def _expand(self) -> cython.void:
        """Find the candidates on which the deepest node must branch."""
        level, words = self.levels.data() + self.depth, self.words
        candidates = self.sets.data() + 2 * words * self.depth
        self.visited += 1
        self.cover.work += 15 + words * (1 + self.floors.size())
        for word in range(words):
            candidates[words + word] = 0
        if self._knapsack_falls_short(candidates, level):
            return
        for number in self.floors:
            meets: Word = self.checks[number].sum >= self.checks[number].low
            for word in range(words):
                meets |= candidates[word] & self.members[number * words + word]
            if not meets:
                return
        allowance, room = (
            (self._allowed(level) + 1) * (1 << FINE) - 1,
            level.room >> self.weight_bits,
        )
        if self.weight_row >= 0 and allowance >= 0:
            level.price = self.cover.price_for(candidates, room, level.price, allowance)
        if level.price >= 0:
            self.cover.uncovered(
                candidates, level.price, allowance - level.price * room, candidates + words
            )

    def _allowed(self, level: cython.pointer[Level]) -> i64:
        """The most that further items can gain, in rounded units, and still miss the target."""
        return max(-1, min((self.target - level.gain - 1) >> self.gain_bits, 0x7FFFFFFF))

    def _knapsack_falls_short(self, candidates: Words, level: cython.pointer[Level]) -> cython.bint:
        """By the best that all items up to the last candidate can do, conflicts aside."""
        word = self.words - 1
        while word >= 0 and not candidates[word]:
            word -= 1
        if word < 0:
            return True
        last = 64 * word + 63 - leading_zeros(candidates[word])
        return self.knapsack[
            (last + 1) * self.table_width + (level.room >> self.table_bits)
        ] <= self._allowed(level)

    def _count(self, vertex: i64, sign: i64, candidates: Words) -> cython.bint:
        """Add an item to the checked rows, or take it out. Returns False if one is past mending."""
        holds: cython.bint = True
        if self.checks.empty():
            return True
        column = self.column[vertex]
        for at in range(self.table.column_start[column], self.table.column_start[column + 1]):
            cell = self.table.by_column[at]
            if (number := self.check_of[cell.index]) < 0:
                continue
            check = self.checks.data() + number
            self.broken -= not check.low <= check.sum <= check.high
            check.sum += sign * cell.value
            self.broken += not check.low <= check.sum <= check.high
            holds &= check.sum <= check.high or not check.only_rises
            self.cover.work += 3
            if sign > 0 and check.sum == check.high and check.only_rises:
                for word in range(self.words):
                    candidates[word] &= ~self.members[number * self.words + word]
        return holds

    def _choose_weight(self) -> cython.int:
        """Of the ceilings on positive sums, that which the whole of its row overruns the most."""
        self.weight_row, most = -1, 1.0
        for row in range(self.table.height):
            total = 0.0
            for at in range(self.table.row_start[row], self.table.row_start[row + 1]):
                value = self.table.by_row[at].value
                total = total + value if value > 0 else -1e300
            if total > most * (self.table.high[row] + 1) and not self.table.is_packing(row):
                self.weight_row, most = row, total / max(self.table.high[row] + 1, 1)
        return 0

    def _order(self) -> cython.int:
        """Number the items by rising gain for their weight.

        Where an exact count must be met, each of its items gains a constant more, so that all gain.
        """
        gains, weights = cython.declare(vector[i64]), cython.declare(vector[i64])
        start, cells = self.table.row_start.data(), self.table.by_row.data()
        for cost in self.table.cost:
            gains.push_back(-cost)
        weights.assign(self.size, 0)
        for row in range(self.table.height):
            if self.table.low[row] == self.table.high[row] and self.table.counts(row):
                lift: i64 = 0
                for at in range(start[row], start[row + 1]):
                    lift = max(lift, 1 - gains[cells[at].index])
                if (
                    lift < MOST_SHIFT
                    and 0 <= self.table.low[row] <= self.size
                    and self.shift < MOST_SHIFT
                ):
                    self.shift += lift * self.table.low[row]
                    for at in range(start[row], start[row + 1]):
                        gains[cells[at].index] += lift
        for at in range(
            start[self.weight_row] if self.weight_row >= 0 else 0, start[self.weight_row + 1]
        ):
            weights[cells[at].index] = cells[at].value
        ranked = cython.declare(vector[pair[cython.double, i64]])
        for column in range(self.size):
            ranked.push_back(
                pair[cython.double, i64](gains[column] / (weights[column] + 1e-3), column)
            )
        sort(ranked.begin(), ranked.end())
        self.vertex.resize(self.size)
        for entry in ranked:
            self.vertex[entry.second] = self.column.size()
            self.column.push_back(entry.second)
            self.gains.push_back(gains[entry.second])
            self.weights.push_back(weights[entry.second])
        return 0

    def _list_checks(self) -> cython.int:
        self.check_of.assign(self.table.height, -1)
        for row in range(self.table.height):
            low, high = self.table.low[row], self.table.high[row]
            if low <= -ABSENT and (row == self.weight_row or self.table.is_packing(row)):
                continue
            number: i64 = self.checks.size()
            check = Check(0, low, high, True)
            self.members.resize((number + 1) * self.words)
            for at in range(self.table.row_start[row], self.table.row_start[row + 1]):
                cell = self.table.by_row[at]
                check.only_rises &= cell.value > 0
                if cell.value > 0:
                    set_bit(self.members.data() + number * self.words, self.vertex[cell.index])
            self.check_of[row] = number
            self.checks.push_back(check)
            self.broken += not low <= 0 <= high
            if low > 0:
                self.floors.push_back(number)
        return 0

    def _tabulate(self) -> cython.int:
        """The rounded items, those that fit each room, and the knapsacks of the first so many."""
        capacity: i64 = max(self.table.high[self.weight_row], 0) if self.weight_row >= 0 else 0
        largest: i64 = 0
        ranked = cython.declare(vector[pair[i64, i64]])
        for vertex in range(self.size):
            largest = max(largest, self.gains[vertex])
            ranked.push_back(pair[i64, i64](self.weights[vertex], vertex))
        sort(ranked.begin(), ranked.end())
        self.lighter.assign((self.size + 1) * self.words, 0)
        for rank in range(self.size):
            light = self.lighter.data() + (rank + 1) * self.words
            for word in range(self.words):
                light[word] = light[word - self.words]
            set_bit(light, ranked[rank].second)
            self.by_weight.push_back(ranked[rank].first)
        self.gain_bits = max(0, bit_length(largest) - GAIN_BITS)
        self.weight_bits = max(0, bit_length(capacity) - WEIGHT_BITS)
        self.table_bits = bit_length(capacity // (MOST_CELLS // (self.size + 200)))
        width = self.table_width = (capacity >> self.table_bits) + 1
        self.knapsack.assign((self.size + 1) * width, 0)
        for vertex in range(self.size):
            gain: cython.int = -(-max(self.gains[vertex], 0) >> self.gain_bits)
            weight = min(self.weights[vertex], capacity + 1)
            self.cover.items.push_back(Item(gain, weight >> self.weight_bits))
            before, step = (
                self.knapsack.data() + vertex * width,
                min(weight >> self.table_bits, width),
            )
            for room in range(step):
                before[width + room] = before[room]
            for room in range(step, width):
                before[width + room] = max(before[room], before[room - step] + gain)
        return 0
