"""Changes to a node's basis. Each leaves every amount that is at a bound optimal at the prices."""

import cython
from cython.cimports.gmckp.engines.rows.inverse import (
    border,
    invert,
    pivot,
    set_column,
    solve,
    solve_transposed,
)
from cython.cimports.gmckp.engines.rows.node import (
    AT_BOUND,
    BASIC,
    KEY,
    NONE,
    GroupRef,
    NodeRef,
    VarRef,
    move,
    outside,
    priced_cost,
    release,
    trade,
)
from cython.cimports.gmckp.numbers.wide import i64
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.libcpp.algorithm import make_heap, pop_heap
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector

NEGLIGIBLE = cython.declare(cython.double, 1e-13)
FEW_SCANS = cython.declare(i64, 8)  # of a group for its next best item, before they are ranked


class Basis:
    def start_cold(self, node: NodeRef) -> cython.bint:
        """Each group's cheapest items, at prices of 0. Returns whether the counts can be met."""
        node.basic.clear()
        node.tight.clear()
        node.inverse.size = node.pivots = 0
        for index in range(node.rows.size()):
            row = node.rows.data() + index
            row.price = row.direction = row.activity = 0
            row.column = NONE
        for index in range(node.groups.size()):
            group = node.groups.data() + index
            group.basics = 0
            for place in range(group.first, group.end):
                var = node.vars.data() + place
                var.amount, var.state = 0, AT_BOUND
                move(node, var, var.high if group.key == NONE and var.cost < 0 else var.low)
                if group.key != NONE and var.cost < node.vars[group.key].cost:
                    group.key = place
            if group.key != NONE:
                node.vars[group.key].state = KEY
                if not rekey(node, group):
                    return False
        node.value = 0
        for index in range(node.vars.size()):
            node.value += node.vars[index].cost * node.vars[index].amount
        return True

    def refactor(self, node: NodeRef) -> cython.bint:
        """Make the inverse, the prices and the activities afresh. Returns False if singular."""
        inverse = cython.address(node.inverse)
        for place in range(inverse.size):
            self._column_of(node, node.vars.data() + node.basic[place])
            set_column(inverse, place, self.column.data())
        if not invert(inverse):
            return False
        self.image.resize(inverse.size)
        for place in range(inverse.size):
            var = node.vars.data() + node.basic[place]
            key = node.groups[var.group].key
            group_dual = 0.0 if key == NONE else priced_cost(node, node.vars.data() + key)
            self.image[place] = priced_cost(node, var) - group_dual
        solve_transposed(inverse, self.image.data(), self.column.data())
        for column in range(inverse.size):
            node.rows[node.tight[column]].price += self.column[column]
        for index in range(node.rows.size()):
            node.rows[index].activity = 0
        for index in range(node.vars.size()):
            amount, node.vars[index].amount = node.vars[index].amount, 0
            move(node, node.vars.data() + index, amount)
        node.pivots = 0
        return True

    def restore(self, node: NodeRef) -> cython.int:
        """Move the basic variables so that each tight row is at its side again."""
        inverse = cython.address(node.inverse)
        self.column.resize(inverse.size)
        largest = 0.0
        for column in range(inverse.size):
            row = node.rows.data() + node.tight[column]
            self.column[column] = row.side - row.activity
            largest = max(largest, fabs(self.column[column]))
        if largest < NEGLIGIBLE:
            return 0
        self.image.resize(inverse.size)
        solve(inverse, self.column.data(), self.image.data())
        for place in range(inverse.size):
            if fabs(self.image[place]) > NEGLIGIBLE:
                trade(node, node.vars.data() + node.basic[place], self.image[place])
        return 0

    def tighten(self, node: NodeRef, row: i64) -> i64:
        """Bring a slack row into the basis, and return the place of its slack, which must leave."""
        size = node.inverse.size
        self.column.resize(size)
        for place in range(size):
            var = node.vars.data() + node.basic[place]
            key = node.groups[var.group].key
            self.column[place] = _entry(node, var, row)
            if key != NONE:
                self.column[place] -= _entry(node, node.vars.data() + key, row)
        border(cython.address(node.inverse), self.column.data())
        node.basic.push_back(NONE)
        node.tight.push_back(row)
        node.rows[row].column = size
        return size

    def enter(self, node: NodeRef, place: i64, entering: i64) -> cython.bint:
        """Give this place to a variable; or if `entering` is negative, let row ~entering go slack.

        Returns False if the pivot is too small to trust.
        """
        inverse = cython.address(node.inverse)
        self.image.resize(inverse.size)
        if entering < 0:
            self.column.assign(inverse.size, 0)
            self.column[node.rows[~entering].column] = -1
        else:
            self._column_of(node, node.vars.data() + entering)
        solve(inverse, self.column.data(), self.image.data())
        if not fabs(self.image[place]) > NEGLIGIBLE:
            return False
        pivot(inverse, place, self.image.data())
        node.pivots += 1
        if entering < 0:
            release(node, place, node.rows[~entering].column)
        else:
            node.basic[place], node.vars[entering].state = entering, BASIC
            node.groups[node.vars[entering].group].basics += 1
        return True

    def _column_of(self, node: NodeRef, var: VarRef) -> cython.int:
        """The variable's entries in the tight rows, less those of its key."""
        self.column.assign(node.inverse.size, 0)
        key, sign = node.groups[var.group].key, 1.0
        for _ in range(1 if key == NONE else 2):
            for index in range(var.first, var.end):
                column = node.rows[node.entries[index].row].column
                if column != NONE:
                    self.column[column] += sign * node.entries[index].scaled
            var, sign = node.vars.data() + max(key, 0), -1.0
        return 0


def rekey(node: NodeRef, group: GroupRef) -> cython.bint:
    """In a group with no basic variable, pass what the key cannot hold to the next best items.

    Every amount here is a whole number, so it is certain when this finds that none can hold it.
    """
    variables = node.vars.data()
    key, rest = variables + group.key, group.count
    for index in range(group.first, group.end):
        rest -= 0 if index == group.key else variables[index].amount
    move(node, key, rest - key.amount)
    key.amount = rest
    sign = 1.0 if rest > key.high else -1.0
    ranked = cython.declare(vector[pair[cython.double, i64]])  # a heap of minus the prices
    scans: i64 = 0
    while (excess := outside(key.amount, key.low, key.high)) != 0:
        best: i64 = NONE
        least = INFINITY
        scans += 1
        for index in range(group.first, group.end if scans <= FEW_SCANS else 0):
            var = variables + index
            if var != key and (var.amount < var.high if sign > 0 else var.amount > var.low):
                price = sign * priced_cost(node, var)
                if scans == FEW_SCANS:
                    ranked.push_back(
                        pair[cython.double, i64](-price if price == price else 0, index)
                    )
                elif best == NONE or price < least:
                    best, least = index, price
        if scans == FEW_SCANS:
            make_heap(ranked.begin(), ranked.end())
        if not ranked.empty():
            pop_heap(ranked.begin(), ranked.end())
            best, least = ranked.back().second, -ranked.back().first
            ranked.pop_back()
        if best == NONE:
            return False
        node.value += fabs(excess) * least - excess * priced_cost(node, key)
        trade(node, variables + best, excess)
        key.state, group.key, key = AT_BOUND, best, variables + best
        key.state = KEY
    return True


def _entry(node: NodeRef, var: VarRef, row: i64) -> float:
    for index in range(var.first, var.end):
        if node.entries[index].row == row:
            return node.entries[index].scaled
    return 0
