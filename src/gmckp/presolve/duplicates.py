"""A column that is another, or a multiple of it, becomes copies of that one. This keeps an optimum.

So no tree tries each of many equal items, or each way to make 64 cores from machines of one range.
A multiple is merged only where the copies so far can make up any amount that falls short of it.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.gmckp.numbers.wide import address, bit_length, i64
from cython.cimports.gmckp.presolve.duplicates import Merge
from cython.cimports.gmckp.presolve.table import Table, gcd, magnitude
from cython.cimports.libcpp.algorithm import is_sorted, sort
from cython.cimports.libcpp.pair import pair
from cython.cimports.libcpp.vector import vector

FEW = 0.1  # merging pays where it takes away more than this share of the columns
MOST_COPIES = cython.declare(cython.double, 2.0**32)


class Duplicates:
    def merge(self, table: Table) -> bool:
        """Leave the merged columns no copies, or change nothing and return False if they are few.

        The lower bounds must be 0.
        """
        table.transpose()
        start, cells = table.column_start.data(), table.by_column.data()
        ranked, upper = cython.declare(vector[pair[i64, i64]]), cython.declare(vector[i64])
        for column in range(table.width):
            divisor = magnitude(table.cost[column])
            for at in range(start[column], start[column + 1]):
                divisor = (
                    1 if divisor == 1 or cells[at].value == 1 else gcd(divisor, cells[at].value)
                )
            self.divisors.push_back(max(divisor, 1))
            ranked.push_back(pair[i64, i64](divisor, column))
        if not is_sorted(ranked.begin(), ranked.end()):
            sort(ranked.begin(), ranked.end())
        slots, upper = cython.declare(vector[cython.int]), table.upper
        bits: i64 = bit_length(table.width) + 1
        slots.assign(cython.cast(i64, 1) << bits, -1)
        factor: cython.ulonglong = 0x5851F42D4C957F2D
        for entry in ranked:
            column, divisor = entry.second, self.divisors[entry.second]
            mixed: cython.ulonglong = factor * (table.cost[column] // divisor)
            for at in range(start[column], start[column + 1]):
                value = cells[at].value if divisor == 1 else cells[at].value // divisor
                mixed = (((mixed ^ mixed >> 31) + value) * factor + cells[at].index) * factor
            slot: i64 = mixed >> (64 - bits)
            while slots[slot] >= 0 and not self._are_parallel(table, slots[slot], column):
                slot = (slot + 1) & (slots.size() - 1)
            kept: i64 = slots[slot]
            times = divisor // self.divisors[kept] if kept >= 0 else 0
            is_whole: cython.bint = kept >= 0 and times * self.divisors[kept] == divisor
            if (
                is_whole
                and times <= upper[kept] + 1
                and upper[kept] + 1.0 * times * upper[column] < MOST_COPIES
            ):
                self.merges.push_back(Merge(kept, column, times, upper[column]))
                upper[kept], upper[column] = upper[kept] + times * upper[column], 0
            else:
                slots[slot] = column
        if self.merges.size() <= FEW * table.width:
            return False
        table.upper = upper
        return True

    def postsolve(self, merged: Any) -> Any:
        """Share out each column's copies, to the last that was merged first."""
        amounts = np.array(merged, np.int64)
        taken = cython.cast(cython.pointer[i64], address(amounts))
        for at in range(cython.cast(i64, self.merges.size()) - 1, -1, -1):
            merge = self.merges[at]
            taken[merge.gone] = min(merge.copies, taken[merge.kept] // merge.times)
            taken[merge.kept] -= merge.times * taken[merge.gone]
        return amounts

    def project(self, stated: Any) -> Any:
        amounts = np.array(stated, np.int64)
        taken = cython.cast(cython.pointer[i64], address(amounts))
        for merge in self.merges:
            taken[merge.kept] += merge.times * taken[merge.gone]
            taken[merge.gone] = 0
        return amounts

    def _are_parallel(self, table: Table, one: i64, other: i64) -> cython.bint:
        start, cells = table.column_start.data(), table.by_column.data()
        length, own, theirs = start[one + 1] - start[one], self.divisors[one], self.divisors[other]
        if (
            length != start[other + 1] - start[other]
            or table.cost[one] // own != table.cost[other] // theirs
        ):
            return False
        for at in range(length):
            first, second = cells[start[one] + at], cells[start[other] + at]
            if first.index != second.index or first.value // own != second.value // theirs:
                return False
        return True
