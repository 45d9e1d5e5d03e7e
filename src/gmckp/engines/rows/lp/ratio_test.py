"""The bound-flipping ratio test of the dual simplex, which is Won and Chung's walk.

A basic variable is out of its bounds. Its row of the inverse is a direction for the prices, and
gives every item one number, a weight. With the priced costs as costs, that is a problem of the
paper's kind: make the swaps of least ratio until the shortfall is covered. The swap that covers it
is made in part, and its item enters the basis. With one row, this is the paper's algorithm itself.
"""

import cython
from cython.cimports.gmckp.engines.rows.inverse import row_of
from cython.cimports.gmckp.engines.rows.lp.ratio_test import COVERED, EXHAUSTED, PAST_TARGET, Swap
from cython.cimports.gmckp.engines.rows.node import AT_BOUND, KEY, NONE, GroupRef, NodeRef, trade
from cython.cimports.gmckp.numbers.wide import i64
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.libcpp.algorithm import make_heap, pop_heap, push_heap

NO_WEIGHT = cython.declare(cython.double, 1e-11)  # as a share of the direction's largest part
SCANS = cython.declare(i64, 4)
MOST_RESCANNED = cython.declare(i64, 5_000_000)  # items; the step then ends early, for the clock
NO_SHORTFALL = cython.declare(cython.double, 1e-11)


class RatioTest:
    def begin(self, node: NodeRef, place: i64, excess: float) -> cython.int:
        """Start on the basic variable in this place, which is `excess` beyond one of its bounds."""
        inverse_row, rows = row_of(cython.address(node.inverse), place), node.rows.data()
        self.shortfall, self.ratio, self.least_weight = fabs(excess), 0, 0
        self.listed = self.taken = self.rescanned = 0
        self.pending = False
        if self.swaps.size() <= node.vars.size() + node.inverse.size:
            self.swaps.resize(node.vars.size() + node.inverse.size + 1)
        for column in range(node.inverse.size):
            rows[node.tight[column]].direction = (
                inverse_row[column] if excess > 0 else -inverse_row[column]
            )
            self.least_weight = max(self.least_weight, NO_WEIGHT * fabs(inverse_row[column]))
        fixed_cost: i64 = node.inverse.size - (node.basic[place] == NONE)  # less a row just added
        for column in range(fixed_cost):
            row = rows + node.tight[column]
            toward = -row.direction if row.side == row.low else row.direction
            if row.low < row.high and toward > self.least_weight:
                self.swaps[self.listed] = Swap(row.price / row.direction, ~node.tight[column])
                self.listed += 1
        if self.priced_costs.size() < node.vars.size():
            self.priced_costs.resize(node.vars.size())
            self.weights.resize(node.vars.size())
        variables, entries = node.vars.data(), node.entries.data()
        for index in range(node.vars.size()):
            key, weight = variables[index].cost, 0.0
            for at in range(variables[index].first, variables[index].end):
                key -= rows[entries[at].row].price * entries[at].scaled
                weight += rows[entries[at].row].direction * entries[at].scaled
            self.priced_costs[index], self.weights[index] = key, weight
        for index in range(node.groups.size()):
            self._list_swaps(node, node.groups.data() + index)
        return 0

    def go(self, node: NodeRef, target: float) -> cython.int:
        """Make swaps until one would cover the shortfall, or the bound passes the target.

        The prices belong `ratio` along the direction, and are left for the caller to move.
        """
        while self.pending or self.listed:
            if not self.pending:
                first = self._next()
                ratio, self.entering = max(-first.first, self.ratio), first.second
                node.value += (ratio - self.ratio) * self.shortfall
                self.ratio = ratio
            self.pending = node.value > target
            if self.pending:
                return PAST_TARGET
            if self.entering < 0:
                if not self._cross(node, ~self.entering):
                    return COVERED
            elif not self._swap(node, self.entering):
                return COVERED
        return EXHAUSTED

    def _list_swaps(self, node: NodeRef, group: GroupRef) -> cython.void:
        """The group's swap of least ratio; or all its swaps, if none can change its key."""
        variables, priced_costs, weights = (
            node.vars.data(),
            self.priced_costs.data(),
            self.weights.data(),
        )
        group_dual = 0.0 if group.key == NONE else priced_costs[group.key]
        origin = 0.0 if group.key == NONE else weights[group.key]
        every: cython.bint = group.key == NONE or group.basics > 0
        best, least = Swap(-INFINITY, NONE), self.least_weight
        out = self.swaps.data() + self.listed
        for index in range(group.first, group.end):  # no branch here depends on the data
            var, gain = variables + index, weights[index] - origin
            toward = gain * (var.low + var.high - 2 * var.amount)
            counts: cython.bint = (toward > 0) & (fabs(gain) > least) & (var.state == AT_BOUND)
            out.first, out.second = (group_dual - priced_costs[index]) / gain, index
            if every:
                out += counts
            elif counts & (out.first > best.first):
                best = out[0]
        out[0] = best
        self.listed = out + (best.second != NONE) - self.swaps.data()

    def _next(self) -> Swap:
        """Take out the swap of least ratio. Most walks are short, so the heap is made late."""
        swaps = self.swaps.data()
        self.taken += 1
        if self.taken == SCANS + 1:
            make_heap(swaps, swaps + self.listed)
        if self.taken > SCANS:
            pop_heap(swaps, swaps + self.listed)
        else:
            best: i64 = 0
            most = swaps[0].first
            for index in range(1, self.listed):
                best = index if swaps[index].first > most else best
                most = max(most, swaps[index].first)
            first = swaps[best]
            swaps[best] = swaps[self.listed - 1]
            swaps[self.listed - 1] = first
        self.listed -= 1
        return swaps[self.listed]

    def _swap(self, node: NodeRef, index: i64) -> cython.bint:
        """Move an item against its key as far as both can go, unless that covers the shortfall."""
        var = node.vars.data() + index
        group = node.groups.data() + var.group
        sign = 1.0 if var.amount == var.low else -1.0
        gain, room = self.weights[index], INFINITY
        key = node.vars.data() + max(group.key, 0)
        if group.key != NONE:
            gain -= self.weights[group.key]
            if not group.basics:
                room = key.amount - key.low if sign > 0 else key.high - key.amount
        amount = min(var.high - var.low, room)
        covers: cython.bint = amount * fabs(gain) >= self.shortfall - NO_SHORTFALL
        if amount > 0 and (covers or self.rescanned > MOST_RESCANNED):
            return False
        self.shortfall -= amount * fabs(gain)
        trade(node, var, sign * amount)
        if amount == room:
            key.state, var.state, group.key = AT_BOUND, KEY, index
        if room < INFINITY:
            listed = self.listed
            self.rescanned += group.end - group.first
            self._list_swaps(node, group)
            if self.listed > listed and self.taken > SCANS:
                push_heap(self.swaps.data(), self.swaps.data() + self.listed)
        return True

    def _cross(self, node: NodeRef, index: i64) -> cython.bint:
        """Hold a tight row at its other side, unless that covers the shortfall."""
        row = node.rows.data() + index
        gain = (row.high - row.low) * fabs(row.direction)
        if gain >= self.shortfall - NO_SHORTFALL:
            return False
        self.shortfall -= gain
        row.side = row.high if row.side == row.low else row.low
        return True
