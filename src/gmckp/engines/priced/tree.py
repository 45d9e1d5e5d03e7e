"""A depth-first search of all that lies within a target, which the caller raises round by round.

Each node seeks better prices from its parent's, and fixes the columns whose penalties are too high.
Propagation keeps every row, and the caller checks every selection.
"""

from typing import Any

import cython
from cython.cimports.gmckp.engines.priced.ascent import Ascent
from cython.cimports.gmckp.engines.priced.inner import Inner
from cython.cimports.gmckp.engines.priced.tree import Waiting
from cython.cimports.gmckp.numbers.wide import i64
from cython.cimports.gmckp.presolve.table import ABSENT, array_of
from cython.cimports.libc.math import fabs

STEPS = cython.declare(i64, 12)  # toward better prices, for a node
AGAIN = cython.declare(i64, 8)  # a node is relaxed again if one in so many columns has been fixed
BOOST = cython.declare(cython.double, 1.2)  # of the step, from a node to its child
HOPE = cython.declare(cython.double, 0.01)  # the least part of the gap that a step must promise
BLANK = cython.declare(cython.double, 100)  # the weight of a column that is in one row only
MOST_WORK = cython.declare(i64, 5_000_000)  # of a node, so that the clock is looked at


class PricedTree:
    def __init__(self, inner: Inner, prices: Any) -> None:
        self.inner, self.domain, self.ascent = inner, inner.domain, Ascent(inner, prices)
        self.is_open = self.domain.propagate()
        self.root_trail, self.found_cost = self.domain.trail.size(), ABSENT
        self.target = ABSENT
        for cost in inner.table.cost:
            self.dearest += max(cost, -cost)
        if self.is_open:
            self.ascent.begin()

    def relax_root(self, gap: float, steps: i64) -> int:
        """Seek the root's prices, which should gain about this much. Returns the bound so far."""
        if not self.is_open:
            return ABSENT
        until = self.inner.work + MOST_WORK
        scaled = gap * 2.0**self.ascent.shift
        with cython.nogil:
            for _ in range(steps):
                self.ascent.advance(scaled)
                self._offer()
                if self.inner.work > until:
                    break
        self.root_step = self.ascent.step
        self.at_root.clear()
        for row in self.ascent.rows:
            self.at_root.push_back(row.centre)
        return self.ascent.bound()

    def begin_round(self, target: i64) -> None:
        self.domain.undo(self.root_trail)
        self.waiting.clear()
        self.saved.clear()
        self.target, self.is_open, self.ascent.step = target, True, self.root_step
        for number in range(cython.cast(i64, self.at_root.size())):
            self.ascent.rows[number].centre = self.at_root[number]

    def run(self, cutoff: i64, work: i64, nodes: i64) -> bool:
        """Search for about this much work, or until a selection is found. Returns if it is over."""
        self.target = max(-self.dearest - 1, min(self.target, cutoff, self.dearest))
        self.found_cost = cutoff + 1
        until, last = self.inner.work + work, self.visited + nodes
        size: i64 = self.ascent.rows.size()
        with cython.nogil:
            while self.inner.work < until and self.visited < last and not self.has_found:
                if self.is_open:
                    self._visit()
                    continue
                if self.waiting.empty():
                    break
                node = self.waiting.back()
                self.waiting.pop_back()
                for number in range(size):
                    self.ascent.rows[number].centre = self.saved[self.saved.size() - size + number]
                self.saved.resize(self.saved.size() - size)
                self.domain.undo(node.trail)
                self.ascent.step = node.step
                self.is_open = node.bound <= self.target and self.domain.confine(
                    node.column, node.amount, node.amount
                )
        ended: bool = not self.is_open and self.waiting.empty()
        return ended

    def take_selection(self) -> Any:
        has_found, self.has_found = self.has_found, False
        return array_of(cython.address(self.found)) if has_found else None

    def take_nodes(self) -> int:
        visited, self.visited = self.visited, 0
        return visited

    def work(self) -> int:
        return self.inner.work + self.domain.work

    def memory(self) -> int:
        return 16 * self.saved.capacity()

    def _visit(self) -> cython.int:
        self.visited += 1
        self.is_open, self.until = False, self.inner.work + MOST_WORK
        self.domain.touched.clear()
        if not self.domain.propagate():
            return 0
        self.ascent.step *= BOOST
        steps = STEPS
        while True:
            self.ascent.begin()
            if self.ascent.free.empty():
                self.found, self.has_found = self.domain.lower, True
                return 0
            if self._rises_past(steps) or (fixed := self._fix()) < 0:
                return 0
            if (
                fixed * AGAIN < cython.cast(i64, self.ascent.free.size())
                or self.inner.work > self.until
            ):
                return self._branch()
            steps = STEPS // 2

    def _rises_past(self, steps: i64) -> cython.bint:
        """Whether so many steps at most take the bound past the target."""
        for _ in range(steps):
            self._offer()
            if self.ascent.bound() > self.target:
                return True
            gap: cython.double = self.ascent.scaled(self.target + 1) - self.ascent.best
            self.ascent.advance(gap)
            if self.ascent.promised < HOPE * gap or self.inner.work > self.until:
                break
        self.ascent.return_to_centre()
        self._offer()
        return self.ascent.bound() > self.target

    def _fix(self) -> i64:
        """Returns how many columns were fixed, or -1 if nothing is left."""
        self.inner.find_penalties()
        gap = self.ascent.scaled(self.target) - self.ascent.value
        before: i64 = self.domain.trail.size()
        for column in self.ascent.free:
            if self.inner.penalty[column] > gap:
                self.domain.confine(column, self.inner.taken[column], self.inner.taken[column])
        return self.domain.trail.size() - before if self.domain.propagate() else -1

    def _branch(self) -> cython.int:
        """On a fractional column of a dear row, toward the side that the blend prefers."""
        chosen: i64 = -1
        most = -1.0
        for column in self.ascent.free:
            if self.domain.lower[column] == self.domain.upper[column]:
                continue
            part, worth = self.ascent.blend[column], 1.0
            for at in range(self.ascent.start[column], self.ascent.start[column + 1]):
                cell = self.ascent.cells[at]
                worth += fabs(self.ascent.rows[cell.index].centre * cell.value)
            score = worth * worth * (min(part, 1 - part) + 1e-3)
            if (
                self.inner.table.column_start[column + 1] - self.inner.table.column_start[column]
                == 1
            ):
                score *= BLANK  # whether an item is taken at all matters more than where it goes
            if self.inner.penalty[column] < 0:  # it only follows others
                score = 0
            if score > most:
                chosen, most = column, score
        self.is_open = True
        if chosen >= 0:
            amount: cython.int = self.ascent.blend[chosen] > 0.3
            self.waiting.push_back(
                Waiting(
                    self.domain.trail.size(),
                    self.ascent.bound(),
                    self.ascent.step,
                    chosen,
                    1 - amount,
                )
            )
            for row in self.ascent.rows:
                self.saved.push_back(row.centre)
            self.domain.confine(chosen, amount, amount)
        return 0

    def _offer(self) -> cython.int:
        """Keep the inner solution if it breaks no priced row, and is the best of this turn."""
        if not self.ascent.keeps_rows:
            return 0
        cost: i64 = 0
        for column in range(self.inner.table.width):
            cost += self.inner.table.cost[column] * self.inner.taken[column]
        if cost < self.found_cost:
            self.found_cost, self.has_found = cost, True
            self.found.assign(self.inner.taken.begin(), self.inner.taken.end())
        return 0
