"""One pass that drops most of a large problem, before its price is known.

A sample of the groups gives two prices between which the root's should lie. Keys are linear in the
price, so an item that loses `loss` against one rival at both prices does so at every price between.
Such items are dropped, and a group with one item left is settled. The caller checks that the root
price of the rest does lie between the two; nothing here depends on the sample being a fair one.

Keys are floats. Each is off by at most two roundings of its terms, which `loss` is reduced by.
"""

from typing import Any

import cython
import numpy as np
from cython.cimports.gmckp.engines.root.price import Bracket
from cython.cimports.gmckp.engines.root.sieve import Integers, as_double
from cython.cimports.gmckp.numbers.wide import address, bit_length, flag, i64
from cython.cimports.libc.math import INFINITY, cbrt, ldexp, sqrt
from cython.cimports.libcpp.vector import vector

BLOCK = cython.declare(i64, 1024)  # items whose keys are worked out together, within the cache
MOST_BITS = cython.declare(cython.int, 51)
LOSS_SHARE = cython.declare(cython.double, 0.05)  # of what the two prices make of a usual weight


class Sieve:
    """For groups that give at most one item each; or for `loose` items, under no count."""

    def __init__(self, form: Any) -> None:
        self.source = form
        self.form.cost = cython.cast(Integers, address(form.cost))
        self.form.weight = cython.cast(Integers, address(form.weight))
        self.form.start = cython.cast(Integers, address(form.start))
        self.form.low = cython.cast(Integers, address(form.low))
        self.form.high = cython.cast(Integers, address(form.high))
        self.form.groups = len(form.low)

    def bracket(self, deviations: float) -> bool:
        """Find the two prices, so many standard deviations apart. Returns whether there are any."""
        if not self._suits():
            return False
        units: i64 = self.form.start[self.form.groups] if self.loose else self.form.groups
        size: i64 = min(units, 4 + cython.cast(i64, 0.5 * cbrt(units) ** 2))
        spread = self._draw(units, size)
        demand: cython.double = max(-(2**62), min(self.source.demand, 2**62))
        doubt = deviations * spread * sqrt(size)
        self.low_price = self._sample_price(demand * size / units - doubt)
        self.high_price = self._sample_price(demand * size / units + doubt)
        self.loss = 1.001 + LOSS_SHARE * (self.high_price - self.low_price) * spread
        found: bool = 0 <= self.low_price <= self.high_price
        return found

    def sift(self, share: float) -> Any:
        """The items that are left, their groups' starts and low counts, and the sums of `chosen`.

        That marks the settled items. None means that more than this share would be left.
        """
        size: i64 = self.form.start[self.form.groups]
        self.chosen, items = np.zeros(size, bool), np.empty(size + 1, np.int64)
        start, low = np.empty(self.form.groups + 1, np.int64), np.empty(self.form.groups, np.int64)
        self.marks = cython.cast(cython.pointer[flag], address(self.chosen))
        self.items = cython.cast(Integers, address(items))
        self.start = cython.cast(Integers, address(start))
        self.low = cython.cast(Integers, address(low))
        self.start[0], self.share = 0, share
        with cython.nogil:
            few = self._sift_items() if self.loose else self._sift_groups()
        bits = bit_length(self.every_bit)
        self.loss -= 1e-14 * (ldexp(1 + self.high_price, bits) + self.loss)
        if not few or bits > MOST_BITS or not self.loss > 0:
            return None
        sums = self.held.cost, self.held.weight
        return items[: self.kept], start[: self.groups + 1], low[: self.groups], sums

    def _suits(self) -> cython.bint:
        start, low, high = self.form.start, self.form.low, self.form.high
        single: cython.bint = True
        self.loose = True
        for group in range(self.form.groups):
            single &= high[group] <= 1
            self.loose &= (low[group] == 0) & (high[group] == start[group + 1] - start[group])
        return single or self.loose

    def _draw(self, units: i64, size: i64) -> float:
        """Take a group or a loose item from each of so many runs. Returns their weights' spread."""
        random: cython.uint = 1
        self.sample_start.push_back(0)
        for run in range(size):
            random = random * 1664525 + 1013904223
            unit = (run * units + (random >> 8) % units) // size
            first = unit if self.loose else self.form.start[unit]
            end = unit + 1 if self.loose else self.form.start[unit + 1]
            for item in range(first, end):
                self.sample_cost.push_back(self.form.cost[item])
                self.sample_weight.push_back(self.form.weight[item])
            self.sample_start.push_back(self.sample_cost.size())
            self.sample_low.push_back(0 if self.loose else self.form.low[unit])
            self.sample_high.push_back(1 if self.loose else self.form.high[unit])
        count: cython.double = self.sample_cost.size()
        total, squares = 0.0, 0.0
        for run in range(size):
            count += 1 - self.sample_low[run]  # a blank
        for weight in self.sample_weight:
            total += weight
            squares += cython.cast(cython.double, weight) * weight
        return sqrt(max(0.0, squares / count - (total / count) ** 2))

    def _sample_price(self, demand: float) -> float:
        """The sample's root price, or -1 if it cannot meet this demand."""
        marks = cython.declare(vector[flag])
        marks.resize(self.sample_cost.size() + 1)
        bracket: Bracket = Bracket.__new__(Bracket)
        bracket.form.cost, bracket.form.weight = self.sample_cost.data(), self.sample_weight.data()
        bracket.form.low, bracket.form.high = self.sample_low.data(), self.sample_high.data()
        bracket.form.start, bracket.form.groups = self.sample_start.data(), self.sample_low.size()
        bracket.demand = cython.cast(i64, max(-(2.0**61), min(demand, 2.0**61)))
        bracket.chosen = marks.data()
        if not bracket.search():
            return -1
        return cython.cast(cython.double, bracket.price.cost) / bracket.price.weight

    def _fill_keys(self, first: i64, end: i64) -> cython.int:
        if cython.cast(i64, self.at_low.size()) < end - first:
            self.at_low.resize(end - first)
            self.at_high.resize(end - first)
        at_low, at_high = self.at_low.data(), self.at_high.data()
        costs, weights = self.form.cost + first, self.form.weight + first
        low_price, high_price, every_bit = self.low_price, self.high_price, self.every_bit
        for index in range(end - first):
            cost, weight = costs[index], weights[index]
            every_bit |= (cost ^ (cost + cost)) | (weight ^ (weight + weight))
            at_low[index] = as_double(cost) - low_price * as_double(weight)
            at_high[index] = as_double(cost) - high_price * as_double(weight)
        self.every_bit = every_bit
        return 0

    def _sift_groups(self) -> cython.bint:
        start, size = self.form.start, self.form.start[self.form.groups]
        origin: i64 = 0
        filled: i64 = 0
        for group in range(self.form.groups):
            if start[group + 1] > filled:
                if self.kept > self.share * start[group] + BLOCK:
                    return False
                origin, filled = (
                    start[group],
                    max(start[group + 1], min(start[group] + BLOCK, size)),
                )
                self._fill_keys(origin, filled)
            if self.form.high[group]:
                self._sift_group(group, origin)
        return self.kept < self.share * size

    def _sift_group(self, group: i64, origin: i64) -> cython.void:
        """The rival is the best item midway between the prices, or the blank."""
        first, end = self.form.start[group] - origin, self.form.start[group + 1] - origin
        at_low, at_high = self.at_low.data(), self.at_high.data()
        least: cython.double = INFINITY if self.form.low[group] else 0
        best: i64 = -1
        for index in range(first, end):
            both = at_low[index] + at_high[index]
            best = index if both < least else best
            least = min(both, least)
        low_limit = self.loss + (at_low[best] if best >= 0 else 0)
        high_limit = self.loss + (at_high[best] if best >= 0 else 0)
        items = self.items
        kept: i64 = self.kept
        for index in range(first, end):
            items[kept] = origin + index
            kept += (at_low[index] < low_limit) | (at_high[index] < high_limit)
        blank: cython.bint = not self.form.low[group] and (low_limit > 0 or high_limit > 0)
        if kept - self.kept + blank > 1:
            self.low[self.groups] = not blank
            self.groups += 1
            self.kept = self.start[self.groups] = kept
        elif best >= 0:
            self.marks[origin + best] = True
            self.held.cost += self.form.cost[origin + best]
            self.held.weight += self.form.weight[origin + best]

    def _sift_items(self) -> cython.bint:
        """What is left makes one group."""
        size, loss = self.form.start[self.form.groups], self.loss
        items, marks, held = self.items, self.marks, self.held
        kept: i64 = 0
        for block in range((size + BLOCK - 1) // BLOCK):
            origin = block * BLOCK
            if kept > self.share * origin + BLOCK:
                return False
            self._fill_keys(origin, min(origin + BLOCK, size))
            at_low, at_high = self.at_low.data(), self.at_high.data()
            for index in range(min(BLOCK, size - origin)):
                taken: i64 = max(at_low[index], at_high[index]) <= -loss
                marks[origin + index] = taken
                held.cost += self.form.cost[origin + index] & -taken
                held.weight += self.form.weight[origin + index] & -taken
                items[kept] = origin + index
                kept += (min(at_low[index], at_high[index]) < loss) - taken
        self.held, self.groups, self.low[0] = held, 1, 0
        self.kept = self.start[1] = kept
        return kept < self.share * size
