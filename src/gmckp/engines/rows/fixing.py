"""Reduced-cost fixing: a node less all that no selection within the target can change.

By the proof of the bound, each unit that an item moves from its best bound costs its reduced cost.
In a group, something else must move the other way. Unless the key can, that costs the least reduced
cost on the other side as well. An item keeps only the amounts for which this stays within the gap.
"""

import cython
from cython.cimports.gmckp.engines.rows.fixing import Range, amount_within
from cython.cimports.gmckp.engines.rows.inverse import Floats, copy_inverse
from cython.cimports.gmckp.engines.rows.matrix import Matrix
from cython.cimports.gmckp.engines.rows.node import (
    AT_BOUND,
    NONE,
    Change,
    Group,
    GroupRef,
    NodeRef,
    VarRef,
)
from cython.cimports.gmckp.numbers.wide import i64
from cython.cimports.libc.math import INFINITY, fabs, floor

SOME = cython.declare(cython.size_t, 64)  # room that saves a new node most of its reallocations
WIDER = cython.declare(
    cython.double, 1 + 1e-12
)  # covers the roundings of the tests against the gap


class Fixer:
    def __init__(self, matrix: Matrix) -> None:
        self.matrix = matrix

    def reduce(
        self, node: NodeRef, reduced_costs: Floats, gap: float, into: NodeRef
    ) -> cython.bint:
        """Copy what is left, with its reduced costs. Returns False if the counts cannot be met."""
        if self.ranges.size() < node.vars.size():
            self.ranges.resize(node.vars.size())
            self.var_place.resize(node.vars.size())
        into.vars.clear()
        into.entries.clear()
        into.groups.clear()
        into.changes.assign(node.changes.begin(), node.changes.end())
        into.fixed_cost, into.pivots = node.fixed_cost, node.pivots
        self.reduced_costs.clear()
        into.vars.reserve(min(node.vars.size(), SOME))
        into.entries.reserve(min(node.entries.size(), 4 * SOME))
        into.changes.reserve(SOME)
        self._copy_rows(node, into)
        for index in range(node.groups.size()):
            if not self._narrow(node, node.groups.data() + index, reduced_costs, gap * WIDER):
                return False
            self._copy_group(node, node.groups.data() + index, reduced_costs, into)
        for index in range(into.rows.size()):
            row = into.rows.data() + index
            at_low: cython.bint = row.side == row.low
            row.low, row.high = row.least * row.scale, row.most * row.scale
            row.side = row.low if at_low else row.high
        into.basic.clear()
        into.tight.clear()
        for place in range(node.inverse.size):
            into.basic.push_back(self.var_place[node.basic[place]])
            into.tight.push_back(self.row_place[node.tight[place]])
        copy_inverse(cython.address(node.inverse), cython.address(into.inverse))
        into.value = node.value - (into.fixed_cost - node.fixed_cost)
        return True

    def _narrow(
        self, node: NodeRef, group: GroupRef, reduced_costs: Floats, gap: float
    ) -> cython.bint:
        """Set each variable's range. Returns whether the group's count lies within their sums."""
        variables, ranges = node.vars.data(), self.ranges.data()
        to_raise: cython.double = 0
        to_lower: cython.double = 0  # the least reduced cost of moving something else
        if group.key != NONE:
            to_lower = to_raise = INFINITY
            rest = group.count
            for index in range(group.first, group.end):
                var, reduced_cost = variables + index, reduced_costs[index]
                if index != group.key:
                    rest -= var.high if reduced_cost < 0 else var.low
                    if var.low < var.high:
                        to_lower = min(to_lower, -reduced_cost if reduced_cost < 0 else INFINITY)
                        to_raise = min(to_raise, INFINITY if reduced_cost < 0 else reduced_cost)
            to_lower = 0 if rest > variables[group.key].low else to_lower
            to_raise = 0 if rest < variables[group.key].high else to_raise
        lows, highs = 0.0, 0.0
        for index in range(group.first, group.end):
            var, reduced_cost = variables + index, reduced_costs[index]
            low: cython.double = var.low
            high: cython.double = var.high
            each: cython.double = fabs(reduced_cost) + (to_raise if reduced_cost < 0 else to_lower)
            if var.state == AT_BOUND and each * (high - low) > gap:
                units: cython.double = 0 if each > gap else floor(gap / each)
                if reduced_cost < 0:
                    low = high - units
                else:
                    high = low + units
            ranges[index] = Range(low, high)
            lows += low
            highs += high
        if group.key == NONE:
            return True
        key = ranges + group.key
        if not group.basics and highs - lows == key.high - key.low:  # only the key is left
            key.low = key.high = group.count - (lows - key.low)
        return lows <= group.count <= highs

    def _copy_rows(self, node: NodeRef, into: NodeRef) -> cython.int:
        into.rows.clear()
        into.rows.reserve(node.rows.size())
        self.row_place.resize(node.rows.size())
        for index in range(node.rows.size()):
            self.row_place[index] = NONE
            if node.rows[index].number != NONE:
                self.row_place[index] = into.rows.size()
                into.rows.push_back(node.rows[index])
                into.rows.back().activity = 0
        return 0

    def _copy_group(
        self, node: NodeRef, group: GroupRef, reduced_costs: Floats, into: NodeRef
    ) -> cython.int:
        """Each variable's low bound is fixed, so that all that stays ranges from 0."""
        made = Group(group.count, into.vars.size(), 0, NONE, group.basics)
        ranges, rows, row_place = self.ranges.data(), into.rows.data(), self.row_place.data()
        movable: cython.bint = group.basics > 0
        key_amount = group.count
        for index in range(group.first, group.end):
            movable |= ranges[index].low < ranges[index].high
            if index != group.key:
                key_amount -= amount_within(node.vars.data() + index, ranges[index])
        for index in range(group.first, group.end):
            var, low, high = node.vars.data() + index, ranges[index].low, ranges[index].high
            stays: cython.bint = movable and (low < high or var.state != AT_BOUND)
            if low or (not stays and self.matrix.reference[var.item]):
                self._fix(node, var, cython.cast(i64, low), not stays, into)
                made.count -= low if group.key != NONE else 0
            if not stays:
                continue
            self.var_place[index] = into.vars.size()
            self.reduced_costs.push_back(reduced_costs[index])
            into.vars.push_back(var[0])
            kept = cython.address(into.vars.back())
            kept.amount = key_amount if index == group.key else amount_within(var, ranges[index])
            kept.amount, kept.low, kept.high = kept.amount - low, 0, high - low
            kept.first, kept.group = into.entries.size(), into.groups.size()
            for at in range(var.first, var.end):
                entry = node.entries[at]
                entry.row = row_place[entry.row]
                if entry.row != NONE:
                    into.entries.push_back(entry)
                    rows[entry.row].activity += kept.amount * entry.scaled
            kept.end = into.entries.size()
        if movable:
            made.end = into.vars.size()
            made.key = NONE if group.key == NONE else self.var_place[group.key]
            into.groups.push_back(made)
        return 0

    def _fix(
        self, node: NodeRef, var: VarRef, amount: i64, leaves: cython.bint, into: NodeRef
    ) -> cython.int:
        change = amount - (self.matrix.reference[var.item] if leaves else 0)
        if change and var.item < self.matrix.size:
            into.changes.push_back(Change(var.item, change))
        into.fixed_cost += amount * self.matrix.cost[var.item]
        for at in range(var.first, var.end):
            row = self.row_place[node.entries[at].row]
            if row != NONE:
                into.rows[row].least -= amount * node.entries[at].whole
                into.rows[row].most -= amount * node.entries[at].whole
        return 0
