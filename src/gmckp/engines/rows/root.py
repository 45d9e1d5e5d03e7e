"""The root node: its relaxation, and the cores that are cut from it."""

from typing import Any

import cython
import numpy as np
from cython.cimports.gmckp.engines.rows.fixing import Fixer
from cython.cimports.gmckp.engines.rows.inverse import Floats, bytes_in
from cython.cimports.gmckp.engines.rows.lp.dual_simplex import LOST, PRUNED, UNFINISHED, DualSimplex
from cython.cimports.gmckp.engines.rows.lp.safe_bound import SafeBound
from cython.cimports.gmckp.engines.rows.matrix import Matrix
from cython.cimports.gmckp.engines.rows.node import AT_BOUND, NONE, Branch, Subtree
from cython.cimports.gmckp.engines.rows.root import FloatsRef
from cython.cimports.gmckp.numbers.wide import i64
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.libcpp.algorithm import nth_element
from cython.cimports.libcpp.vector import vector

TINY = cython.declare(cython.double, 1e-300)  # gives a reduced cost of 0 a sign
FIRST_SHARE = cython.declare(cython.double, 16)


class Root:
    def __init__(self, matrix: Matrix, disturbance: float) -> None:
        self.matrix, self.node = matrix, cython.address(matrix.root.node)
        self.safe, self.fixer = SafeBound(matrix), Fixer(matrix)
        self.simplex = DualSimplex(self.safe, disturbance)
        self.infeasible = not self.simplex.basis.start_cold(self.node)
        for row in self.node.rows:
            self.infeasible |= row.least > row.most
        for var in self.node.vars:
            self.dearest += max(matrix.cost[var.item], 0) * var.high
        self.dearest = min(self.dearest * (1 + 1e-6), 2.0**60)

    def relax(self, work: i64) -> bool:
        """Take dual steps for about this much work. Returns whether they have ended."""
        size: i64 = self.node.entries.size() + self.node.inverse.size**2 + 100
        with cython.nogil:
            status = self.simplex.relax(self.node, self.dearest, 2 + work // size)
        self.work += size * (self.simplex.steps_up + self.simplex.steps_down) // 2
        self.infeasible = status == PRUNED
        if status == LOST:
            self.simplex.basis.start_cold(self.node)
        ended: bool = status != UNFINISHED
        return ended

    def raise_demand(self, demand: i64) -> None:
        """The basis stays optimal at its prices, so the next steps go on from it."""
        row = self.node.rows.data()
        at_low: cython.bint = row.side == row.low
        self.matrix.sides[0].least, row.least = demand, max(row.least, demand)
        row.low = row.least * row.scale
        row.side = row.low if at_low else row.high
        self.infeasible |= row.least > row.most

    def find_bound(self) -> None:
        """Work out the bound and the reduced costs at the prices so far."""
        with cython.nogil:
            self.bound = self.node.value = self.safe.bound(self.node, 0)
            self.matrix.refer_to(self.node)

    def core(self, target: int) -> Subtree:
        """The node that holds every selection of at most this cost, or None if there is none."""
        room: cython.double = target
        return self._reduced(self.safe.reduced_costs.data(), room + 1e-15 * fabs(room) - self.bound)

    def ranges(self, target: int) -> tuple[Any, Any]:
        """The least and the most of each item in a selection of at most this cost."""
        core: Subtree = self.core(target)
        if core is None:
            return np.ones(self.matrix.size, np.int64), np.zeros(self.matrix.size, np.int64)
        least = self.matrix.amounts(core.node.changes, np.int64)
        spare = np.zeros_like(least)
        for var in core.node.vars:
            if var.item < self.matrix.size:
                least[var.item] -= self.matrix.reference[var.item]
                spare[var.item] = var.high
        return least, least + spare

    def first_reach(self, size: i64) -> float:
        """About how far past the bound a target can lie, with this many variables in its core."""
        steering = cython.declare(vector[cython.double])
        return (
            min(self._steering(size, cython.address(steering)), self.dearest - self.bound, 2.0**60)
            / FIRST_SHARE
        )

    def sample(self, size: i64) -> Subtree:
        """A guess at where good selections lie: about this many variables of least reduced cost."""
        steering = cython.declare(vector[cython.double])
        gap = self._steering(size, cython.address(steering))
        return self._reduced(steering.data(), gap)

    def _steering(self, size: i64, steering: FloatsRef) -> float:
        """Fill in the perturbed reduced costs, which do not tie, and return that of this rank."""
        sizes = cython.declare(vector[cython.double])
        steering.resize(self.node.vars.size())
        for group in self.node.groups:
            group_dual = 0.0
            if group.key != NONE:
                key = self.node.vars[group.key]
                group_dual = key.cost - self.matrix.cost[key.item]
            for index in range(group.first, group.end):
                var = self.node.vars[index]
                reduced_cost = fabs(
                    self.safe.reduced_costs[index]
                    + var.cost
                    - self.matrix.cost[var.item]
                    - group_dual
                )
                steering[0][index] = (
                    reduced_cost + TINY if var.amount == var.low else -reduced_cost - TINY
                )
                if var.state == AT_BOUND and reduced_cost == reduced_cost:
                    sizes.push_back(reduced_cost)
        if size >= cython.cast(i64, sizes.size()):
            return INFINITY
        nth_element(sizes.begin(), sizes.begin() + size, sizes.end())
        return sizes[size]

    def _reduced(self, reduced_costs: Floats, gap: float) -> Subtree:
        self.matrix.claim(0, self.memory())
        subtree = Subtree()
        into = cython.address(subtree.node)
        with cython.nogil:
            feasible = self.fixer.reduce(self.node, reduced_costs, gap, into)
        into.branch = Branch(-INFINITY, 0, NONE, False)
        return subtree if feasible else None

    def prices(self) -> Any:
        """Each row's price, for a unit of its integers."""
        return np.array([row.price * row.scale for row in self.node.rows])

    def take_steps(self) -> tuple[int, int]:
        """The steps up and down since this was last asked."""
        steps = self.simplex.steps_up, self.simplex.steps_down
        self.simplex.steps_up = self.simplex.steps_down = 0
        return steps

    def binding(self) -> int:
        """How many rows the inverse has."""
        return self.node.inverse.size

    def memory(self) -> Any:
        """What the inverse takes, which alone can outgrow the problem."""
        return bytes_in(cython.address(self.node.inverse))
