"""The dual simplex method for a node, from the basis that its parent left."""

import cython
from cython.cimports.gmckp.engines.rows.inverse import squared_norm
from cython.cimports.gmckp.engines.rows.lp.basis import Basis, rekey
from cython.cimports.gmckp.engines.rows.lp.dual_simplex import (
    LOST,
    OPTIMAL,
    PRUNED,
    UNFINISHED,
    Infeasibility,
)
from cython.cimports.gmckp.engines.rows.lp.ratio_test import COVERED, PAST_TARGET, RatioTest
from cython.cimports.gmckp.engines.rows.lp.safe_bound import SafeBound
from cython.cimports.gmckp.engines.rows.node import (
    AT_BOUND,
    NONE,
    NodeRef,
    outside,
    place_of_key,
    trade,
)
from cython.cimports.gmckp.numbers.wide import i64
from cython.cimports.libc.math import INFINITY, fabs

FEASIBLE = cython.declare(cython.double, 1e-9)  # an infeasibility this small is none
FRESH_PIVOTS = cython.declare(i64, 100)  # and four a tight row, before the inverse is made again


class DualSimplex:
    def __init__(self, safe: SafeBound, disturbance: float) -> None:
        self.safe, self.basis, self.ratio_test = safe, Basis(), RatioTest()
        self.disturbance = disturbance

    def relax(self, node: NodeRef, target: float, steps: i64) -> cython.int:
        """Take up to this many steps. PRUNED is a proof that nothing costs `target` or less."""
        for index in range(node.groups.size()):
            group = node.groups.data() + index
            if group.key != NONE and not group.basics:
                key = node.vars.data() + group.key
                if not key.low <= key.amount <= key.high and not rekey(node, group):
                    return PRUNED
        for _ in range(steps):
            if node.pivots > FRESH_PIVOTS + 4 * node.inverse.size and not self.basis.refactor(node):
                return LOST
            self.basis.restore(node)
            infeasibility = _worst_infeasibility(node)
            if not infeasibility.score:
                return OPTIMAL
            self.work += node.entries.size() + node.vars.size() + node.inverse.size**2 // 4 + 30
            if (status := self._step(node, infeasibility, target)) != UNFINISHED:
                return status
        return UNFINISHED

    def _step(self, node: NodeRef, infeasibility: Infeasibility, target: float) -> cython.int:
        place = infeasibility.place
        if infeasibility.row != NONE:
            place, row = (
                self.basis.tighten(node, infeasibility.row),
                node.rows.data() + infeasibility.row,
            )
            excess = outside(row.activity, row.low, row.high)
            row.side = row.high if excess > 0 else row.low
        else:
            if infeasibility.group != NONE:
                place = place_of_key(node, node.groups.data() + infeasibility.group)
            var = node.vars.data() + node.basic[place]
            excess = outside(var.amount, var.low, var.high)
        self.steps_up += excess < 0
        self.steps_down += excess > 0
        self.ratio_test.begin(node, place, excess)
        if (status := self._ratio_test(node, target)) != UNFINISHED:
            return status
        for index in node.tight:
            node.rows[index].price += self.ratio_test.ratio * node.rows[index].direction
            node.rows[index].price *= 1 + self.disturbance * (index % 3 - 1)
        leaving = node.basic[place]
        if not self.basis.enter(node, place, self.ratio_test.entering):
            return LOST
        if leaving != NONE:
            var = node.vars.data() + leaving
            group, bound = node.groups.data() + var.group, var.high if excess > 0 else var.low
            trade(node, var, bound - var.amount)
            var.amount, var.state = bound, AT_BOUND
            group.basics -= 1
            if group.key != NONE and not group.basics and not rekey(node, group):
                return PRUNED
        return UNFINISHED

    def _ratio_test(self, node: NodeRef, target: float) -> cython.int:
        """Walk until an item enters. Where the estimate passes the target, try to prove it."""
        ending = self.ratio_test.go(node, target)
        if ending == PAST_TARGET:
            self.work += node.entries.size() + node.vars.size()
            if self.safe.bound(node, self.ratio_test.ratio) > target:
                return PRUNED
            ending = self.ratio_test.go(node, INFINITY)
        if ending == COVERED:
            return UNFINISHED
        # No swap is left, so the bound rises without end along this direction.
        rise = 2 * fabs(target - node.value) + 1e-9 * fabs(target) + 1
        far = self.ratio_test.ratio + rise / self.ratio_test.shortfall
        return PRUNED if self.safe.bound(node, far) > target else LOST


def _worst_infeasibility(node: NodeRef) -> Infeasibility:
    """The infeasibility that is largest beside its row of the inverse (dual steepest edge)."""
    worst = Infeasibility(0, NONE, NONE, NONE)
    inverse = cython.address(node.inverse)
    for place in range(inverse.size):
        var = node.vars.data() + node.basic[place]
        own, of_key = fabs(outside(var.amount, var.low, var.high)), 0.0
        if node.groups[var.group].key != NONE:
            key = node.vars.data() + node.groups[var.group].key
            of_key = fabs(outside(key.amount, key.low, key.high))
        if (excess := max(own, of_key)) > FEASIBLE:
            length = squared_norm(inverse, place) + 1e-30
            if (score := excess * excess / length) > worst.score:
                worst = Infeasibility(score, place, var.group if of_key > own else NONE, NONE)
    for index in range(node.rows.size()):
        row = node.rows.data() + index
        excess = fabs(outside(row.activity, row.low, row.high))
        if excess > FEASIBLE and row.column == NONE and excess * excess > worst.score:
            worst = Infeasibility(excess * excess, NONE, NONE, index)
    return worst
