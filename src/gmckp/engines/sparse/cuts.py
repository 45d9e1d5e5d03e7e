"""The cuts of one round: each is built in integers, and the best become rows of the relaxation."""

import cython
from cython.cimports.gmckp.engines.sparse.cuts import Cut
from cython.cimports.gmckp.engines.sparse.simplex import Simplex
from cython.cimports.gmckp.numbers.wide import i64
from cython.cimports.gmckp.presolve.table import ABSENT, Cell, floored, gcd, magnitude
from cython.cimports.libc.math import fabs, sqrt
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector

LEAST_EFFICACY = cython.declare(cython.double, 1e-3)  # the distance by which it cuts the point off
MOST_PARALLEL = cython.declare(cython.double, 0.9)  # the cosine between two cuts of one round
MOST_ENTRY = cython.declare(i64, 1 << 24)
MOST_REACH = cython.declare(cython.double, 2.0**58)


class CutPool:
    """A separator calls `add` for each term of a cut, and then `finish`."""

    def __init__(self, simplex: Simplex) -> None:
        self.simplex, self.table, self.stated = simplex, simplex.table, simplex.height
        self.dense.assign(simplex.width, 0)
        # The cuts together may hold about as many entries as the rows do.
        self.most_entries = 2 * self.table.by_row.size() + 4 * simplex.width + 3000

    def amount(self, column: i64) -> float:
        return self.simplex.now.variables[column].amount

    def add(self, column: i64, value: i64) -> cython.int:
        if not self.dense[column]:
            self.listed.push_back(column)
        self.dense[column] += value
        return 0

    def finish(self, low: i64) -> cython.int:
        """Keep the cut that says the terms add up to at least `low`, if it is worth it."""
        cut = cython.declare(Cut)
        cut.cells.clear()
        least, divisor, largest = cython.cast(i64, 0), cython.cast(i64, 0), cython.cast(i64, 0)
        reach = 0.0
        for column in self.listed:
            value, self.dense[column] = self.dense[column], 0
            if value:
                cut.cells.push_back(Cell(value, column))
                divisor, largest = (
                    gcd(divisor, value) if divisor != 1 else 1,
                    max(largest, magnitude(value)),
                )
                reach += fabs(cython.cast(cython.double, value)) * self.table.upper[column]
                least += min(value, 0) * self.table.upper[column] if reach < MOST_REACH else 0
        self.work += 3 * self.listed.size()
        self.listed.clear()
        if cut.cells.empty() or reach >= MOST_REACH or largest > MOST_ENTRY * divisor:
            return 0
        excess = -floored(least - low, divisor)  # an entry beyond this meets the cut alone
        if excess <= 0:
            return 0
        cut.low, cut.norm, activity = excess, 0, 0.0
        for at in range(cython.cast(i64, cut.cells.size())):
            cell = cut.cells.data() + at
            cell.value = max(-excess, min(cell.value // divisor, excess))
            cut.low += min(cell.value, 0) * self.table.upper[cell.index]
            activity += cell.value * self.amount(cell.index)
            cut.norm += cython.cast(cython.double, cell.value) ** 2
        cut.norm = sqrt(cut.norm)
        efficacy = (cut.low - activity) / cut.norm
        if efficacy > LEAST_EFFICACY:
            score = efficacy / (1 + 2.0 * cut.cells.size() / (self.table.width + 50))
            self.ranked.push_back(pair[cython.double, i64](-score, self.cuts.size()))
            self.cuts.push_back(cut)
        return 0

    def apply(self, most: i64) -> i64:
        """Add up to so many of the cuts to the relaxation, no two alike. Returns how many."""
        sort(self.ranked.begin(), self.ranked.end())
        taken = cython.declare(vector[i64])
        room = self.most_entries - cython.cast(i64, self.table.by_row.size())
        for entry in self.ranked:
            cut = self.cuts.data() + entry.second
            if (
                cython.cast(i64, taken.size()) >= most
                or 2 * cython.cast(i64, cut.cells.size()) > room
            ):
                continue
            for cell in cut.cells:
                self.dense[cell.index] = cell.value
            is_new: cython.bint = True
            for number in taken:
                product = 0.0
                for cell in self.cuts[number].cells:
                    product += cython.cast(cython.double, cell.value) * self.dense[cell.index]
                self.work += self.cuts[number].cells.size() // 2
                if product > MOST_PARALLEL * cut.norm * self.cuts[number].norm:
                    is_new = False
                    break
            for cell in cut.cells:
                self.dense[cell.index] = 0
                if is_new:
                    self.table.by_row.push_back(cell)
            if is_new:
                self.table.end_row(cut.low, ABSENT)
                taken.push_back(entry.second)
                room -= cut.cells.size()
        self.ranked.clear()
        self.cuts.clear()
        if not taken.empty():
            self.simplex.load_rows(self.simplex.height)
        return taken.size()

    def drop_slack(self) -> cython.int:
        """Take out the cuts that do not bind. The basis stays as it is without their slacks."""
        slacks = self.simplex.now.variables.data() + self.simplex.width
        start, cells = self.table.row_start.data(), self.table.by_row.data()
        kept, first = self.stated, start[self.stated]
        for row in range(self.stated, self.table.height):
            end = start[row + 1]
            if slacks[row].place < 0:
                for at in range(first, end):
                    cells[start[kept] + at - first] = cells[at]
                start[kept + 1] = start[kept] + end - first
                self.table.low[kept], slacks[kept] = self.table.low[row], slacks[row]
                kept += 1
            first = end
        if kept < self.table.height:
            self.table.height = kept
            self.table.by_row.resize(start[kept])
            self.table.row_start.resize(kept + 1)
            self.table.low.resize(kept)
            self.table.high.resize(kept)
            self.simplex.load_rows(kept)
        return 0
