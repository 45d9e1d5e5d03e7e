"""Redundant rows: they can no longer bind, or they bound a single variable.

Dropping a row only relaxes a node, since each selection is checked against every row, so floats
may decide that. The bounds that a row of one variable leaves are found in integers.
"""

import cython
from cython.cimports.gmckp.engines.rows.lp.basis import rekey
from cython.cimports.gmckp.engines.rows.node import (
    AT_BOUND,
    KEY,
    NONE,
    NodeRef,
    confine,
    place_of_key,
    release,
    trade,
)
from cython.cimports.gmckp.engines.rows.redundant_rows import BROKEN, MOVED, UNCHANGED, Reach
from cython.cimports.gmckp.numbers.wide import ceil_div, floor_div, i64
from cython.cimports.libc.math import INFINITY, fabs

WHOLE = cython.declare(cython.double, 1e-7)


class Sweeper:
    def sweep(self, node: NodeRef) -> cython.int:
        """Mark the redundant rows of a reduced node, for the next reduction to leave out."""
        self.reach.assign(node.rows.size(), Reach(0, 0, 0, NONE, 0))
        for index in range(node.vars.size()):
            var = node.vars.data() + index
            for at in range(var.first, var.end):
                entry = node.entries.data() + at
                reach = self.reach.data() + entry.row
                reach.least += min(entry.scaled * var.high, 0)
                reach.most += max(entry.scaled * var.high, 0)
                reach.entries += 1
                reach.var, reach.whole = index, entry.whole
        ending: cython.int = UNCHANGED
        for index in range(node.rows.size()):
            row, reach = node.rows.data() + index, self.reach.data() + index
            if not reach.entries and not row.least <= 0 <= row.most:
                return BROKEN
            if reach.entries == 1:
                ending = max(ending, _to_bounds(node, index, reach[0]))
                if ending == BROKEN:
                    return BROKEN
            met: cython.bint = (
                reach.entries <= 1 or row.low <= reach.least <= reach.most <= row.high
            )
            if met and row.column == NONE:
                row.number, row.low, row.high = NONE, -INFINITY, INFINITY
        return ending


def _to_bounds(node: NodeRef, index: i64, reach: Reach) -> cython.int:
    """Turn a row of one variable into its bounds. If the row is tight, both leave the basis."""
    row, var = node.rows.data() + index, node.vars.data() + reach.var
    least: i64 = row.least if reach.whole > 0 else -row.most
    most: i64 = row.most if reach.whole > 0 else -row.least
    factor = max(reach.whole, -reach.whole)
    low: cython.double = max(var.low, cython.cast(cython.double, ceil_div(least, factor)))
    high: cython.double = min(var.high, cython.cast(cython.double, floor_div(most, factor)))
    if low > high:
        return BROKEN
    before, group = var.amount, node.groups.data() + var.group
    if row.column != NONE and var.state != AT_BOUND and group.basics:
        if var.state == KEY:
            place_of_key(node, group)
        place: i64 = 0
        while node.basic[place] != reach.var:
            place += 1
        bound = low if row.price * reach.whole > 0 else high
        release(node, place, row.column)
        trade(node, var, bound - var.amount)
        var.amount, var.state = bound, AT_BOUND
        group.basics -= 1
    confine(node, var, low, high)
    if group.key != NONE and not group.basics and not rekey(node, group):
        return BROKEN
    return (
        MOVED
        if fabs(var.amount - before) > WHOLE or not low - WHOLE < before < high + WHOLE
        else UNCHANGED
    )
