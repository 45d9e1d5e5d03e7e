"""The conflict graph, and rows of conflicts merged into its cliques. This keeps every selection.

Two columns of one copy conflict if some row cannot hold both. A clique says as much as all its
pairs, bounds the relaxation far better, and may become a group.
"""

from typing import Any

import cython
from cython.cimports.gmckp.numbers.wide import count_ones, i64, trailing_zeros
from cython.cimports.gmckp.presolve.cliques import Word, Words, clear_bit, has_bit, set_bit
from cython.cimports.gmckp.presolve.table import ABSENT, Cell, Table
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector

MOST_VERTICES = cython.declare(i64, 6000)  # a bit for each pair of them takes 4.5 MB
MOST_WORK = cython.declare(i64, 30_000_000)  # words, for a merging


class ConflictGraph:
    """Its vertices are the columns that have a conflict. With too many, it is left empty."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.vertex.assign(table.width, -1)
        pairs, others = cython.declare(vector[cython.int]), cython.declare(vector[i64])
        for row in range(table.height):
            cells = table.by_row.data() + table.row_start[row]
            if (
                table.row_start[row + 1] - table.row_start[row] == 2
                and table.is_packing(row)
                and self._are_free(cells)
            ):
                for at in range(2):
                    pairs.push_back(cells[at].index)
                    self.vertex[cells[at].index] = 0
                continue
            for turn in range(2 * row, 2 * row + 2):
                self._gather(row, 1 - 2 * (turn % 2))
                if not self.heavy.empty():
                    others.push_back(turn)
                for entry in self.heavy:
                    self.vertex[entry.second] = 0
        for column in range(table.width):
            if self.vertex[column] == 0:
                self.vertex[column] = self.column.size()
                self.column.push_back(column)
        if cython.cast(i64, self.column.size()) > MOST_VERTICES:
            self.column.clear()
            self.vertex.assign(table.width, -1)
        self.size, self.words = self.column.size(), (self.column.size() + 63) // 64
        self.adjacent.assign(self.size * self.words, 0)
        for at in range(cython.cast(i64, pairs.size()) if self.size else 0):
            set_bit(self.neighbours(self.vertex[pairs[at]]), self.vertex[pairs[at ^ 1]])
        for at in range(cython.cast(i64, others.size()) if self.size else 0):
            self._connect(self._gather(others[at] // 2, 1 - 2 * (others[at] % 2)))
        for word in self.adjacent:
            self.edges += count_ones(word)
        self.edges //= 2

    def neighbours(self, vertex: i64) -> Words:
        return self.adjacent.data() + vertex * self.words

    def merge_rows(self) -> bool:
        """Grow each row that allows one column to a maximal clique, and drop the pairs so covered.

        Returns whether any row changed.
        """
        table, words, work = self.table, self.words, MOST_WORK
        covered, common = cython.declare(vector[Word]), cython.declare(vector[Word])
        ranked, clique = cython.declare(vector[pair[i64, i64]]), cython.declare(vector[i64])
        for row in range(table.height if self.size else 0):
            length = table.row_start[row + 1] - table.row_start[row]
            if length > 1 and table.is_packing(row):
                ranked.push_back(pair[i64, i64](-length, row))
        sort(ranked.begin(), ranked.end())
        covered.assign(self.adjacent.size(), 0)
        changed: cython.bint = False
        for entry in ranked:
            row = entry.second
            clique.clear()
            for at in range(table.row_start[row], table.row_start[row + 1]):
                clique.push_back(self.vertex[table.by_row[at].index])
            first = covered.data() + clique[0] * words
            if entry.first == -2 and table.low[row] <= 0 and has_bit(first, clique[1]):
                table.low[row], table.high[row], changed = -ABSENT, ABSENT, True
                continue
            if work < 0:
                continue
            common.assign(words, ~cython.cast(Word, 0))
            taken: i64 = 0
            while True:
                while taken < cython.cast(i64, clique.size()):
                    for word in range(words):
                        common[word] &= self.neighbours(clique[taken])[word]
                    taken += 1
                # A vertex that brings a pair not yet covered goes first.
                fresh: i64 = -1
                spare: i64 = -1
                for word in range(words - 1, -1, -1):
                    if common[word]:
                        spare = 64 * word + trailing_zeros(common[word])
                    if common[word] & ~first[word]:
                        fresh = 64 * word + trailing_zeros(common[word] & ~first[word])
                if spare < 0:
                    break
                clique.push_back(fresh if fresh >= 0 else spare)
            for vertex in clique:
                set_bit(common.data(), vertex)
            for vertex in clique:
                for word in range(words):
                    covered[vertex * words + word] |= common[word]
            work -= 3 * taken * words
            if taken > -entry.first:
                for vertex in clique:
                    table.by_row.push_back(Cell(1, self.column[vertex]))
                table.end_row(-ABSENT, 1)
                if table.low[row] <= 0:
                    table.low[row], table.high[row] = -ABSENT, ABSENT
                changed = True
        return changed

    def merge_indicators(self) -> bool:
        """Rows that bound one sum by switches that exclude each other become one, stronger row.

        So `S >= 5 a` and `S >= 3 b` become `S >= 5 a + 3 b`. Returns whether any row changed.
        """
        table, changed, sums = self.table, False, dict[Any, Any]()
        for row in range(table.height if self.edges else 0):
            first, end = table.row_start[row], table.row_start[row + 1]
            sign: i64 = 1 if table.high[row] >= ABSENT else -1
            switches: i64 = 0
            own = first
            for at in range(first, end):
                if sign * table.by_row[at].value < 0:
                    switches, own = switches + 1, at
            if switches != 1 or end - first < 3 or (sign < 0 and table.low[row] > -ABSENT):
                continue
            switch, side = table.by_row[own], table.low[row] if sign > 0 else -table.high[row]
            if self.vertex[switch.index] >= 0 and side > -ABSENT:
                terms = []
                for at in range(first, end):
                    terms.append((table.by_row[at].index, sign * table.by_row[at].value))  # noqa: PERF401
                indicator = terms.pop(own - first)
                sums.setdefault((side, *sorted(terms)), []).append((row, indicator))
        for key, found in sums.items():
            merged = found[:1]
            for other in found[1:]:
                rivals = self.neighbours(self.vertex[other[1][0]])
                excludes: cython.bint = True
                for _, (column, _) in merged:
                    excludes &= has_bit(rivals, self.vertex[column])
                merged += [other] if excludes else []
            if len(merged) > 1:
                for number, _ in merged:
                    table.low[number], table.high[number], changed = -ABSENT, ABSENT, True
                for column, value in [*key[1:], *[one for _, one in merged]]:
                    table.by_row.push_back(Cell(value, column))
                table.end_row(key[0], ABSENT)
        return changed

    def _are_free(self, cells: cython.pointer[Cell]) -> cython.bint:
        lower, upper = self.table.lower.data(), self.table.upper.data()
        return (
            lower[cells[0].index] < upper[cells[0].index]
            and lower[cells[1].index] < upper[cells[1].index]
        )

    def _gather(self, row: i64, sign: i64) -> i64:
        """List the columns that conflict in one side of a row, heaviest first. Returns its room."""
        self.heavy.clear()
        room = self.table.high[row] if sign > 0 else -self.table.low[row]
        if room >= ABSENT:
            return 0
        first: i64 = 0
        second: i64 = 0
        for at in range(self.table.row_start[row], self.table.row_start[row + 1]):
            value, column = sign * self.table.by_row[at].value, self.table.by_row[at].index
            room -= min(value * self.table.lower[column], value * self.table.upper[column])
            if self.table.lower[column] == 0 and self.table.upper[column] == 1:
                first, second = max(first, value), max(second, min(first, value))
        if second <= 0 or first + second <= room:
            return 0
        for at in range(self.table.row_start[row], self.table.row_start[row + 1]):
            value, column = sign * self.table.by_row[at].value, self.table.by_row[at].index
            is_binary: cython.bint = self.table.lower[column] == 0 and self.table.upper[column] == 1
            if is_binary and value > 0 and value + first > room:
                self.heavy.push_back(pair[i64, i64](-value, column))
        sort(self.heavy.begin(), self.heavy.end())
        return max(room, 0)

    def _connect(self, room: i64) -> cython.int:
        """From the lightest column up, each conflicts with a longer run of the heaviest."""
        size: i64 = self.heavy.size()
        rivals = cython.declare(vector[Word])
        rivals.assign(self.words, 0)
        taken: i64 = 0
        for place in range(size - 1, -1, -1):
            while taken < size and -self.heavy[place].first - self.heavy[taken].first > room:
                set_bit(rivals.data(), self.vertex[self.heavy[taken].second])
                taken += 1
            vertex = self.vertex[self.heavy[place].second]
            for word in range(self.words):
                self.neighbours(vertex)[word] |= rivals[word]
            clear_bit(self.neighbours(vertex), vertex)
        return 0
