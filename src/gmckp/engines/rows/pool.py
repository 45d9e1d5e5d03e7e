"""The best selections so far. Each is checked in integers, against every count and row.

Threads share one pool, and hold the GIL while they use it. A call into Python can pass the GIL on,
so no field may be trusted across one.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.gmckp.engines.rows.matrix import Matrix, atomic_add
from cython.cimports.gmckp.engines.rows.node import NONE, Change, NodeRef
from cython.cimports.gmckp.engines.rows.pool import Amounts, Found
from cython.cimports.gmckp.numbers.wide import address, i64
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.vector import vector
from cython.operator import dereference, predecrement

ENTRY_BYTES = cython.declare(i64, 2200)  # with the Result that it becomes, besides its arrays


class Pool:
    def __init__(
        self, matrix: Matrix, size: int, cutoff: int, cutoff_below: Any, fits: Any
    ) -> None:
        """Only selections that cost at most `cutoff` are worth finding.

        `cutoff_below` gives the cutoff once a selection of some cost is known. `fits` judges a
        selection that rounding leaves in doubt.
        """
        self.matrix, self.size, self.cutoff = matrix, size, cutoff
        self.cutoff_below, self.fits = cutoff_below, fits

    def __len__(self) -> int:
        count: int = self.found.size()
        return count

    def best_cost(self) -> Any:
        return dereference(self.found.begin()).first

    def selections(self, dtype: Any) -> list[tuple[int, Any]]:
        """Each cost and selection, best first."""
        kept = cython.declare(vector[Found])
        kept.assign(self.found.begin(), self.found.end())  # NumPy passes the GIL on as it copies
        reference, listed = self.matrix.amounts([], dtype), []
        flags: cython.bint = reference.dtype == np.bool_
        for found in kept:
            amounts = reference.copy()
            data = address(amounts)
            for change in found.second:
                if flags:
                    cython.cast(cython.p_char, data)[change.first] += change.second
                else:
                    cython.cast(Amounts, data)[change.first] += change.second
            listed.append((found.first, amounts))
        return listed

    def best(self, dtype: Any) -> Any:
        found: Found = dereference(self.found.begin())
        return self.matrix.amounts(found.second, dtype)

    def offer_whole(self, chosen: Any) -> None:
        """The same as `offer`, for a mask of all the items."""
        node = cython.address(self.matrix.root.node)
        marks = cython.cast(cython.p_char, address(chosen))
        amounts = cython.declare(vector[i64])
        for group in node.groups:
            blanks = cython.cast(i64, group.count)
            for index in range(group.first, group.end):
                item = node.vars[index].item
                amounts.push_back(marks[item] if item < self.matrix.size else blanks)
                blanks -= amounts.back()
        self.offer(node, amounts.data())

    def offer(self, node: NodeRef, amounts: Amounts) -> cython.int:
        """Keep the selection that has these amounts of the node's variables, if it is good."""
        good: cython.bint = self._describe(node, amounts) and self.offered.first <= self.cutoff
        if good and not self.found.count(self.offered) and self._keeps_rows():
            self._keep()
        return 0

    def _describe(self, node: NodeRef, amounts: Amounts) -> cython.bint:
        """Fill in `offered`, if the amounts keep their bounds and counts."""
        changes, cost = cython.address(self.offered.second), node.fixed_cost
        changes.assign(node.changes.begin(), node.changes.end())
        for group in node.groups:
            count: i64 = 0
            for index in range(group.first, group.end):
                if not node.vars[index].low <= amounts[index] <= node.vars[index].high:
                    return False
                count += amounts[index]
            if group.key != NONE and count != group.count:
                return False
        for index in range(node.vars.size()):
            item = node.vars[index].item
            cost += amounts[index] * self.matrix.cost[item]
            if item < self.matrix.size and amounts[index] != self.matrix.reference[item]:
                changes.push_back(Change(item, amounts[index] - self.matrix.reference[item]))
        self.offered.first = cost
        if self.size > 1:  # one selection must have one description
            sort(changes.begin(), changes.end())
            merged: cython.pointer[Change] = changes.data()
            for change in self.offered.second:
                if merged != changes.data() and merged[-1].first == change.first:
                    merged[-1].second += change.second
                    merged -= merged[-1].second == 0
                else:
                    merged[0] = change
                    merged += 1
            changes.resize(merged - changes.data())
        return True

    def _keeps_rows(self) -> cython.bint:
        matrix = self.matrix
        self.sums.assign(matrix.at_reference.begin(), matrix.at_reference.end())
        for change in self.offered.second:
            for index in range(matrix.start[change.first], matrix.start[change.first + 1]):
                self.sums[matrix.entries[index].row] += change.second * matrix.entries[index].whole
        doubtful: cython.bint = False
        for row in range(self.sums.size()):
            sides = matrix.sides[row]
            room = min(self.sums[row] - sides.least, sides.most - self.sums[row])
            if room < 0:
                return False
            doubtful |= room < sides.doubt
        if not doubtful:
            return True
        own = self.offered
        fits: cython.bint = self.fits(matrix.amounts(own.second, np.int64))
        self.offered = own
        return fits

    def _keep(self) -> cython.int:
        self.found.insert(self.offered)
        if cython.cast(i64, self.found.size()) > self.size:
            last = self.found.end()
            self.found.erase(predecrement(last))
        elif self.size > 1:
            size: i64 = ENTRY_BYTES + 16 * self.offered.second.size() + 2 * self.matrix.size
            atomic_add(cython.address(self.matrix.memory), size)
        if cython.cast(i64, self.found.size()) == self.size:
            cutoff_below: i64 = self.cutoff_below(dereference(self.found.rbegin()).first)
            self.cutoff = min(self.cutoff, cutoff_below)
        return 0
