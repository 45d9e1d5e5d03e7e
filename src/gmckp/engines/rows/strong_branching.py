"""Relaxations one at a time, for a tree that is kept elsewhere: that of a certificate.

Writing a node down costs far more than relaxing it, so each candidate branch is tried first.
"""

from typing import Any

import cython
from cython.cimports.gmckp.engines.rows.branching import is_fractional
from cython.cimports.gmckp.engines.rows.lp.dual_simplex import (
    OPTIMAL,
    PRUNED,
    UNFINISHED,
    DualSimplex,
)
from cython.cimports.gmckp.engines.rows.lp.safe_bound import SafeBound
from cython.cimports.gmckp.engines.rows.matrix import Matrix
from cython.cimports.gmckp.engines.rows.node import NodeRef, Subtree, bytes_of, confine, copy_node
from cython.cimports.gmckp.numbers.wide import i64
from cython.cimports.libc.math import fabs, floor, isfinite

MARGIN = cython.declare(cython.double, 0.01)  # past the target, for the rounding of the prices
STEPS = cython.declare(i64, 50)  # in a trial. A node gets so many for each row, and NODE_STEPS
NODE_STEPS = cython.declare(i64, 5000)
TICK_WORK = cython.declare(i64, 1_000_000)  # entries passed over between two looks at the clock
TRIALS = cython.declare(cython.int, 12)


class StrongBrancher:
    def __init__(self, form: Any, target: int, check: Any) -> None:
        """`check` gets the bytes of the node that is being relaxed, now and then. It may raise."""
        self.check = check
        self.matrix, self.trial = Matrix(form, form.blocks(), 0), Subtree()
        self.root, self.safe = self.matrix.root, SafeBound(self.matrix)
        self.simplex, self.target = DualSimplex(self.safe, 0), target + MARGIN
        node = cython.address(self.root.node)
        self.simplex.basis.start_cold(node)
        self.safe.bound(node, 0)
        for index in range(node.vars.size()):
            if node.vars[index].item < self.matrix.size:
                self.places.push_back(index)

    def relax(self, subtree: Subtree) -> bool:
        """Whether it has an optimum within the target."""
        node = cython.address(subtree.node)
        status = self._take_steps(node, NODE_STEPS + STEPS * node.rows.size())
        if status != PRUNED:
            node.value = self.safe.bound(node, 0)
        if status != OPTIMAL:  # it may have stopped in mid-step, and may yet be branched on
            self.simplex.basis.start_cold(node)
        is_open: bool = status == OPTIMAL
        return is_open

    def prices(self) -> list[tuple[int, float]]:
        """Those of the latest `relax` that are not 0, by row."""
        rows, prices = self.root.node.rows.data(), self.safe.prices.data()
        found = []
        for row in range(self.root.node.rows.size()):
            if prices[row] and isfinite(prices[row]):
                found.append((row, prices[row] * rows[row].scale))  # noqa: PERF401 (C types)
        return found

    def branch(self, subtree: Subtree) -> tuple[int, int] | None:
        """The item whose two branches raise the bound most, and the most of it in the lower."""
        node, trials = cython.address(subtree.node), TRIALS
        best: i64 = -1
        most = -1.0
        for index in self.places:
            var = node.vars[index]
            if trials and is_fractional(var.amount) and var.low < var.amount < var.high:
                below = floor(var.amount)
                score = self._gain(node, index, var.low, below)
                score *= self._gain(node, index, below + 1, var.high)
                score *= 1 - 0.01 * fabs(var.amount - below - 0.5)
                if score > most:
                    best, most = index, score
                trials -= 1
        if best < 0:
            return None
        return node.vars[best].item, cython.cast(i64, node.vars[best].amount)

    def confined(self, subtree: Subtree, item: i64, low: float, high: float) -> Subtree:
        child: Subtree = Subtree()
        self._confine(cython.address(subtree.node), self.places[item], low, high, child)
        return child

    def memory(self, subtree: Subtree) -> int:
        return bytes_of(cython.address(subtree.node))

    def _gain(self, node: NodeRef, index: i64, low: float, high: float) -> float:
        """The share of the gap that a branch closes."""
        self._confine(node, index, low, high, self.trial)
        trial = cython.address(self.trial.node)
        if self._take_steps(trial, STEPS) == PRUNED:
            return 1
        share = (self.safe.bound(trial, 0) - node.value) / (self.target - node.value)
        return min(share, 1) if share > 1e-3 else 1e-3

    def _take_steps(self, node: NodeRef, steps: i64) -> cython.int:
        """Take up to so many steps, and return the status of the last."""
        status: cython.int = UNFINISHED
        while status == UNFINISHED and steps:
            self.check(bytes_of(node))
            size: i64 = node.entries.size() + node.vars.size() + node.inverse.size**2 + 1
            turn = min(steps, STEPS, 1 + TICK_WORK // size)
            status, steps = self.simplex.relax(node, self.target, turn), steps - turn
        return status

    def _confine(
        self, node: NodeRef, index: i64, low: float, high: float, into: Subtree
    ) -> cython.int:
        copy_node(node, cython.address(into.node))
        var = into.node.vars.data() + index
        confine(cython.address(into.node), var, min(low, var.high), min(high, var.high))
        return 0
