"""A standard form as the kernels hold it: its columns in exact integers, and its root node.

Selections are kept as their changes to one reference, the root's rounded relaxation, since good
selections differ from that in few items.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.gmckp.engines.rows.matrix import Sides, atomic_add
from cython.cimports.gmckp.engines.rows.node import (
    AT_BOUND,
    NONE,
    Entry,
    Group,
    NodeRef,
    Row,
    Subtree,
    Var,
)
from cython.cimports.gmckp.numbers.wide import address, ceil_div, floor_div, i64, i128, side_within
from cython.cimports.libc.math import fabs, floor, ilogb, ldexp
from cython.cimports.libcpp.algorithm import count
from cython.cimports.libcpp.vector import vector

FARTHEST = cython.declare(i64, 1 << 61)  # beyond the sum of any selection
# Costs are perturbed by this much, and by this share of themselves, so that no two ratios tie.
JITTER = cython.declare(cython.double, 1e-7)
RELATIVE_JITTER = cython.declare(cython.double, 5e-14)


class Matrix:
    def __init__(self, form: Any, blocks: Any, disturbance: float) -> None:
        """`blocks` are all the rows, the weight's among them. Tests can disturb the floats."""
        self.size, self.root, self.memory_limit = len(form.cost), Subtree(), FARTHEST
        self._add_entries(blocks)
        self._add_variables(form, disturbance)
        with cython.nogil:
            self._add_rows(cython.address(self.root.node))
            self._find_twins()

    def amounts(self, changes: Any, dtype: Any) -> Any:
        """The selection that these pairs of an item and a change make of the reference."""
        amounts = np.empty(self.size, np.int64)
        out = cython.cast(cython.pointer[i64], address(amounts))
        for item in range(self.size):
            out[item] = self.reference[item]
        for item, change in changes:
            out[item] += change
        return amounts.astype(dtype, copy=False)

    def require(self, wanted: i64) -> None:
        self.claim(0, wanted)

    def claim(self, fixed_cost: i64, wanted: i64) -> i64:
        """Count `fixed_cost` more bytes, and return how many would be spare after `wanted` more.

        Raises MemoryError if those would pass the limit. Any thread may call this.
        """
        spare = self.memory_limit - atomic_add(cython.address(self.memory), fixed_cost) - wanted
        if spare < 0:
            with cython.gil:
                raise MemoryError
        return spare

    def _add_entries(self, blocks: Any) -> cython.int:
        """Turn the rows into columns. Counting from the end leaves each start where it belongs."""
        self.start.assign(self.size + 1, 0)
        for block in blocks:
            columns = cython.cast(cython.pointer[i64], address(block.columns))
            values = cython.cast(cython.pointer[i64], address(block.values))
            for index in range(len(block.columns)):
                self.start[columns[index]] += values[index] != 0
        for item in range(self.size):
            self.longest = max(
                self.longest, self.start[item] - (self.start[item - 1] if item else 0)
            )
            self.start[item + 1] += self.start[item]
        self.entries.resize(self.start[self.size])
        for block in blocks:
            start = cython.cast(cython.pointer[i64], address(block.start))
            columns = cython.cast(cython.pointer[i64], address(block.columns))
            values = cython.cast(cython.pointer[i64], address(block.values))
            lows, highs = block.low, block.high
            doubt: i64 = block.doubt
            row: i64
            for row in range(len(lows)):
                for index in range(start[row], start[row + 1]):
                    if values[index]:
                        self.start[columns[index]] -= 1
                        entry = Entry(0, values[index], self.sides.size())
                        self.entries[self.start[columns[index]]] = entry
                least, most = side_within(lows[row], FARTHEST), side_within(highs[row], FARTHEST)
                self.sides.push_back(Sides(least, most, doubt))
        return 0

    def _add_variables(self, form: Any, disturbance: float) -> cython.int:
        """A range of counts is its high end, with a blank that has copies."""
        node = cython.address(self.root.node)
        cost = cython.cast(cython.pointer[i64], address(form.cost))
        start = cython.cast(cython.pointer[i64], address(form.start))
        low = cython.cast(cython.pointer[i64], address(form.low))
        high = cython.cast(cython.pointer[i64], address(form.high))
        copies = cython.cast(cython.pointer[i64], cython.NULL)
        if form.copies is not None:
            copies = cython.cast(cython.pointer[i64], address(form.copies))
        groups: i64 = len(form.low)
        self.cost.assign(cost, cost + self.size)
        self.cost.resize(self.size + groups)
        node.vars.reserve(self.size + groups)
        random: cython.uint = 1
        for group in range(groups):
            first: i64 = node.vars.size()
            room: i64 = 0
            for item in range(start[group], start[group + 1]):
                most: i64 = min(copies[item] if copies else 1, high[group])
                random = random * 1664525 + 1013904223
                jitter = JITTER / max(most, 1) + (RELATIVE_JITTER + disturbance) * fabs(cost[item])
                steering = cost[item] + jitter * (random * 2.0**-31 - 1)
                var = Var(
                    0,
                    0,
                    most,
                    steering,
                    self.start[item],
                    self.start[item + 1],
                    item,
                    group,
                    AT_BOUND,
                )
                node.vars.push_back(var)
                room += most
                if self.cost_unit != 1:
                    self.cost_unit = _gcd(self.cost_unit, cost[item])
            free: cython.bint = low[group] == 0 and high[group] >= room
            if low[group] < high[group] and not free:
                blanks = high[group] - low[group]
                node.vars.push_back(Var(0, 0, blanks, 0, 0, 0, self.size + group, group, AT_BOUND))
            node.groups.push_back(
                Group(high[group], first, node.vars.size(), NONE if free else first, 0)
            )
        self.cost_unit = max(self.cost_unit, 1)
        return 0

    def _add_rows(self, node: NodeRef) -> cython.int:
        """Each side is brought in to a sum that the row's common divisor and range allow."""
        rows: i64 = self.sides.size()
        least, most = cython.declare(vector[i128]), cython.declare(vector[i128])
        unit, top = cython.declare(vector[i64]), cython.declare(vector[i64])
        least.resize(rows)
        most.resize(rows)
        unit.resize(rows)
        top.resize(rows, 1)
        for var in node.vars:
            for index in range(var.first, var.end):
                whole, row = self.entries[index].whole, self.entries[index].row
                reach: i128 = cython.cast(i128, whole) * cython.cast(i64, var.high)
                least[row] += min(reach, 0)
                most[row] += max(reach, 0)
                top[row] = max(top[row], whole, -whole)
                if unit[row] != 1:
                    unit[row] = _gcd(unit[row], whole)
        for row in range(rows):
            step = max(unit[row], 1)
            low: i64 = ceil_div(max(least[row], self.sides[row].least), step) * step
            high: i64 = floor_div(min(most[row], self.sides[row].most), step) * step
            scale = ldexp(1, -ilogb(top[row]))
            node.rows.push_back(
                Row(0, 0, 0, 0, low * scale, high * scale, scale, low, high, NONE, row)
            )
        for index in range(self.start[self.size]):
            entry = self.entries.data() + index
            entry.scaled = entry.whole * node.rows[entry.row].scale
        node.entries.assign(self.entries.begin(), self.entries.end())
        return 0

    def _find_twins(self) -> cython.int:
        """Twins cost the same and exclude each other, as one player in several positions does."""
        first, alike = cython.declare(vector[i64]), cython.declare(vector[cython.int])
        for sides in self.sides:
            alike.push_back(sides.most == 1)
        if count(alike.begin(), alike.end(), 1) == 0:
            return 0
        first.resize(alike.size(), NONE)
        for item in range(self.size):
            for index in range(self.start[item], self.start[item + 1]):
                row = self.entries[index].row
                first[row] = item if first[row] == NONE else first[row]
                if self.entries[index].whole != 1 or self.cost[item] != self.cost[first[row]]:
                    alike[row] = False
        if count(alike.begin(), alike.end(), 1) == 0:
            return 0
        self.twins.resize(self.cost.size(), NONE)
        for item in range(self.size):
            for index in range(self.start[item], self.start[item + 1]):
                if alike[self.entries[index].row]:
                    self.twins[item] = self.entries[index].row
        return 0

    def refer_to(self, node: NodeRef) -> cython.int:
        """Take the root's amounts, rounded down, as the reference."""
        self.reference.assign(self.cost.size(), 0)
        self.at_reference.assign(self.sides.size(), 0)
        for var in node.vars:
            if var.item < self.size and var.low <= var.amount <= var.high:
                self.reference[var.item] = cython.cast(i64, floor(var.amount))
                for index in range(var.first, var.end):
                    entry = node.entries[index]
                    self.at_reference[entry.row] += entry.whole * self.reference[var.item]
        return 0


def _gcd(a: i64, b: i64) -> i64:
    while b:
        a, b = b, a % b
    return max(a, -a)
