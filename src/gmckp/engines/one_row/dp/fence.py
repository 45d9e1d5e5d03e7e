"""The fence: the bounds that prune the dynamic program's states, from the items still to come.

At any price between their greatest decreasing and least increasing ratio, no swap among them gains.
A state's priced cost at such a price can only fall by restoring its group's count, and that at best
by the cheapest items on the side that it needs. The fence applies this at both ends of the range
and at the root price. A balanced state was offered to the incumbent when it was made, so it is kept
only if it can afford one more swap, and the later groups can save and gain enough.
"""

import cython
from cython.cimports.gmckp.engines.common.base import FAR, NO_KEY, UNBOUNDED, Item, key, point
from cython.cimports.gmckp.engines.one_row.dp.fence import Fence
from cython.cimports.gmckp.engines.one_row.dp.plan import Outlook, both, outlook_of
from cython.cimports.gmckp.numbers.wide import bit_length, i64, i128


class Horizon:
    def begin(
        self, items: cython.pointer[cython.const[Item]], first: i64, end: i64, later: Outlook
    ) -> cython.int:
        """Start on a group. `running[side]` sums the changes in priced cost at the root price.

        Those sums are unsigned and may wrap; only their differences are read, and those fit.
        """
        self.items, self.first, self.end, self.later = items, first, end, later
        for side in range(2):
            self.passed[side] = 0
            self.running[side].assign(1, 0)
        for index in range(first, end):
            side = items[index].chosen
            priced: i128 = key(self.price[0], items[index].cost, items[index].weight)
            self.running[side].push_back(self.running[side].back() + (-priced if side else priced))
        return 0

    def remaining(self, chosen: cython.bint) -> i64:
        return self.running[chosen].size() - 1 - self.passed[chosen]

    def advance(self, count: i64) -> cython.void:
        for _ in range(count):
            self.passed[self.items[self.first].chosen] += 1
            self.first += 1

    def reprice(self) -> cython.void:
        """Widen the range of prices. An older range stays valid, so this can wait."""
        outlook = both(self.later, outlook_of(self.items, self.first, self.end))
        self.price[1], self.price[2] = outlook.up, outlook.down
        for at in range(1, 3):
            self.cheapest[at][0] = self.cheapest[at][1] = NO_KEY
            for index in range(self.first, self.end):
                side = self.items[index].chosen
                priced: i128 = key(self.price[at], self.items[index].cost, self.items[index].weight)
                self.cheapest[at][side] = min(self.cheapest[at][side], -priced if side else priced)

    def fence(self, imbalance: i64, cutoff: i64, out: cython.pointer[Fence]) -> cython.bint:
        """Set the fence for states with this many items too many. False if none can recover."""
        side: cython.bint = imbalance > 0
        needed = max(imbalance, -imbalance)
        if needed > self.remaining(side):
            return False
        out.corner = point(UNBOUNDED, -UNBOUNDED)
        for at in range(3):
            out.price[at] = self.price[at]
            out.limit[at] = key(self.price[at], cutoff, self.missing)
        if needed:
            out.limit[0] -= self._least(side, needed)
            for at in range(1, 3):
                cheapest: i128 = self.cheapest[at][side]
                if cheapest < 0 and bit_length(-cheapest) + bit_length(needed) > 123:
                    out.limit[at] = NO_KEY  # one item is out of scale, and the product would wrap
                else:
                    out.limit[at] -= needed * cheapest
        elif self.remaining(False) and self.remaining(True):
            own: i128 = self._least(False, 1) + self._least(True, 1)
            out.limit[0] -= min(self.later.reduced_cost, own)
        else:
            out.limit[0] -= self.later.reduced_cost
            out.corner = point(cutoff - self.later.most.cost, self.missing - self.later.most.weight)
        self._narrow(out)
        return True

    def _narrow(self, fence: cython.pointer[Fence]) -> cython.void:
        """Clip the limits to 64 bits, if the priced costs are short enough to allow it."""
        prices: i64 = 0
        for at in range(3):
            prices |= fence.price[at].cost | fence.price[at].weight
        fence.narrow = prices >= 0 and bit_length(prices) + self.bits < 60
        if fence.narrow:
            for at in range(3):
                fence.limit[at] = max(-FAR, min(fence.limit[at], FAR))

    def _least(self, side: cython.bint, count: i64) -> i128:
        passed = self.passed[side]
        return self.running[side][passed + count] - self.running[side][passed]
