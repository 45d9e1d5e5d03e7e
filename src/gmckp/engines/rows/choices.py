"""Every choice that each group of a small node can make within the gap.

A choice's sums are its cost and then its sum for each row, less those of the group's best choice.
"""

import cython
from cython.cimports.gmckp.engines.rows.choices import Choice, Part
from cython.cimports.gmckp.engines.rows.inverse import Floats
from cython.cimports.gmckp.engines.rows.matrix import Matrix
from cython.cimports.gmckp.engines.rows.node import NONE, NodeRef
from cython.cimports.gmckp.numbers.wide import i64
from cython.cimports.libc.math import INFINITY
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair


class Choices:
    def __init__(self, matrix: Matrix) -> None:
        self.matrix = matrix

    def gather(self, node: NodeRef, reduced_costs: Floats, gap: float, budget: i64) -> cython.bint:
        """List them, or return False if that takes more steps than the budget.

        `base` gets the sums of all the best choices, and `gap` what those leave of it.
        """
        self.node, self.reduced_costs, self.gap, self.budget = node, reduced_costs, gap, budget
        self.width = node.rows.size() + 1
        self.parts.clear()
        self.choices.clear()
        self.sums.clear()
        self.amounts.clear()
        self.order.clear()
        self.base.assign(self.width, 0)
        self.trial.resize(node.vars.size())
        self.room_after.resize(node.vars.size())
        for group in node.groups:
            if group.key != NONE:
                if not self._add_part(group.first, group.end, cython.cast(i64, group.count)):
                    return False
                continue
            for index in range(group.first, group.end):
                if not self._add_part(index, index + 1, NONE):
                    return False
        sort(self.order.begin(), self.order.end())
        return True

    def _add_part(self, first: i64, end: i64, count: i64) -> cython.bint:
        start: i64 = self.choices.size()
        room: i64 = 0
        for index in range(end - 1, first - 1, -1):
            self.room_after[index] = room
            room += cython.cast(i64, self.node.vars[index].high)
        self.parts.push_back(Part(first, end, start, start))
        self._extend(first, count, 0)
        stop: i64 = self.choices.size()
        self.parts.back().end = stop
        if self.budget < 0 or start == stop:
            self.gap = -INFINITY  # with budget left, this says that the node holds nothing
            return self.budget >= 0
        choices, sums, best = self.choices.data(), self.sums.data(), start
        for index in range(start, stop):
            best = index if choices[index].reduced_cost < choices[best].reduced_cost else best
        least, own = choices[best], choices[start]
        choices[start], choices[best] = least, own
        for lane in range(self.width):
            value = sums[best * self.width + lane]
            sums[best * self.width + lane] = sums[start * self.width + lane]
            self.base[lane] += value
            for index in range(start + 1, stop):
                sums[index * self.width + lane] -= value
        second = INFINITY
        for index in range(start + 1, stop):
            choices[index].reduced_cost -= least.reduced_cost
            second = min(second, choices[index].reduced_cost)
        self.gap -= least.reduced_cost
        self.order.push_back(pair[cython.double, i64](-second, self.parts.size() - 1))
        return True

    def _extend(self, index: i64, left: i64, reduced_cost: float) -> cython.int:
        """Give amounts to the variables from this one on. They add up to `left`, unless NONE."""
        if index == self.parts.back().end_var:
            return self._record(reduced_cost)
        var, each = self.node.vars.data() + index, self.reduced_costs[index]
        low, high = cython.cast(i64, var.low), cython.cast(i64, var.high)
        if left != NONE:
            low, high = max(low, left - self.room_after[index]), min(high, left)
        for amount in range(low, high + 1):
            self.budget -= 1
            if self.budget < 0:
                break
            total = reduced_cost + each * (amount - (var.high if each < 0 else var.low))
            if total <= self.gap:
                self.trial[index] = amount
                self._extend(index + 1, NONE if left == NONE else left - amount, total)
        return 0

    def _record(self, reduced_cost: float) -> cython.int:
        part, entries = self.parts.back(), self.node.entries.data()
        self.choices.push_back(Choice(reduced_cost, self.parts.size() - 1, self.amounts.size()))
        self.sums.resize(self.sums.size() + self.width)
        sums = self.sums.data() + self.sums.size() - self.width
        for index in range(part.first_var, part.end_var):
            var, amount = self.node.vars.data() + index, self.trial[index]
            self.amounts.push_back(amount)
            if amount:
                sums[0] += amount * self.matrix.cost[var.item]
                for at in range(var.first, var.end):
                    sums[1 + entries[at].row] += amount * entries[at].whole
        return 0


def ways_within(node: NodeRef, reduced_costs: Floats, gap: float) -> float:
    """A rough measure of how many selections have reduced costs within the gap."""
    ways = 1.0
    for group in node.groups:
        together = 1.0
        for index in range(group.first, group.end):
            if index == group.key:
                continue
            left = max(0.0, 1 - max(reduced_costs[index], -reduced_costs[index]) / gap)
            moves = node.vars[index].high - node.vars[index].low
            share = left * left * left * left
            own = share if moves <= 1 else min(moves, share / (1.001 - share))
            one: cython.bint = group.key != NONE and group.count == 1
            together = together + own if one else together * (1 + own)
        ways *= together
    return ways
