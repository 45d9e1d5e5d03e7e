"""The branch and bound, depth first. One Tree serves one thread, and runs for a while at a time."""

from typing import Any

import cython
from cython.cimports.gmckp.engines.rows.branching import (
    Brancher,
    any_free,
    is_dearer_up,
    is_fractional,
    safest,
)
from cython.cimports.gmckp.engines.rows.choices import ways_within
from cython.cimports.gmckp.engines.rows.fixing import Fixer
from cython.cimports.gmckp.engines.rows.lp.dual_simplex import LOST, PRUNED, UNFINISHED, DualSimplex
from cython.cimports.gmckp.engines.rows.lp.safe_bound import SafeBound
from cython.cimports.gmckp.engines.rows.matrix import Matrix
from cython.cimports.gmckp.engines.rows.meet_in_middle import MeetInMiddle
from cython.cimports.gmckp.engines.rows.node import (
    NONE,
    Branch,
    NodeRef,
    Subtree,
    bytes_of,
    check_node,
    confine,
    copy_node,
)
from cython.cimports.gmckp.engines.rows.pool import Pool
from cython.cimports.gmckp.engines.rows.redundant_rows import BROKEN, MOVED, UNCHANGED, Sweeper
from cython.cimports.gmckp.numbers.wide import floor_div, i64
from cython.cimports.libc.math import INFINITY, fabs, floor, llrint

MOST_UNREPORTED = cython.declare(i64, 1 << 22)  # bytes
LIMIT_A_LISTED = cython.declare(i64, 8000)  # bytes, so that half lists take a sixteenth at most


class Tree:
    def __init__(self, matrix: Matrix, pool: Pool, settings: Any) -> None:
        self.matrix, self.pool, self.settings = matrix, pool, settings
        self.safe, self.fixer, self.sweeper = SafeBound(matrix), Fixer(matrix), Sweeper()
        self.simplex = DualSimplex(self.safe, self.settings.disturbance)
        self.brancher, self.halves = Brancher(matrix), MeetInMiddle(matrix, pool)

    def begin(self, subtree: Subtree, target: int, lower_bound: int) -> None:
        """Look below this node for selections that cost from `lower_bound` to `target`."""
        while not self.waiting.empty():
            self.spare.push_back(self.waiting.back())
            self.waiting.pop_back()
        self._reserve(2 * bytes_of(cython.address(subtree.node)))
        node = self._fresh()
        copy_node(cython.address(subtree.node), node)
        self.waiting.push_back(node)
        self.target, self.lower_bound, self.steps_taken = target, lower_bound, 0

    def run(self, work: i64, nodes: i64) -> bool:
        """Carry on for about this much work, or so many nodes. Returns whether that was all."""
        self._heed_pool()
        until: i64 = self.simplex.work + work
        last: i64 = self.nodes + nodes
        with cython.nogil:
            while not self.waiting.empty() and self.target >= self.lower_bound:
                if self.simplex.work >= until or self.nodes >= last:
                    break
                node = self.waiting.back()
                if self.settings.checking:
                    with cython.gil:
                        check_node(node)
                self._reserve(3 * bytes_of(node))  # it may grow, and have two children
                self.waiting.pop_back()
                self._visit(node, until - self.simplex.work)
        done: bool = self.waiting.empty() or self.target < self.lower_bound
        return done

    def raise_lower_bound(self, lower_bound: int) -> None:
        self.lower_bound = max(self.lower_bound, lower_bound)

    def donate(self) -> Subtree:
        """Give up the shallowest waiting node, for another thread; or None."""
        if self.waiting.size() < 2:
            return None
        subtree = Subtree()
        copy_node(self.waiting[0], cython.address(subtree.node))
        self.spare.push_back(self.waiting[0])
        self.waiting.erase(self.waiting.begin())
        return subtree

    def work(self) -> Any:
        return self.simplex.work

    def take_counts(self) -> tuple[int, int, int]:
        """The nodes, steps up and steps down since this was last asked."""
        counts = self.nodes, self.simplex.steps_up, self.simplex.steps_down
        self.nodes = self.simplex.steps_up = self.simplex.steps_down = 0
        return counts

    def _reserve(self, wanted: i64) -> cython.int:
        """Raise MemoryError unless the limit leaves room for so many more bytes."""
        self.allowance -= wanted
        if self.allowance >= 0:
            return 0
        total: i64 = 0
        largest: i64 = 0
        for index in range(self.storage.size()):
            size = bytes_of(cython.address(self.storage[index]))
            total, largest = total + size, max(largest, size)
        total += largest  # the work space is about as large as one more node
        fixed_cost, self.counted = total - self.counted, total
        self.allowance = min(self.matrix.claim(fixed_cost, wanted) // 16, MOST_UNREPORTED)
        return 0

    def _visit(self, node: NodeRef, work: i64) -> cython.int:
        room = self._room(node)
        if node.branch.bound > room:
            self.spare.push_back(node)
            return 0
        size: i64 = node.entries.size() + node.vars.size() + node.inverse.size**2 // 4 + 30
        most: i64 = self.settings.most_steps * (1 + node.rows.size() // 10)
        steps: i64 = min(2 + work // size, most)
        status = self.simplex.relax(node, room, steps)
        if status == UNFINISHED:
            self.steps_taken += steps
            if self.steps_taken < most:  # the turn is over, and the next goes on from here
                self.waiting.push_back(node)
                return 0
            status = LOST
        self.nodes += 1
        self.visited += 1
        self.steps_taken = 0
        if status == LOST and not self.simplex.basis.start_cold(node):
            status = PRUNED
        bound = room + 1 if status == PRUNED else self.safe.bound(node, 0)
        if self.settings.learning:
            self.brancher.learn(node.branch, min(bound, room + 1) - node.branch.bound)
        if status != PRUNED and not bound > room:
            self.simplex.work += 3 * size
            self._expand(node, bound)
        self.spare.push_back(node)
        return 0

    def _expand(self, node: NodeRef, bound: float) -> cython.int:
        """Reduce an open node, and put what is left of it in line."""
        node.value, rest = bound, self._fresh()
        gap = self._room(node) - bound if self.settings.fixing else INFINITY
        if not self.fixer.reduce(node, self.safe.reduced_costs.data(), gap, rest):
            self.spare.push_back(rest)
            return 0
        # The bound, less what has just been fixed, and less the error of that subtraction.
        fixed_cost: cython.double = rest.fixed_cost - node.fixed_cost
        bound -= fixed_cost + 1e-15 * (fabs(bound) + fabs(fixed_cost))
        rest.branch = Branch(bound, 0, NONE, False)
        ending: cython.int = UNCHANGED
        if cython.cast(i64, rest.rows.size()) >= self.settings.sweep_rows:
            ending = self.sweeper.sweep(rest)
        if ending == MOVED:
            self.waiting.push_back(rest)
            return 0
        if ending == BROKEN or self._finish(rest, gap):
            self.spare.push_back(rest)
            return 0
        index = safest(rest) if self.cautious else self.brancher.fractional(rest)
        if index == NONE:
            self._offer(rest)
            index = NONE if bound > self._room(rest) else any_free(rest)
        if index == NONE:
            self.spare.push_back(rest)
            return 0
        row = self.brancher.twins_row(rest, rest.vars.data() + index)
        if row != NONE and not self.cautious:
            sides = rest.rows.data() + row
            if (
                is_fractional(sides.activity)
                and sides.least == 0
                and sides.most == 1
                and sides.column == NONE
            ):
                return self._branch_on_twins(rest, row, bound)
        return self._branch(rest, index, bound)

    def _branch_on_twins(self, node: NodeRef, index: i64, bound: float) -> cython.int:
        """None of the twins of this slack row, or one. Its sides are 0 and 1, and its scale 1."""
        other, record = self._fresh(), self.brancher.record_of(node, index)
        copy_node(node, other)
        part = min(max(node.rows[index].activity, 0.01), 0.99)
        node.rows[index].high = node.rows[index].most = 0
        other.rows[index].low = other.rows[index].least = 1
        node.branch = Branch(bound, part, record, False)
        other.branch = Branch(bound, 1 - part, record, True)
        self.waiting.push_back(node if part > 0.5 else other)
        self.waiting.push_back(other if part > 0.5 else node)
        return 0

    def _branch(self, node: NodeRef, index: i64, bound: float) -> cython.int:
        """Split a variable's range at its amount. The nearer child goes first, or the safer one."""
        var, other = node.vars[index], self._fresh()
        copy_node(node, other)
        split = max(var.low, min(var.high - 1, floor(var.amount)))
        if not var.low <= split < var.high:
            split = var.low
        part = min(max(var.amount - split, 0), 1)
        confine(node, node.vars.data() + index, var.low, split)
        confine(other, other.vars.data() + index, split + 1, var.high)
        whole: cython.bint = not 1e-7 < part < 1 - 1e-7
        node.branch = Branch(bound, 0 if whole else part, var.item, False)
        other.branch = Branch(bound, 0 if whole else 1 - part, var.item, True)
        up: cython.bint = is_dearer_up(node, index) if self.cautious else part > 0.5
        self.waiting.push_back(node if up else other)
        self.waiting.push_back(other if up else node)
        return 0

    def _finish(self, node: NodeRef, gap: float) -> cython.bint:
        """List the node's selections, if they seem few enough. Returns whether that was done."""
        reduced_costs = self.fixer.reduced_costs.data()
        if (
            not 0 < cython.cast(i64, node.rows.size()) <= self.settings.listed_rows
            or not 0 <= gap < 1e30
        ):
            return False
        # The lists match on one row, and the more so the more of the variables it holds.
        density = (node.entries.size() + 1.0) / (node.vars.size() * node.rows.size() + 1)
        most = self.settings.most_ways * (0.2 + 0.55 * density) ** node.inverse.size
        if not ways_within(node, reduced_costs, gap + 1e-9) < most:
            return False
        room, lower_bound = self.target - node.fixed_cost, self.lower_bound - node.fixed_cost
        listed = min(self.settings.most_listed, self.matrix.memory_limit // LIMIT_A_LISTED)
        done = self.halves.finish(node, reduced_costs, gap, room, lower_bound, listed)
        self.simplex.work += self.halves.work
        self.target = min(self.target, self.halves.room + node.fixed_cost)
        return done

    def _offer(self, node: NodeRef) -> cython.int:
        self.amounts.clear()
        for var in node.vars:
            inside: cython.bint = var.amount > var.low
            self.amounts.push_back(llrint(min(var.amount, var.high) if inside else var.low))
        with cython.gil:
            self.pool.offer(node, self.amounts.data())
            self._heed_pool()
        return 0

    def _room(self, node: NodeRef) -> float:
        """What the node's variables may cost, rounded up."""
        room: cython.double = self.target - node.fixed_cost
        return room + 1e-15 * fabs(room)

    def _fresh(self) -> NodeRef:
        if self.spare.empty():
            self.storage.resize(self.storage.size() + 1)
            return cython.address(self.storage.back())
        node = self.spare.back()
        self.spare.pop_back()
        return node

    def _heed_pool(self) -> cython.void:
        unit = self.matrix.cost_unit
        self.target = floor_div(min(self.target, self.pool.cutoff), unit) * unit
