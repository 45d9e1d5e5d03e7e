"""A node of the tree: a small problem of its own, with a basis for its relaxation.

Each group has one key variable, whose amount follows from the group's count (Dantzig and Van
Slyke's generalized upper bounds). There is one more basic variable for each tight row. Its column
is its own less that of its group's key, so the inverse does not grow with the number of groups.
"""

import cython
from cython.cimports.gmckp.engines.rows.lp.inverse import add_row, copy_inverse, remove, row_of
from cython.cimports.gmckp.engines.rows.node import (
    AT_BOUND,
    BASIC,
    KEY,
    NONE,
    Change,
    Entry,
    Group,
    GroupRef,
    NodeRef,
    Row,
    Var,
    VarRef,
    outside,
    trade,
)
from cython.cimports.gmckp.numbers.wide import i64


class Subtree:
    """A node as Python holds it, with all that lies below it."""

    def __len__(self) -> int:
        size: int = self.node.vars.size()
        return size


def copy_node(source: NodeRef, into: NodeRef) -> cython.int:
    into.vars.assign(source.vars.begin(), source.vars.end())
    into.entries.assign(source.entries.begin(), source.entries.end())
    into.groups.assign(source.groups.begin(), source.groups.end())
    into.rows.assign(source.rows.begin(), source.rows.end())
    into.basic.assign(source.basic.begin(), source.basic.end())
    into.tight.assign(source.tight.begin(), source.tight.end())
    into.changes.assign(source.changes.begin(), source.changes.end())
    into.fixed_cost, into.pivots, into.value = source.fixed_cost, source.pivots, source.value
    into.branch = source.branch
    return copy_inverse(cython.address(source.inverse), cython.address(into.inverse))


def bytes_of(node: NodeRef) -> i64:
    size: i64 = node.vars.capacity() * cython.sizeof(Var) + 8 * node.inverse.cells.capacity()
    size += node.entries.capacity() * cython.sizeof(Entry)
    size += node.groups.capacity() * cython.sizeof(Group)
    size += node.changes.capacity() * cython.sizeof(Change)
    return size + node.rows.capacity() * cython.sizeof(Row)


def confine(node: NodeRef, var: VarRef, low: float, high: float) -> cython.void:
    """Narrow a variable's bounds. If it is basic, the dual steps will bring it inside."""
    var.low, var.high = low, high
    if var.state == AT_BOUND:
        trade(node, var, -outside(var.amount, low, high))


def place_of_key(node: NodeRef, group: GroupRef) -> i64:
    """Exchange the key with another basic variable of its group, and return the key's new line."""
    inverse = cython.address(node.inverse)
    place: i64 = NONE
    for other in range(inverse.size):
        if not group.first <= node.basic[other] < group.end:
            continue
        if place == NONE:
            place = other
        else:
            add_row(row_of(inverse, place), row_of(inverse, other), 1, inverse.size)
    for column in range(inverse.size):
        row_of(inverse, place)[column] *= -1
    node.basic[place], group.key = group.key, node.basic[place]
    node.vars[node.basic[place]].state, node.vars[group.key].state = BASIC, KEY
    return place


def release(node: NodeRef, place: i64, column: i64) -> cython.void:
    """Take a row out of the basis, with the variable that it alone determines."""
    row = node.rows.data() + node.tight[column]
    remove(cython.address(node.inverse), place, column)
    node.basic[place], node.tight[column] = node.basic.back(), node.tight.back()
    node.rows[node.tight[column]].column = column
    node.basic.pop_back()
    node.tight.pop_back()
    row.column = NONE
    row.price = row.direction = 0
