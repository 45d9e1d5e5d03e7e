"""Branch and cut on the sparse relaxation: best bound first, with plunges and dives.

There is one relaxation and one domain, which move from node to node. Floats choose the branches.
Every prune rests on propagation or on `DualBound`, and the caller checks every selection.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.gmckp.engines.sparse.branching import Brancher
from cython.cimports.gmckp.engines.sparse.cover_cuts import Coverer
from cython.cimports.gmckp.engines.sparse.cuts import CutPool
from cython.cimports.gmckp.engines.sparse.domain import Domain
from cython.cimports.gmckp.engines.sparse.dual_bound import DualBound
from cython.cimports.gmckp.engines.sparse.rounding_cuts import Rounder
from cython.cimports.gmckp.engines.sparse.simplex import (
    CUT_OFF,
    INFEASIBLE,
    OPTIMAL,
    UNFINISHED,
    Simplex,
)
from cython.cimports.gmckp.engines.sparse.tree import CLOSED, OPEN, PAUSED, Node
from cython.cimports.gmckp.numbers.wide import address, i64
from cython.cimports.gmckp.presolve.cliques import ConflictGraph
from cython.cimports.gmckp.presolve.table import ABSENT, Table, array_of, floored
from cython.cimports.libc.math import INFINITY, fabs, floor, llrint
from cython.cimports.libcpp.algorithm import pop_heap, push_heap
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector

PLUNGE = cython.declare(
    cython.double, 0.4
)  # a plunge ends this far from the best bound to the cutoff
DIVE_SHARE = cython.declare(i64, 12)  # dives get one unit of work for this many, once one has paid


class Tree:
    def __init__(self, table: Table, disturbance: float) -> None:
        self.table, self.domain, self.simplex = table, Domain(table), Simplex(table, disturbance)
        self.dual, self.brancher = DualBound(self.simplex, self.domain), Brancher(self.simplex)
        self.pool = CutPool(self.simplex)
        self.unit, self.cutoff = self.simplex.unit, ABSENT // 2
        self.nodes.push_back(Node(-ABSENT, 0, 0, 0, -1, -1, 0, False))
        self.path.push_back(pair[i64, i64](0, 0))

    def heed(self, cutoff: i64, has_incumbent: bool) -> None:
        self.cutoff = floored(min(self.cutoff, cutoff), self.unit) * self.unit
        self.has_incumbent = has_incumbent

    def relax_root(self, work: i64) -> bool:
        """Take dual steps for about this much work. Returns whether they have ended."""
        with cython.nogil:
            status = self._relax(work)
            bound = self.cutoff + 1 if status == CLOSED else self._rounded_up(self.dual.of_basis())
        self.nodes[0].bound = max(self.nodes[0].bound, bound)
        if status != PAUSED:
            self.at_root = DualBound(self.simplex, self.domain)
            self.at_root.of_basis()
            self.root_lower, self.root_upper = self.domain.lower, self.domain.upper
            if status == OPEN and not self.brancher.list_fractional():
                self._offer()
        ended: bool = status != PAUSED
        return ended

    def add_cuts(self) -> int:
        """One round at the root. Returns how many were added."""
        if self.rounder is None:
            self.rounder = Rounder(self.pool)
            self.coverer = Coverer(self.pool, ConflictGraph(self.table))
        with cython.nogil:
            self.coverer.cliques()
            self.coverer.covers()
            self.coverer.indicators()
            self.rounder.from_rows()
            self.rounder.from_tableau(
                20 + 60_000 // (self.table.width + self.simplex.height + 2000)
            )
            self.pool.drop_slack()
            added: i64 = self.pool.apply(40 + self.pool.stated // 5)
        return added

    def drop_slack_cuts(self) -> None:
        self.pool.drop_slack()

    def dive(self, work: i64) -> None:
        with cython.nogil:
            self._dive(work)

    def run(self, work: i64, nodes: i64) -> None:
        """Carry on for about this much work, or so many nodes, or until a selection is found."""
        until, last = self._work() + work, self.visited + nodes
        with cython.nogil:
            while self._work() < until and self.visited < last and not self.has_found:
                while self.current < 0 and not self.waiting.empty():
                    pop_heap(self.waiting.begin(), self.waiting.end())
                    self.current = self.waiting.back().second
                    self.waiting.pop_back()
                if self.current < 0:
                    break
                self._visit(until - self._work())

    def take_selection(self) -> Any:
        """The one that was last found, if it has not been taken. It may break a row."""
        has_found, self.has_found = self.has_found, False
        return array_of(cython.address(self.found)) if has_found else None

    def bound(self) -> int:
        """No selection that is still to be found costs less."""
        least: i64 = ABSENT if self.current < 0 else self.nodes[self.current].bound
        if not self.waiting.empty():
            least = min(least, -self.waiting[0].first.first)
        return min(least, self.cutoff + self.unit)

    def objective(self) -> float:
        return self.simplex.now.objective

    def point(self) -> tuple[Any, Any]:
        """The relaxation's amounts, and its prices for the rows that are not cuts."""
        amounts, prices = np.empty(self.table.width), np.empty(self.pool.stated)
        out, variables = (
            cython.cast(cython.p_double, address(amounts)),
            self.simplex.now.variables.data(),
        )
        for column in range(self.table.width):
            out[column] = variables[column].amount
        out = cython.cast(cython.p_double, address(prices))
        for row in range(self.pool.stated):
            out[row] = variables[self.table.width + row].reduced_cost * self.simplex.scale[row]
        return amounts, prices

    def ranges(self, cutoff: i64) -> tuple[Any, Any]:
        """The least and the most of each column within a cutoff, by the root's reduced costs."""
        least, most = cython.declare(vector[i64]), cython.declare(vector[i64])
        least, most = self.root_lower, self.root_upper
        for column in range(self.table.width):
            room = min(self.at_root.room_of(column, cutoff), most[column] - least[column])
            if self.at_root.reduced_costs[column] > 0:
                most[column] = least[column] + room
            else:
                least[column] = most[column] - room
        return array_of(cython.address(least)), array_of(cython.address(most))

    def work(self) -> int:
        return self._work()

    def take_counts(self) -> tuple[int, int]:
        """The nodes and the dual steps since this was last asked."""
        counts = self.visited, self.simplex.steps
        self.visited = self.simplex.steps = 0
        return counts

    def memory(self) -> int:
        factors: i64 = (
            self.simplex.factors.lower.terms.capacity()
            + self.simplex.factors.upper.terms.capacity()
        )
        factors += self.simplex.factors.updates.terms.capacity()
        nodes: i64 = self.nodes.capacity() * cython.sizeof(Node) + 24 * self.waiting.capacity()
        return 2 * nodes + 32 * factors  # a vector that grows is held twice for a moment

    def _sync(self) -> cython.int:
        for column in self.domain.touched:
            variable = self.simplex.now.variables.data() + column
            lower, upper = self.domain.lower[column], self.domain.upper[column]
            if variable.low != lower or variable.high != upper:
                self.simplex.set_bounds(column, lower, upper)
        self.domain.touched.clear()
        return 0

    def _relax(self, work: i64) -> cython.int:
        """CLOSED is a proof that the domain holds nothing within the cutoff."""
        if not self.domain.propagate():
            return CLOSED
        self._sync()
        limit, before = (
            self.cutoff + 0.05 * self.unit + 1e-11 * fabs(self.cutoff),
            self.simplex.steps,
        )
        most = 2000 + 20 * (self.simplex.height + self.table.width) - self.node_steps
        status = self.simplex.solve(limit, most, work)
        if status == CUT_OFF:
            if self.dual.of_basis() > self.cutoff:
                return CLOSED
            status = self.simplex.solve(INFINITY, most, work)
        self.node_steps += self.simplex.steps - before + 1
        if status == UNFINISHED and self.simplex.steps - before + 1 < most:
            return PAUSED
        self.node_steps = 0
        if status == INFEASIBLE and self.dual.refutes():
            return CLOSED
        if status != OPTIMAL:  # the floats have lost their way, and the node is branched on anyway
            self.simplex.refactor()
        return OPEN

    def _enter(self, number: i64) -> cython.bint:
        """Move the domain to a node. Returns False if propagation shows it to be empty."""
        self.descent.clear()
        while True:
            depth = self.nodes[number].depth
            if depth < cython.cast(i64, self.path.size()) and self.path[depth].first == number:
                break
            self.descent.push_back(number)
            number = self.nodes[number].parent
        if depth + 1 < cython.cast(i64, self.path.size()):
            self.domain.undo(self.path[depth + 1].second)
            self.path.resize(depth + 1)
        for at in range(cython.cast(i64, self.descent.size()) - 1, -1, -1):
            node, length = self.nodes[self.descent[at]], self.domain.trail.size()
            holds: cython.bint = self.domain.confine(
                node.column, node.value if node.up else 0, ABSENT if node.up else node.value
            )
            if not (self.domain.propagate() and holds):
                self.domain.undo(length)
                return False
            self.path.push_back(pair[i64, i64](self.descent[at], length))
        return True

    def _visit(self, work: i64) -> cython.int:
        number, node = self.current, self.nodes[self.current]
        status: cython.int = CLOSED
        if node.bound <= self.cutoff and self._enter(number):
            status = self._relax(work)
            if status == PAUSED:
                return 0
            self.visited += 1
            ceiling: cython.double = self.cutoff
            gain = min(self.simplex.now.objective, ceiling) - node.objective
            self.brancher.learn(node.column, node.up, node.distance, gain)
        self.current, self.node_steps = -1, 0
        self.own_work += 100
        if (
            status == CLOSED
            or (bound := max(node.bound, self._rounded_up(self.dual.of_basis()))) > self.cutoff
        ):
            return 0
        column: i64 = -1
        if self.brancher.list_fractional():
            may_try: cython.bint = 2 * self.brancher.trial_work <= self._work() - self.dive_work
            column = self.brancher.choose(self.cutoff + self.unit, may_try)
        else:
            self._offer()
        # Fixing holds for all below the node, as the cutoff only falls.
        if not self.dual.fix(self.cutoff):
            return 0
        self.current = number
        if column >= 0 and self.domain.lower[column] == self.domain.upper[column]:
            self.nodes[number].bound, self.nodes[number].distance = bound, 0
            return 0  # it has just been fixed, so the node is relaxed again
        for other in range(self.table.width if column < 0 else 0):
            if self.domain.lower[other] < self.domain.upper[other]:
                column = other
                if self.simplex.now.variables[other].place >= 0:
                    break
        if column < 0:
            self.current = -1
            self.found, self.has_found = self.domain.lower, True
            return 0
        self._branch(column, bound)
        if (
            self.dive_work * (DIVE_SHARE if self.has_incumbent else 2) < self._work()
            and not self.has_found
        ):
            self._dive(self._work() // 8 + 100_000)
        return 0

    def _branch(self, column: i64, bound: i64) -> cython.int:
        """Make two children. The search plunges into one, unless it has strayed too far."""
        amount, objective = self.simplex.now.variables[column].amount, self.simplex.now.objective
        lower, upper = self.domain.lower[column], self.domain.upper[column]
        split = (
            cython.cast(i64, floor(amount))
            if lower <= amount < upper
            else lower
            if amount < upper
            else upper - 1
        )
        part = min(max(amount - split, 0.0), 1.0)
        objective = objective if objective == objective else 0.0
        parent, depth = self.current, self.nodes[self.current].depth + 1
        first: i64 = self.nodes.size()
        self.nodes.push_back(Node(bound, split, objective, part, parent, column, depth, False))
        self.nodes.push_back(
            Node(bound, split + 1, objective, 1 - part, parent, column, depth, True)
        )
        up: cython.bint = part > (0.3 if upper == 1 else 0.5)
        self.current = first + up
        self._wait(first + 1 - up)
        best = -self.waiting[0].first.first
        if self.has_incumbent and bound - best > PLUNGE * (self.cutoff - best) + 0.5:
            self._wait(self.current)
            self.current = -1
        return 0

    def _wait(self, number: i64) -> cython.int:
        """Of nodes with one bound, the deepest goes first, since it is nearest to a selection."""
        rank = pair[i64, cython.double](-self.nodes[number].bound, self.nodes[number].depth)
        self.waiting.push_back(pair[pair[i64, cython.double], i64](rank, number))
        push_heap(self.waiting.begin(), self.waiting.end())
        return 0

    def _offer(self) -> cython.int:
        self.found.clear()
        for column in range(self.table.width):
            amount = self.simplex.now.variables[column].amount
            self.found.push_back(
                llrint(min(amount, self.domain.upper[column])) if amount > 0 else 0
            )
        self.has_found = True
        return 0

    def _dive(self, work: i64) -> cython.int:
        """Round one column after another, and turn back one step where that fails."""
        began, length, rule = self._work(), self.domain.trail.size(), self.dives % 3
        self.dives += 1
        status = self._relax(work)
        while status == OPEN and self._work() - began < work:
            if not self.brancher.list_fractional():
                self._offer()
                break
            column: i64 = -1
            up: cython.bint = True
            least = INFINITY
            for entry in self.brancher.fractional:
                part, cost = entry.first, self.table.cost[entry.second]
                # Toward the greater amount, toward the nearer one, or toward the dearer one.
                rises: cython.bint = rule == 0 or (
                    part > 0.5 if rule == 1 or not cost else cost > 0
                )
                distance = 1 - part if rises else part
                if distance < least:
                    column, up, least = entry.second, rises, distance
            below = cython.cast(i64, floor(self.simplex.now.variables[column].amount))
            before: i64 = self.domain.trail.size()
            for _ in range(2):
                self.domain.confine(column, below + 1 if up else 0, ABSENT if up else below)
                if (status := self._relax(work)) != CLOSED:
                    break
                self.domain.undo(before)
                up = not up
            self.own_work += 50 + self.simplex.height
        self.domain.undo(length)
        self.node_steps = 0
        self.dive_work += self._work() - began
        return 0

    def _work(self) -> i64:
        return (
            self.own_work + self.simplex.work() + self.domain.work + self.dual.work + self.pool.work
        )

    def _rounded_up(self, bound: i64) -> i64:
        return -floored(-bound, self.unit) * self.unit
