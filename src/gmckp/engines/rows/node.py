"""A node of the tree: a small problem of its own, with a basis for its relaxation.

Each group has one key variable, whose amount follows from the group's count (Dantzig and Van
Slyke's generalized upper bounds). There is one more basic variable for each tight row. Its column
is its own less that of its group's key, so the inverse does not grow with the number of groups.
"""

import cython
from cython.cimports.gmckp.engines.rows.inverse import bytes_in, combine, copy_inverse, remove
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


def check_node(node: NodeRef) -> cython.int:
    """The invariants that every change to a node keeps, whatever the floats have done."""
    size: i64 = node.inverse.size
    assert size == cython.cast(i64, node.basic.size()) == cython.cast(i64, node.tight.size())
    for place in range(size):
        assert node.vars[node.basic[place]].state == BASIC, "a place holds a basic variable"
        assert node.rows[node.tight[place]].column == place, "a tight row knows its column"
    for row in node.rows:
        assert row.column != NONE or row.price == 0, "a slack row has no price"
    end: i64 = 0
    for number in range(node.groups.size()):
        group = node.groups[number]
        assert group.first == end, "the groups follow each other"
        end, basics = group.end, 0
        for index in range(group.first, group.end):
            var = node.vars[index]
            assert var.group == cython.cast(cython.int, number), "a variable knows its group"
            assert (var.state == KEY) == (index == group.key), "a group has just its own key"
            assert var.low <= var.high, "a variable has some amount left"
            basics += var.state == BASIC
        assert basics == group.basics, "a group counts its basic variables"
        size -= basics
    assert size == 0, "each basic variable has a place"
    assert end == cython.cast(i64, node.vars.size()), "each variable is in a group"
    return 0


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
    size: i64 = node.vars.capacity() * cython.sizeof(Var) + bytes_in(cython.address(node.inverse))
    size += node.entries.capacity() * cython.sizeof(Entry)
    size += node.groups.capacity() * cython.sizeof(Group)
    size += node.changes.capacity() * cython.sizeof(Change)
    return size + node.rows.capacity() * cython.sizeof(Row)


def confine(node: NodeRef, var: VarRef, low: float, high: float) -> cython.void:
    """Narrow a variable's bounds. If it is basic, the dual steps will bring it inside."""
    var.low, var.high = low, high
    if var.state == AT_BOUND and not low <= var.amount <= high:
        trade(node, var, -outside(var.amount, low, high))


def place_of_key(node: NodeRef, group: GroupRef) -> i64:
    """Exchange the key with another basic variable of its group, and return the key's new place."""
    inverse = cython.address(node.inverse)
    place: i64 = NONE
    for other in range(inverse.size):
        if not group.first <= node.basic[other] < group.end:
            continue
        if place == NONE:
            place = other
        else:
            combine(inverse, place, 1, other, 1)
    combine(inverse, place, -1, place, 0)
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
