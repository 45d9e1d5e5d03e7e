"""The sieve: one pass that fixes most of a problem's items, before its price is known.

Priced costs are linear in the price, so an item that is dearer by `margin` than one rival at both
ends of a window of prices is so at every price between. Such items are dropped, and a unit with one
choice left is fixed at it. The `rest` then has the root of the whole, if its root price lies in the
window, and a selection that takes a dropped item costs at least `margin` more than the relaxation's
optimum.
"""

import cython
from cython.cimports.gmckp.engines.common.base import item_of, plus, point, signed_sums
from cython.cimports.gmckp.engines.one_row.root.lanes import (
    KEPT,
    LANES,
    Columns,
    Flags,
    Window,
    divide,
    judge,
)
from cython.cimports.gmckp.engines.one_row.root.tiles import Tiles
from cython.cimports.gmckp.numbers.wide import flag, i64
from cython.cimports.libc.math import ceil, floor, frexp, ldexp
from cython.cimports.libc.string import memset

from gmckp.engines.common.threads import Threads

PRICE_BITS = cython.declare(cython.int, 20)
FEW = cython.declare(i64, 256)  # items that may be left, whatever their share


class Sieve:
    def __init__(self) -> None:
        self.tiles = Tiles.__new__(Tiles)

    def sift(
        self, window: Window, marks: cython.pointer[flag], share: cython.double
    ) -> cython.bint:
        """Sift the tiles' form, marking the items fixed in. Gives up if over this share is left."""
        self.whole, self.marks, self.share = self.tiles.form, marks, share
        self.window = self._made_exact(window)
        self.start.push_back(0)
        if self.parts > 1 and self.tiles.drawn < self.tiles.units:
            with cython.gil:
                if not self._sift_in_parts():
                    return False
        elif not self._sift_units(0, self.tiles.units):
            return False
        if self.tiles.loose:
            self._close_group(0, self.items.size())
        self._gather()
        return True

    def sift_part(self, first: i64, end: i64) -> "Sieve | None":
        """Another sieve that has done these units, or None if it gave up."""
        part: Sieve = Sieve()
        part.whole, part.marks = self.whole, self.marks
        part.share, part.window = self.share, self.window
        part.tiles.form, part.tiles.loose = self.whole, self.tiles.loose
        part.tiles.units = self.tiles.units
        with cython.nogil:
            done = part._sift_units(first, end)
        return part if done else None

    def _sift_in_parts(self) -> cython.bint:
        """Sift on threads. The parts depend on the problem alone, and so does the answer."""
        edges = [self.tiles.units * place // self.parts for place in range(self.parts + 1)]
        with Threads(self.threads) as threads:
            parts = threads.map(self.sift_part, edges[:-1], edges[1:])
        part: Sieve | None
        for part in parts:
            if part is None:
                return False
            for end in part.start:
                self.start.push_back(self.items.size() + end)
            self.items.insert(self.items.end(), part.items.begin(), part.items.end())
            self.low.insert(self.low.end(), part.low.begin(), part.low.end())
            self.high.insert(self.high.end(), part.high.begin(), part.high.end())
            self.fixed = plus(self.fixed, part.fixed)
        return True

    def _sift_units(self, begin: i64, end: i64) -> cython.bint:
        self.items.reserve(FEW)
        return self._sift_loose(begin, end) if self.tiles.loose else self._sift_groups(begin, end)

    def _sift_loose(self, begin: i64, end: i64) -> cython.bint:
        whole, signs, marks = self.whole, self.whole.signs, self.marks
        found = cython.declare(i64[1024])
        for first in range(begin, end, 1024):
            size = min(1024, end - first)
            items = Columns(
                whole.cost + first, whole.weight + first, size, signs.cost, signs.weight
            )
            fixed = divide(whole.avx2, items, whole.bits, self.window, marks + first)
            self.fixed = plus(self.fixed, point(fixed.cost, fixed.weight))
            count: i64 = 0
            for item in range(first, first + size):
                found[count] = item
                count += marks[item] == KEPT
            for place in range(count):
                self.items.push_back(found[place])
            if self._is_crowded(end - begin, (first + size - begin) / (end - begin + 0.0)):
                return False
        return True

    def _sift_groups(self, begin: i64, end: i64) -> cython.bint:
        self.start.reserve(FEW // 4)
        self.low.reserve(FEW // 4)
        self.high.reserve(FEW // 4)
        size = self.whole.start[end] - self.whole.start[begin]
        memset(self.marks + self.whole.start[begin], 0, size)
        lanes = cython.declare(i64[8])
        row: i64 = 0
        for tile in range((end - begin + LANES - 1) // LANES):
            first = begin + tile * LANES
            count: cython.int = min(LANES, end - first)
            if self.tiles.drawn == self.tiles.units:
                self._sift_tile(first, count, row, self.tiles.heights[tile])
                row += self.tiles.heights[tile]
            else:
                for lane in range(LANES):
                    lanes[lane] = first + lane
                self.tiles.clear()
                self.tiles.add(lanes, count)
                self._sift_tile(first, count, 0, self.tiles.heights[0])
            if self._is_crowded(size, (first - begin) / (end - begin + 0.0)):
                return False
        return True

    def _is_crowded(self, size: i64, done: cython.double) -> cython.bint:
        """Whether too many of these items are left, or will be unless their order misleads."""
        return self.items.size() > FEW + self.share * size * min(1.0, 4 * done + 0.02)

    def _gather(self) -> cython.int:
        whole = self.whole
        self.fixed = signed_sums(whole, self.fixed.cost, self.fixed.weight)
        self.cost.resize(self.items.size())
        self.weight.resize(self.items.size())
        for index in range(self.items.size()):
            item = item_of(whole, self.items[index])
            self.cost[index], self.weight[index] = item.cost, item.weight
        self.rest = whole[0]
        self.rest.signs = point(1, 1)
        self.rest.cost, self.rest.weight = self.cost.data(), self.weight.data()
        self.rest.low, self.rest.high = self.low.data(), self.high.data()
        self.rest.start, self.rest.groups = self.start.data(), self.low.size()
        return 0

    def _made_exact(self, window: Window) -> Window:
        """A window as wide, whose figures are the same in floats and in integers."""
        power: cython.int = 0
        frexp(window.high, cython.address(power))
        places = max(0, min(PRICE_BITS - power, 60))
        low, high = floor(ldexp(window.low, places)), ceil(ldexp(window.high, places))
        self.low_price = point(cython.cast(i64, low), cython.cast(i64, 1) << places)
        self.high_price = point(cython.cast(i64, high), self.low_price.weight)
        self.margin = cython.cast(i64, window.margin)
        return Window(ldexp(low, -places), ldexp(high, -places), self.margin)

    def _sift_tile(self, first: i64, count: cython.int, row: i64, height: cython.int) -> cython.int:
        whole, fixed = self.whole, self.fixed
        rivals, counts = cython.declare(Flags), cython.declare(Flags)
        if cython.cast(i64, self.kept.size()) < height:
            self.kept.resize(height)
        rows = self.tiles.rows.data() + row
        judge(
            whole.avx2,
            rows,
            height,
            self.window,
            self.kept.data(),
            cython.address(rivals),
            cython.address(counts),
        )
        for lane in range(count):
            unit = first + lane
            origin = whole.start[unit]
            size = (whole.start[unit + 1] - origin) * whole.high[unit]
            if counts.lane[lane] > 1:
                self._keep(origin, size, lane, counts.lane[lane])
            elif size:  # with no branch on whether the blank wins, which cannot be predicted
                taken: i64 = rivals.lane[lane] < size
                item = origin + (rivals.lane[lane] & -taken)
                self.marks[item] = taken
                fixed.cost += whole.cost[item] & -taken
                fixed.weight += whole.weight[item] & -taken
        self.fixed = fixed
        return 0

    def _keep(self, first: i64, size: i64, lane: cython.int, count: cython.int) -> cython.int:
        """Make a lane's kept items a group of the rest. `count` includes the blank, if kept."""
        before: i64 = self.items.size()
        self.items.resize(before + count + 1)
        out, kept = self.items.data() + before, self.kept.data()
        found: i64 = 0
        for row in range(size):
            out[found] = first + row
            found -= kept[row].lane[lane]  # a true flag is -1
        self.items.resize(before + found)
        return self._close_group(found == count, 1)

    def _close_group(self, low: i64, high: i64) -> cython.int:
        self.start.push_back(self.items.size())
        self.low.push_back(low)
        self.high.push_back(high)
        return 0
