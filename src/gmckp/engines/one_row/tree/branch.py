"""Won and Chung's branch and bound on the core, depth first.

A node's relaxation ends part-way through one swap, so two integer bases stand beside its optimum,
and both are optimal at that swap's ratio. One child keeps the basis at hand and the other crosses
to its neighbour; each then fixes the heavy item as it finds it. Fixing an item at its present value
leaves a basis optimal, so the child only has to step on from there.
"""

import cython
from cython.cimports.gmckp.engines.common.base import key, point
from cython.cimports.gmckp.engines.one_row.core.core import Core
from cython.cimports.gmckp.engines.one_row.core.incumbent import Incumbent
from cython.cimports.gmckp.engines.one_row.core.swap import best_pair
from cython.cimports.gmckp.engines.one_row.tree.basis import Basis
from cython.cimports.gmckp.engines.one_row.tree.branch import Fork
from cython.cimports.gmckp.numbers.wide import i64


class Tree:
    def __init__(self, core: Core, best: Incumbent, cold: bool) -> None:
        """`cold` solves every node from scratch, to measure what the warm starts are worth."""
        self.core, self.best, self.cold = core, best, cold
        self.basis = Basis.__new__(Basis)

    def restart(self) -> cython.void:
        self.started = False

    def run(self, work: i64) -> cython.bint:
        """Carry on for about this much work. Returns whether the core is exhausted."""
        fork = cython.declare(Fork)
        if not self.started:
            self.basis.reset(self.core)
            self.forks.clear()
            self.started = True
        while work > 0:
            if self.best.nodes >= self.best.node_limit:
                self.best.check()
            self.best.nodes += 1
            self.basis.work = 8
            if self.cold:
                self._forget()
            if self._relax(cython.address(fork)):
                self.forks.push_back(fork)
            elif self.forks.empty() or self.best.met():
                return True
            else:
                fork = self.forks.back()
                self.forks.pop_back()
                self.basis.undo(fork.trail)
                fork.cross = not fork.cross
            self._enter(cython.address(fork))
            work -= self.basis.work
            self.best.spend(self.basis.work)
        return False

    def _relax(self, fork: cython.pointer[Fork]) -> cython.bint:
        """Step toward the demand. Returns whether the node must branch, and if so fills `fork`."""
        up: cython.bint = self.basis.sums.weight < self.core.missing
        while True:
            sums = self.basis.sums
            missing = self.core.missing - sums.weight
            if not up:
                self._offer(sums.cost, -1, -1)
            group = self.basis.best_group(up)
            swap = self.basis.swap_of(group, up)
            # The basis is optimal at this ratio, so the line through it bounds the node.
            gap = self.best.round_cutoff - sums.cost
            if swap.leaving < 0 or key(swap.change, gap, missing) < 0:
                return False
            if (swap.change.weight >= missing) if up else (swap.change.weight > -missing):
                break
            self.basis.make(group, swap.leaving, swap.entering)
            self.best.steps_up += up
            self.best.steps_down += not up
        if up:
            self._offer(sums.cost + swap.change.cost, swap.leaving, swap.entering)
        fork.trail, fork.group, fork.swap, fork.up = self.basis.trail.size(), group, swap, up
        fork.cross = 2 * max(missing, -missing) > swap.change.weight  # the nearer child first
        return key(swap.change, self.best.round_cutoff - sums.cost, missing) >= 0

    def _enter(self, fork: cython.pointer[Fork]) -> cython.int:
        if fork.cross:
            self.basis.make(fork.group, fork.swap.leaving, fork.swap.entering)
            self.best.steps_up += fork.up
            self.best.steps_down += not fork.up
        return self.basis.lock(fork.group, fork.swap.entering if fork.up else fork.swap.leaving)

    def _offer(self, cost: i64, leaving: i64, entering: i64) -> cython.int:
        """Keep the basis, after one more swap if given, when it beats the incumbent."""
        if cost >= self.best.cost:
            return 0
        self.best.improve(cost)
        for change in self.basis.trail:
            if change.entering >= 0:
                self._flip(change.leaving)
                self._flip(change.entering)
        if entering >= 0:
            self._flip(leaving)
            self._flip(entering)
        return 0

    def _flip(self, item: i64) -> cython.int:
        return self.best.flip(self.core.items.data() + item, self.core.members.data())

    def _forget(self) -> cython.int:
        """Return to where the paper's algorithm starts: each group's cheapest free items."""
        items, start = self.basis.items.data(), self.basis.start
        for group in range(self.basis.groups):
            while True:
                swap = best_pair(items, start[group], start[group + 1], point(0, 1))
                if swap.leaving < 0:
                    break
                self.basis.make(group, swap.leaving, swap.entering)
        return 0
