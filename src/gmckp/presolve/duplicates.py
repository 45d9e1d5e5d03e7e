"""Duplicate columns become copies of one, so that no tree tries each. This keeps an optimum."""

from typing import Any

import cython
from cython.cimports.gmckp.numbers.wide import bit_length, i64
from cython.cimports.gmckp.presolve.table import Table, array_of
from cython.cimports.libcpp.vector import vector

FEW_KINDS = 0.9  # merging pays where it leaves no more than this share of the columns


def merge_duplicates(table: Table) -> tuple[Any, Any] | None:
    """Give the first column of each kind all its copies, and leave the others none.

    Returns each column's first, and the copies of its kind that come before its own; or None, with
    no change, if few are alike. The lower bounds must be 0.
    """
    table.transpose()
    firsts, slots = cython.declare(vector[i64]), cython.declare(vector[cython.int])
    bits: i64 = bit_length(table.width) + 1
    slots.assign(cython.cast(i64, 1) << bits, -1)
    factor: cython.ulonglong = 0x5851F42D4C957F2D
    kinds: i64 = 0
    for column in range(table.width):
        mixed: cython.ulonglong = factor * table.cost[column]
        for at in range(table.column_start[column], table.column_start[column + 1]):
            cell = table.by_column[at]
            mixed = ((mixed ^ mixed >> 31) + cell.value) * factor
            mixed = (mixed + cell.index) * factor
        slot: i64 = mixed >> (64 - bits)
        while slots[slot] >= 0 and not _are_alike(table, slots[slot], column):
            slot = (slot + 1) & (slots.size() - 1)
        if slots[slot] < 0:
            slots[slot], kinds = column, kinds + 1
        firsts.push_back(slots[slot])
    if kinds >= FEW_KINDS * table.width:
        return None
    before = cython.declare(vector[i64])
    before.assign(table.width, 0)
    for column in range(table.width):
        if (first := firsts[column]) != column:
            before[column] = table.upper[first]
            table.upper[first] += table.upper[column]
            table.upper[column] = 0
    return array_of(cython.address(firsts)), array_of(cython.address(before))


def _are_alike(table: Table, one: i64, other: i64) -> cython.bint:
    start, cells = table.column_start.data(), table.by_column.data()
    length = start[one + 1] - start[one]
    if table.cost[one] != table.cost[other] or length != start[other + 1] - start[other]:
        return False
    for at in range(length):
        first, second = cells[start[one] + at], cells[start[other] + at]
        if first.index != second.index or first.value != second.value:
            return False
    return True
