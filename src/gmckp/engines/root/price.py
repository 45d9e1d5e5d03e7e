"""The price search.

The bracket holds two choices, each optimal at its own price: one short of the demand and one
long. A group that has the same sums in both is optimal at every price between, so it is decided
and no later pass reads it. The next price is the slope between the two choices, and the search
ends when both are optimal at it. Every mixture of them is then optimal too, and `settle` steps
from one toward the other.
"""

from typing import Any

import cython
from cython.cimports.gmckp.engines.common.base import UNBOUNDED, Point, key, minus, plus, point
from cython.cimports.gmckp.engines.root.choose import choose, needs_scratch
from cython.cimports.gmckp.engines.root.price import Choice
from cython.cimports.gmckp.numbers.wide import address, bit_length, flag, i64
from cython.cimports.libc.string import memcpy


class Bracket:
    def __init__(self, form: Any, chosen: Any) -> None:
        """`chosen` is a boolean array that receives the basis."""
        self.arrays = (form.cost, form.weight, form.start, form.low, form.high, chosen)
        self.form.cost = cython.cast(cython.pointer[i64], address(form.cost))
        self.form.weight = cython.cast(cython.pointer[i64], address(form.weight))
        self.form.start = cython.cast(cython.pointer[i64], address(form.start))
        self.form.low = cython.cast(cython.pointer[i64], address(form.low))
        self.form.high = cython.cast(cython.pointer[i64], address(form.high))
        self.form.groups = len(form.low)
        self.demand = max(-UNBOUNDED, min(form.demand, UNBOUNDED))
        self.chosen = cython.cast(cython.pointer[flag], address(chosen))

    def search(self) -> cython.bint:
        """Find the root price and the base. Returns whether the demand can be met."""
        feasible = self.open()
        while feasible and not self.closed:
            self.narrow()
        return feasible

    def open(self) -> cython.bint:
        """Bracket the demand between the cheapest choice and the heaviest, if it can be met."""
        self.prepare()
        self.price = point(0, 1)
        cheapest = self.evaluate(self.price)
        self.keep(False)
        if cheapest.weight >= self.demand:
            self.settle(0)
            return True
        heaviest = self.evaluate(point(1, 0))
        self.keep(True)
        return heaviest.weight >= self.demand

    def narrow(self) -> cython.void:
        self.drop_decided()
        self.price = minus(self.long_side.total, self.short_side.total)
        gain = minus(self.evaluate(self.price), self.short_side.total)
        if key(self.price, gain.cost, gain.weight) == 0:
            self.settle(self.demand - self.short_side.total.weight)
        else:
            self.keep(self.trial.total.weight >= self.demand)

    def give_up(self) -> cython.void:
        """Take the long choice as the base, for a search that cannot go on."""
        self.short_side = self.long_side
        self.settle(0)

    def prepare(self) -> cython.int:
        groups = self.form.groups
        items = self.form.start[groups]
        widest: i64 = 0
        self.undecided.resize(groups)
        for group in range(groups):
            self.undecided[group] = group
            if needs_scratch(cython.address(self.form), group):
                widest = max(widest, self.form.start[group + 1] - self.form.start[group])
        every_bit: i64 = 0
        for item in range(items):
            cost, weight = self.form.cost[item], self.form.weight[item]
            every_bit |= (cost ^ (cost >> 63)) | (weight ^ (weight >> 63))
        self.form.bits = bit_length(every_bit) + 1
        self.scratch.resize(3 * widest)
        self.marks.resize(3 * items + 1)
        self.sums.resize(3 * groups)
        marks, sums = self.marks.data(), self.sums.data()
        self.short_side.marks, self.short_side.sums = marks, sums
        self.long_side.marks, self.long_side.sums = marks + items, sums + groups
        self.trial.marks, self.trial.sums = marks + 2 * items, sums + 2 * groups
        return 0

    def evaluate(self, price: Point) -> Point:
        """The sums of the best choice at a price inside the bracket."""
        total = self.decided
        for group in self.undecided:
            self.trial.sums[group] = choose(
                cython.address(self.form), group, price, self.trial.marks, self.scratch.data()
            )
            total = plus(total, self.trial.sums[group])
        self.trial.total = total
        return total

    def keep(self, is_long: cython.bint) -> cython.void:
        """Make the last choice one end of the bracket."""
        if is_long:
            self.long_side, self.trial = self.trial, self.long_side
        else:
            self.short_side, self.trial = self.trial, self.short_side

    def drop_decided(self) -> cython.void:
        kept: i64 = 0
        for group in self.undecided:
            apart = minus(self.long_side.sums[group], self.short_side.sums[group])
            if apart.cost | apart.weight:
                self.undecided[kept] = group
                kept += 1
            else:
                self._adopt(cython.address(self.short_side), group)
                self.decided = plus(self.decided, self.short_side.sums[group])
        self.undecided.erase(self.undecided.begin() + kept, self.undecided.end())

    def settle(self, gain: i64) -> cython.void:
        """Step from the short choice toward the long, up to the swap that would add `gain`.

        That swap is the crossing, and the basis before it is the base.
        """
        self.base = self.short_side.total
        self.crossing_group, self.closed = -1, True
        demand = self.base.weight + gain
        for group in self.undecided:
            if gain <= 0 or self.crossing_group >= 0:
                self._adopt(cython.address(self.short_side), group)
                continue
            whole = plus(self.base, minus(self.long_side.sums[group], self.short_side.sums[group]))
            if whole.weight < demand:
                self._adopt(cython.address(self.long_side), group)
                self.base = whole
            else:
                self._adopt(cython.address(self.short_side), group)
                self._step_through(group, demand)

    def _adopt(self, choice: cython.pointer[Choice], group: i64) -> cython.void:
        first = self.form.start[group]
        memcpy(self.chosen + first, choice.marks + first, self.form.start[group + 1] - first)

    def _step_through(self, group: i64, demand: i64) -> cython.void:
        """The items in which the two choices differ all tie, so any pairing of them is a step."""
        goal, end = self.long_side.marks, self.form.start[group + 1]
        leaving = entering = self.form.start[group]
        while True:
            while leaving < end and self.chosen[leaving] <= goal[leaving]:
                leaving += 1
            while entering < end and self.chosen[entering] >= goal[entering]:
                entering += 1
            change = point(0, 0)
            if leaving < end:
                change = minus(change, point(self.form.cost[leaving], self.form.weight[leaving]))
            if entering < end:
                change = plus(change, point(self.form.cost[entering], self.form.weight[entering]))
            if self.base.weight + change.weight >= demand:
                break
            self.base = plus(self.base, change)
            if leaving < end:
                self.chosen[leaving] = False
            if entering < end:
                self.chosen[entering] = True
        self.crossing.change = change
        self.crossing.leaving = leaving if leaving < end else -1
        self.crossing.entering = entering if entering < end else -1
        self.crossing_group = group
