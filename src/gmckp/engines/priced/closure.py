"""Many `requires` as the inner problem: the best closed set, by a minimum cut.

A column that gains has that much to send, along arcs to what it needs, and one that costs absorbs
as much. Whatever the flow, no closed set gains more than what is left unsent, and after a greatest
flow the columns that this can still reach gain just that. Flows are whole, and stay from one call
to the next. A bonus for a pair is not a vertex: it is half a gain for each, and an arc between
them.
"""

import cython
from cython.cimports.gmckp.engines.priced.closure import Arc, Tie
from cython.cimports.gmckp.engines.priced.inner import Inner
from cython.cimports.gmckp.numbers.wide import i64
from cython.cimports.gmckp.presolve.table import ABSENT, Table, magnitude
from cython.cimports.libcpp.vector import vector

MOST_WORK = cython.declare(i64, 5_000_000)  # of one call, which then leaves the rest to the next


class Closure(Inner):  # type: ignore[misc]
    def __init__(self, table: Table) -> None:
        Inner.__init__(self, table)
        self.first.assign(table.width + 2, 0)
        listed = cython.declare(vector[Tie])  # the arcs; one that is no bonus has the column -1
        for row in range(table.height):
            self.keeps[row] = table.is_implication(row)
        for column in range(table.width):
            begin: i64 = listed.size()
            for at in range(table.column_start[column], table.column_start[column + 1]):
                if (needed := table.needed_by(column, table.by_column[at])) >= 0:
                    listed.push_back(Tie(-1, column, needed, 0))
            rows = table.column_start[column + 1] - table.column_start[column]
            is_bonus: cython.bint = (
                rows == 2 == cython.cast(i64, listed.size()) - begin and table.cost[column] < 0
            )
            self.is_bonus.push_back(is_bonus)
            if is_bonus:
                listed[begin] = Tie(column, listed[begin].other, listed.back().other, 0)
                listed.pop_back()
        self.ties = listed
        self.flows.assign(listed.size(), 0)
        self.excess.assign(table.width, 0)
        self.level.assign(table.width, 0)
        self.current.assign(table.width, 0)

    def begin(self) -> cython.int:
        """Build the arcs between free columns. Each keeps the flow that it last had."""
        lower, upper = self.domain.lower.data(), self.domain.upper.data()
        for number in self.live:
            self.flows[number] = self.arcs[self.ties[number].arc].flow
        self.free.clear()
        self.live.clear()
        self.followers.clear()
        self.first.assign(self.table.width + 2, 0)
        for column in range(self.table.width):
            if lower[column] < upper[column] and not self.is_bonus[column]:
                self.free.push_back(column)
        for number in range(cython.cast(i64, self.ties.size())):
            tie = self.ties[number]
            if tie.column >= 0 and lower[tie.column] < upper[tie.column]:
                self.followers.push_back(number)
            elif tie.column >= 0:
                continue
            if lower[tie.one] < upper[tie.one] and lower[tie.other] < upper[tie.other]:
                self.live.push_back(number)
                self.first[tie.one + 2] += 1
                self.first[tie.other + 2] += 1
        for column in range(self.table.width):
            self.first[column + 2] += self.first[column + 1]
        self.arcs.resize(2 * self.live.size())
        for number in self.live:
            tie = self.ties[number]
            forth = self.ties[number].arc = self.first[tie.one + 1]
            self.first[tie.one + 1] += 1
            back = self.first[tie.other + 1]
            self.first[tie.other + 1] += 1
            flow: i64 = self.flows[number]  # which is given up if its sums could overflow
            flow *= magnitude(flow) < ABSENT // 4 // cython.cast(i64, self.live.size())
            self.arcs[forth] = Arc(flow, ABSENT, tie.other, back)
            self.arcs[back] = Arc(-flow, 0, tie.one, forth)
        self.is_fresh = True
        self.work += 2 * (self.table.width + self.ties.size())
        return 0

    def solve(self) -> i64:
        if self.is_fresh:
            self._share_bonuses()
        for column in self.free:
            self.excess[column] = self.base[column] - self.reduced[column]
        until = self.work + MOST_WORK
        while self._find_levels() and self.work < until:
            for column in self.free:
                if self.level[column] == 0:
                    self._push_from(column)
        total = self.constant
        for column in self.free:
            self.base[column] = self.excess[column] + self.reduced[column]
            self.taken[column] = self.level[column] >= 0
            total -= max(self.excess[column], 0)
        for number in self.followers:
            tie = self.ties[number]
            self.taken[tie.column] = self.taken[tie.one] & self.taken[tie.other]
        self.work += 2 * self.free.size() + self.followers.size()
        return total

    def find_penalties(self) -> cython.int:
        for number in self.followers:
            self.penalty[self.ties[number].column] = -1
        for column in self.free:
            self.penalty[column] = magnitude(self.excess[column])
        return 0

    def _share_bonuses(self) -> cython.int:
        """Work out `base`: what each column has to send, but for its own reduced cost."""
        lower = self.domain.lower.data()
        self.base.assign(self.table.width, 0)
        self.constant, self.is_fresh = 0, False
        for number in self.followers:
            tie = self.ties[number]
            gain = -self.reduced[tie.column]
            if lower[tie.one] and lower[tie.other]:
                self.constant -= gain
            elif lower[tie.one] or lower[tie.other]:
                self.base[tie.other if lower[tie.one] else tie.one] += gain
            else:
                forth = self.arcs.data() + tie.arc
                forth.most, self.arcs[forth.back].most = gain // 2, gain - gain // 2
                self.base[tie.one] += gain // 2
                self.base[tie.other] += gain - gain // 2
        for number in self.live:
            tie = self.ties[number]
            self.base[tie.one] -= self.arcs[tie.arc].flow
            self.base[tie.other] += self.arcs[tie.arc].flow
        return 0

    def _find_levels(self) -> cython.bint:
        """Each column's distance from one with something to send. Returns if any can absorb."""
        arcs, level = self.arcs.data(), self.level.data()
        self.queue.clear()
        for column in self.free:
            level[column], self.current[column] = -1, self.first[column]
            if self.excess[column] > 0:
                level[column] = 0
                self.queue.push_back(column)
        absorbs: cython.bint = False
        place: i64 = 0
        while place < cython.cast(i64, self.queue.size()):
            column, place = self.queue[place], place + 1
            if self.excess[column] < 0:
                absorbs = True
                continue
            self.work += 4 + self.first[column + 1] - self.first[column]
            for at in range(self.first[column], self.first[column + 1]):
                if level[arcs[at].head] < 0 and arcs[at].flow < arcs[at].most:
                    level[arcs[at].head] = level[column] + 1
                    self.queue.push_back(arcs[at].head)
        return absorbs

    def _push_from(self, source: cython.int) -> cython.int:
        """Send along paths of rising levels, until there is none or nothing to send (Dinic)."""
        arcs, level, excess = self.arcs.data(), self.level.data(), self.excess.data()
        self.path.clear()
        column = source
        while excess[source] > 0:
            if excess[column] < 0:
                flow = min(excess[source], -excess[column])
                for at in self.path:
                    flow = min(flow, arcs[at].most - arcs[at].flow)
                for at in self.path:
                    arcs[at].flow += flow
                    arcs[arcs[at].back].flow -= flow
                excess[source] -= flow
                excess[column] += flow
                self.work += 6 * self.path.size()
                self.path.clear()
                column = source
                continue
            at, end = self.current[column], self.first[column + 1]
            while at < end and not (
                level[arcs[at].head] == level[column] + 1 and arcs[at].flow < arcs[at].most
            ):
                at += 1
            self.work += 2 + at - self.current[column]
            self.current[column] = at
            if at < end:
                self.path.push_back(at)
                column = arcs[at].head
            elif column == source:
                break
            else:
                level[column] = -1
                column = arcs[arcs[self.path.back()].back].head
                self.path.pop_back()
        return 0
