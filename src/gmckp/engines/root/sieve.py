"""One pass that drops most of a problem, before its price is known.

Keys are linear in the price, so an item that loses `loss` against one rival at both ends of a
window of prices does so at every price between. Such items are dropped, and a unit with one choice
left is held at it. The `rest` then has the root of the whole, if its root price lies in the window,
and a selection that takes a dropped item costs at least `loss` more than the relaxation's optimum.
"""

import cython
from cython.cimports.gmckp.engines.common.base import point
from cython.cimports.gmckp.engines.root.lanes import LANES, Flags, Window, judge
from cython.cimports.gmckp.engines.root.tiles import Tiles
from cython.cimports.gmckp.numbers.wide import flag, i64
from cython.cimports.libc.math import ceil, floor, frexp, ldexp
from cython.cimports.libc.string import memset

PRICE_BITS = cython.declare(cython.int, 20)
FEW = cython.declare(i64, 256)  # items that may be left, whatever their share


class Sieve:
    def __init__(self) -> None:
        self.tiles = Tiles.__new__(Tiles)

    def sift(
        self, window: Window, marks: cython.pointer[flag], share: cython.double
    ) -> cython.bint:
        """Sift the tiles' form, marking the held items. Gives up if over this share is left."""
        self.whole, self.marks = self.tiles.form, marks
        units, size = self.tiles.units, self.whole.start[self.whole.groups]
        window = self._made_exact(window)
        memset(marks, 0, size)
        self.items.reserve(FEW)
        self.start.reserve(FEW // 4)
        self.low.reserve(FEW // 4)
        self.high.reserve(FEW // 4)
        self.start.push_back(0)
        lanes = cython.declare(i64[8])
        row: i64 = 0
        for tile in range((units + LANES - 1) // LANES):
            first = tile * LANES
            if self.tiles.drawn == units:
                self._sift_tile(first, row, self.tiles.heights[tile], window)
                row += self.tiles.heights[tile]
            else:
                for lane in range(LANES):
                    lanes[lane] = first + lane
                self.tiles.clear()
                self.tiles.add(lanes, min(LANES, units - first))
                self._sift_tile(first, 0, self.tiles.heights[0], window)
            if self.items.size() > FEW + share * size * min(1.0, 4.0 * first / units + 0.02):
                return False
        if self.tiles.loose:
            self._close_group(0, self.items.size())
        self._gather()
        return True

    def _gather(self) -> cython.int:
        whole, signs = self.whole, self.whole.signs
        self.held = point(signs.cost * self.held.cost, signs.weight * self.held.weight)
        self.cost.resize(self.items.size())
        self.weight.resize(self.items.size())
        for index in range(self.items.size()):
            self.cost[index] = signs.cost * whole.cost[self.items[index]]
            self.weight[index] = signs.weight * whole.weight[self.items[index]]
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
        self.loss = cython.cast(i64, window.loss)
        return Window(ldexp(low, -places), ldexp(high, -places), self.loss)

    def _sift_tile(self, first: i64, row: i64, height: cython.int, window: Window) -> cython.int:
        whole, loose, held = self.whole, self.tiles.loose, self.held
        rivals, counts = cython.declare(Flags), cython.declare(Flags)
        if cython.cast(i64, self.kept.size()) < height:
            self.kept.resize(height)
        rows = self.tiles.rows.data() + row
        judge(
            whole.avx2,
            rows,
            height,
            window,
            self.kept.data(),
            cython.address(rivals),
            cython.address(counts),
        )
        for lane in range(min(LANES, self.tiles.units - first)):
            unit = first + lane
            origin = unit if loose else whole.start[unit]
            size = 1 if loose else (whole.start[unit + 1] - origin) * whole.high[unit]
            if counts.lane[lane] > 1:
                self._keep(origin, size, lane, counts.lane[lane])
            elif size:  # with no branch on whether the blank wins, which cannot be predicted
                taken: i64 = rivals.lane[lane] < size
                item = origin + (rivals.lane[lane] & -taken)
                self.marks[item] = taken
                held.cost += whole.cost[item] & -taken
                held.weight += whole.weight[item] & -taken
        self.held = held
        return 0

    def _keep(self, first: i64, size: i64, lane: cython.int, count: cython.int) -> cython.int:
        """`count` includes the blank, if that is kept. Loose items all go in one group."""
        before: i64 = self.items.size()
        self.items.resize(before + count + 1)
        out, kept = self.items.data() + before, self.kept.data()
        found: i64 = 0
        for row in range(size):
            out[found] = first + row
            found -= kept[row].lane[lane]  # a true flag is -1
        self.items.resize(before + found)
        return 0 if self.tiles.loose else self._close_group(found == count, 1)

    def _close_group(self, low: i64, high: i64) -> cython.int:
        self.start.push_back(self.items.size())
        self.low.push_back(low)
        self.high.push_back(high)
        return 0
