"""The root node: its relaxation, and the cores that are cut from it."""

from typing import Any

import cython
import numpy as np
from cython.cimports.gmckp.engines.rows.build import Matrix
from cython.cimports.gmckp.engines.rows.node import AT_BOUND, NONE, Branch, Subtree
from cython.cimports.gmckp.engines.rows.proof import Proof
from cython.cimports.gmckp.engines.rows.reduce import Reducer
from cython.cimports.gmckp.engines.rows.relax import LOST, PRUNED, UNFINISHED, Relaxer
from cython.cimports.gmckp.numbers.wide import i64
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.libcpp.algorithm import nth_element
from cython.cimports.libcpp.vector import vector


class Root:
    def __init__(self, matrix: Matrix, disturbance: float) -> None:
        self.matrix, self.node = matrix, cython.address(matrix.root.node)
        self.proof, self.reducer = Proof(matrix), Reducer(matrix)
        self.relaxer = Relaxer(self.proof, disturbance)
        self.infeasible = not self.relaxer.basis.start_cold(self.node)
        for row in self.node.rows:
            self.infeasible |= row.least > row.most
        for var in self.node.vars:
            self.dearest += max(matrix.cost[var.item], 0) * var.high
        self.dearest = min(self.dearest * (1 + 1e-6), 2.0**60)

    def relax(self, target: float, work: i64) -> bool:
        """Take dual steps for about this much work. Returns whether they have ended."""
        size: i64 = self.node.entries.size() + self.node.inverse.size**2 + 100
        with cython.nogil:
            status = self.relaxer.relax(self.node, target, 2 + work // size)
        self.infeasible = status == PRUNED
        if status == LOST:
            self.relaxer.basis.start_cold(self.node)
        ended: bool = status != UNFINISHED
        return ended

    def prove(self) -> None:
        """Work out the bound and the losses at the prices so far."""
        with cython.nogil:
            self.bound = self.node.value = self.proof.bound(self.node, 0)
            self.matrix.refer_to(self.node)

    def core(self, target: int) -> Subtree:
        """The node that holds every selection of at most this cost, or None if there is none."""
        room: cython.double = target
        return self._reduced(room + 1e-15 * fabs(room) - self.bound)

    def sample(self, size: i64) -> Subtree:
        """A guess at where good selections lie: about this many variables of least loss."""
        losses = cython.declare(vector[cython.double])
        steering = cython.declare(vector[cython.double])
        steering.resize(self.node.vars.size())
        for group in self.node.groups:
            level = 0.0
            if group.key != NONE:
                key = self.node.vars[group.key]
                level = key.cost - self.matrix.cost[key.item]
            for index in range(group.first, group.end):
                var = self.node.vars[index]
                loss = fabs(self.proof.losses[index] + var.cost - self.matrix.cost[var.item] - level)
                steering[index] = loss + 1e-300 if var.amount == var.low else -loss - 1e-300
                if var.state == AT_BOUND:
                    losses.push_back(loss)
        gap = INFINITY
        if size < cython.cast(i64, losses.size()):
            nth_element(losses.begin(), losses.begin() + size, losses.end())
            gap = losses[size]
        self.proof.losses.swap(steering)
        try:
            return self._reduced(gap)
        finally:
            self.proof.losses.swap(steering)

    def _reduced(self, gap: float) -> Subtree:
        subtree = Subtree()
        into = cython.address(subtree.node)
        with cython.nogil:
            feasible = self.reducer.reduce(self.node, self.proof.losses.data(), gap, into)
        into.branch = Branch(-INFINITY, 0, NONE, False)
        return subtree if feasible else None

    def prices(self) -> Any:
        """Each row's price, for a unit of its integers."""
        return np.array([row.price * row.scale for row in self.node.rows])

    def take_counts(self) -> tuple[int, int, int]:
        counts = 0, self.relaxer.steps_up, self.relaxer.steps_down
        self.relaxer.steps_up = self.relaxer.steps_down = 0
        return counts

    def memory(self) -> Any:
        """What the inverse takes, which alone can outgrow the problem."""
        return 8 * self.node.inverse.cells.capacity()
