"""The price search, which finds the root's price and basis without walking to them.

The bracket holds two choices, each optimal at its own price: one short of the demand and one
long. A group that has the same sums in both is optimal at every price between, so it is decided
and no later pass reads it. The next price is the slope between the two choices, and the search
ends when both are optimal at it. Every mixture of them is then optimal too, and `settle` steps
from one toward the other.

While the bracket is `sifted`, its `form` and `chosen` are those of what a sieve has left. The sums
and the crossing swap are always those of the whole.
"""

from typing import Any

import cython
from cython.cimports.gmckp.engines.common.base import (
    UNBOUNDED,
    Point,
    item_of,
    key,
    minus,
    plus,
    point,
)
from cython.cimports.gmckp.engines.one_row.root.choose import Choice, choose_all, needs_scratch
from cython.cimports.gmckp.engines.one_row.root.lanes import Window, bits_of, has_avx2
from cython.cimports.gmckp.engines.one_row.root.sieve import Sieve
from cython.cimports.gmckp.numbers.wide import address, flag, i64
from cython.cimports.libc.string import memcpy
from cython.cimports.libcpp.algorithm import upper_bound


class Bracket:
    def __init__(self, form: Any, chosen: Any) -> None:
        """`chosen` is a boolean array that receives the basis."""
        self.read((form.cost, form.weight, form.start, form.low, form.high, chosen), form.demand)

    def read(self, arrays: tuple[Any, ...], demand: Any) -> cython.int:
        self.arrays = arrays
        self.form.cost = cython.cast(cython.pointer[i64], address(arrays[0]))
        self.form.weight = cython.cast(cython.pointer[i64], address(arrays[1]))
        self.form.start = cython.cast(cython.pointer[i64], address(arrays[2]))
        self.form.low = cython.cast(cython.pointer[i64], address(arrays[3]))
        self.form.high = cython.cast(cython.pointer[i64], address(arrays[4]))
        self.chosen = cython.cast(cython.pointer[flag], address(arrays[5]))
        self.form.groups, self.form.signs, self.form.avx2 = len(arrays[3]), point(1, 1), has_avx2()
        self.demand = max(-UNBOUNDED, min(demand, UNBOUNDED))
        self.form.bits, self.sieve = -1, Sieve()
        return 0

    def measure(self) -> cython.void:
        form = cython.address(self.form)
        if form.bits < 0:
            size = form.start[form.groups]
            form.bits = max(
                bits_of(form.avx2, form.cost, size), bits_of(form.avx2, form.weight, size)
            )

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

    def open_within(self, window: Window, share: cython.double) -> cython.bint:
        """Sift, and bracket the demand between the window's ends; or return False, undoing it."""
        if not self.sieve.sift(window, self.chosen, share):
            return False
        self.whole, self.whole_chosen, self.sifted = self.form, self.chosen, True
        self.rest_chosen.resize(self.sieve.items.size() + 1)
        self.form, self.chosen = self.sieve.rest, self.rest_chosen.data()
        self.prepare()
        self.decided = self.sieve.fixed
        short = self.evaluate(self.sieve.low_price)
        self.keep(False)
        long = self.evaluate(self.sieve.high_price)
        self.keep(True)
        if not short.weight < self.demand <= long.weight:
            self.widen()
        return self.sifted

    def widen(self) -> cython.int:
        """Go back from the sieve's rest to the whole form."""
        self.form, self.chosen, self.sifted = self.whole, self.whole_chosen, False
        if self.closed and self.crossing_group >= 0:
            start, item = self.form.start, max(self.crossing.leaving, self.crossing.entering)
            self.crossing_group = upper_bound(start, start + self.form.groups, item) - start - 1
        return 0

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
        self.decided = point(0, 0)
        self.undecided.resize(groups)
        for group in range(groups):
            self.undecided[group] = group
            if needs_scratch(cython.address(self.form), group):
                widest = max(widest, self.form.start[group + 1] - self.form.start[group])
        self.measure()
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
        form, trial = cython.address(self.form), cython.address(self.trial)
        groups, count = self.undecided.data(), self.undecided.size()
        total = choose_all(form, groups, count, price, trial, self.scratch.data())
        self.trial.total = plus(self.decided, total)
        return self.trial.total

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
        if self.sifted:
            self._spread()

    def _spread(self) -> cython.void:
        """Give the base and the crossing in terms of the whole."""
        items = self.sieve.items.data()
        for index in range(self.sieve.items.size()):
            self.whole_chosen[items[index]] = self.chosen[index]
        if self.crossing_group >= 0 and self.crossing.leaving >= 0:
            self.crossing.leaving = items[self.crossing.leaving]
        if self.crossing_group >= 0 and self.crossing.entering >= 0:
            self.crossing.entering = items[self.crossing.entering]

    def _adopt(self, choice: cython.pointer[Choice], group: i64) -> cython.void:
        first = self.form.start[group]
        memcpy(self.chosen + first, choice.marks + first, self.form.start[group + 1] - first)

    def _step_through(self, group: i64, demand: i64) -> cython.void:
        """Step within one group, up to the swap that crosses the demand.

        The items in which the two choices differ all tie, so any pairing of them is a step.
        """
        form, goal = cython.address(self.form), self.long_side.marks
        end = self.form.start[group + 1]
        leaving = entering = self.form.start[group]
        while True:
            while leaving < end and self.chosen[leaving] <= goal[leaving]:
                leaving += 1
            while entering < end and self.chosen[entering] >= goal[entering]:
                entering += 1
            change = point(0, 0)
            if leaving < end:
                change = minus(change, item_of(form, leaving))
            if entering < end:
                change = plus(change, item_of(form, entering))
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
