"""Groups side by side in floats, and a guess at the root price from a sample of them.

A unit is a group that gives at most one item, or a loose item, which is under no count. Its lane
holds its items and then its blank, if it has one. A pass over tiles is some twenty times as fast
as an exact one. Nothing here needs to be right: a wrong guess only costs time.
"""

import cython
from cython.cimports.gmckp.engines.common.base import Form
from cython.cimports.gmckp.engines.one_row.root.lanes import (
    LANES,
    Units,
    Window,
    lay,
    least_reduced_costs,
    weigh,
)
from cython.cimports.gmckp.engines.one_row.root.tiles import MOST_TRIALS, Trial
from cython.cimports.gmckp.numbers.wide import bit_length, i64
from cython.cimports.libc.math import INFINITY, cbrt, fabs, sqrt
from cython.cimports.libc.string import memset

HIGHEST = cython.declare(i64, 1 << 20)  # rows in a tile
SAMPLE = cython.declare(cython.double, 2.5)  # times units ** (2 / 3)


class Tiles:
    def suit(self, form: cython.pointer[Form]) -> cython.bint:
        """Whether the form is made of units, of sizes so alike that tiles waste little."""
        start, low, high = form.start, form.low, form.high
        self.form = form
        self.loose = True
        for group in range(form.groups):
            if low[group] or high[group] < start[group + 1] - start[group]:
                self.loose = False
                break
        self.units = start[form.groups] if self.loose else form.groups
        if self.loose:
            return True
        rows: i64 = 0
        for tile in range((form.groups + LANES - 1) // LANES):
            height: i64 = 0
            for group in range(LANES * tile, min(LANES * (tile + 1), form.groups)):
                height = max(height, start[group + 1] - start[group])
                if high[group] > 1 or height > HIGHEST:
                    return False
            rows += height
        return rows * LANES <= 4 * start[form.groups]

    def clear(self) -> cython.int:
        self.rows.clear()
        self.heights.clear()
        return 0

    def add(self, units: cython.pointer[cython.const[i64]], count: cython.int) -> cython.int:
        """Lay up to LANES units out as one more tile."""
        form, lanes = self.form, cython.declare(Units)
        height: cython.int = 0
        last: i64 = 0
        for lane in range(LANES):
            unit = units[min(lane, count - 1)]
            lanes.first[lane], lanes.size[lane], lanes.blank[lane] = unit, 1, True
            if not self.loose:
                lanes.first[lane], lanes.blank[lane] = form.start[unit], form.low[unit] == 0
                lanes.size[lane] = (form.start[unit + 1] - form.start[unit]) * form.high[unit]
            if lane >= count:
                lanes.size[lane] = lanes.blank[lane] = 0
            height = max(height, lanes.size[lane] + lanes.blank[lane])
            last = max(last, lanes.first[lane])
        self.heights.push_back(height)
        self.rows.resize(self.rows.size() + height)
        rows = self.rows.data() + self.rows.size() - height
        cost: cython.pointer[cython.const[i64]] = form.cost
        weight: cython.pointer[cython.const[i64]] = form.weight
        if last + height > form.start[form.groups]:
            cost = self._copy(cython.address(lanes), height)
            weight = cost + LANES * height
        at = cython.address(lanes)
        lay(form.avx2, cost, form.bits, form.signs.cost, at, height, rows.cost)
        lay(form.avx2, weight, form.bits, form.signs.weight, at, height, rows.weight)
        return 0

    def _copy(self, lanes: cython.pointer[Units], height: i64) -> cython.pointer[i64]:
        """Move the last lanes to where `lay` may read past their ends: costs, and then weights."""
        self.spare.assign(2 * LANES * height, 0)
        for lane in range(LANES):
            for row in range(lanes.size[lane]):
                item = lanes.first[lane] + row
                self.spare[lane * height + row] = self.form.cost[item]
                self.spare[(LANES + lane) * height + row] = self.form.weight[item]
            lanes.first[lane] = lane * height
        return self.spare.data()

    def draw(self) -> cython.int:
        """Lay out one unit from each of many equal runs; or all units, if they are few."""
        self.drawn = cython.cast(i64, SAMPLE * cbrt(self.units) ** 2)
        if 3 * self.drawn > 2 * self.units:
            self.drawn = self.units
        run: cython.double = cython.cast(cython.double, self.units) / self.drawn
        cells = self.form.start[self.form.groups] + self.units
        self.rows.reserve(cython.cast(i64, 1.1 * cells / LANES / run))
        units = cython.declare(i64[8])
        random: cython.uint = 1
        for index in range(self.drawn):
            random = random * 1664525 + 1013904223
            unit = cython.cast(i64, (index + (random >> 16) / 65536.0) * run)
            units[index % LANES] = min(unit, self.units - 1)
            if index % LANES == LANES - 1 or index == self.drawn - 1:
                self.add(units, index % LANES + 1)
        return 0

    def guess(
        self, demand: cython.double, deviations: cython.double, core: cython.double
    ) -> Window:
        """Guess prices on either side of the root's, and a margin that keeps about `core` units.

        They lie so many standard deviations of the sample's weight from its share of the demand.
        The margin is 0 if there are no such prices, or if many items tie between them.
        """
        share = cython.cast(cython.double, self.drawn) / self.units
        cheapest, heaviest = self._try(0).sums.weight, self._try(INFINITY).sums.weight
        self.step = (heaviest - cheapest) / self.drawn
        if not cheapest < share * demand < heaviest:
            return Window(0, 0, 0)
        low = self._end(share * demand, deviations, -1)
        high = self._end(share * demand, deviations, 1)
        between = high.sums.weight - low.sums.weight
        if not (low.price < high.price < 2.0**60 and 0 < between < 0.8 * (heaviest - cheapest)):
            return Window(0, 0, 0)
        margin = self._margin((low.price + high.price) / 2, core * share + self.drawn / 100.0)
        return Window(low.price, high.price, margin)

    def _end(self, demand: cython.double, deviations: cython.double, side: cython.int) -> Trial:
        """A trial just below the window's weights, or above. Trials close in as in `price`."""
        while True:
            latest = self.trials[self.tried - 1].sums
            mean = latest.weight / self.drawn
            spread = sqrt(max(0.0, latest.squares / self.drawn - mean * mean))
            unseen = 1 - cython.cast(cython.double, self.drawn) / self.units
            doubt = deviations * spread * sqrt(self.drawn * unseen) + 1e-5 * fabs(demand)
            aim = demand + side * doubt
            short, long = self.trials[0], self.trials[1]
            for index in range(2, self.tried):
                trial = self.trials[index]
                if trial.sums.weight < aim and trial.price > short.price:
                    short = trial
                elif trial.sums.weight >= aim and trial.price < long.price:
                    long = trial
            outer = long if side > 0 else short
            if fabs(outer.sums.weight - aim) < (doubt + self.step) / 2 and outer.price < INFINITY:
                return outer
            price = (long.sums.cost - short.sums.cost) / (long.sums.weight - short.sums.weight)
            if self.tried == MOST_TRIALS or not short.price < price < long.price:
                return outer
            weight = self._try(price).sums.weight
            if not short.sums.weight < weight < long.sums.weight:  # one price takes it across
                return Trial(price * (1 + side * 1e-4), outer.sums)

    def _margin(self, price: cython.float, units: cython.double) -> cython.double:
        """The least power of two within which this many of the sample have a second choice."""
        counts, found = cython.declare(cython.int[62]), cython.declare(cython.float[8])
        memset(counts, 0, cython.sizeof(counts))
        rows = self.rows.data()
        for height in self.heights:
            least_reduced_costs(self.form.avx2, rows, height, price, found)
            rows += height
            for lane in range(LANES):
                slot = bit_length(cython.cast(i64, found[lane])) if found[lane] < 2.0**60 else 61
                counts[slot] += 1
        bits: cython.int = 0
        while bits < 60 and counts[bits] < units:
            bits += 1
            counts[bits] += counts[bits - 1]
        return cython.cast(i64, 1) << bits

    def _try(self, price: cython.double) -> Trial:
        top, bottom = (1.0, 0.0) if price == INFINITY else (price, 1.0)
        rows, heights = self.rows.data(), self.heights.data()
        sums = weigh(self.form.avx2, rows, heights, self.heights.size(), top, bottom)
        self.trials[self.tried] = Trial(price, sums)
        self.tried += 1
        return Trial(price, sums)
