"""The order in which the dynamic program takes the core.

Groups take turns, by least increasing and by greatest decreasing ratio. Within a group, items go by
their distance from the group dual, so its first two are the ends of its cheapest swap. Floats only
choose the order; the outlooks that prune are exact for any order.
"""

import cython
from cython.cimports.gmckp.engines.common.base import FAR, NO_KEY, Item, Point, cheaper, key, point
from cython.cimports.gmckp.engines.one_row.core.core import Core
from cython.cimports.gmckp.engines.one_row.core.swap import DOWN, UP, best_swap
from cython.cimports.gmckp.engines.one_row.dp.plan import Outlook
from cython.cimports.gmckp.numbers.wide import bit_length, i64, i128
from cython.cimports.libcpp.algorithm import sort
from cython.cimports.libcpp.pair import pair

TICKETS = cython.declare(i64, 1 << 40)


class Plan:
    def make(self, core: Core, backward: cython.bint) -> cython.int:
        groups = core.groups()
        price = cython.cast(cython.double, core.price.cost) / core.price.weight
        self.own.resize(groups)
        self.rising.clear()
        self.falling.clear()
        for group in range(groups):
            own = outlook_of(core.items.data(), core.start[group], core.start[group + 1])
            self.own[group] = own
            above = own.up.cost / (own.up.weight + 1e-100) - price
            below = price - cython.cast(cython.double, own.down.cost) / own.down.weight
            if core.scrambled:
                self.rising.push_back(pair[cython.double, i64](_scramble(group), group))
            elif above < below or own.down.cost == 0:
                self.rising.push_back(pair[cython.double, i64](above, group))
            else:
                self.falling.push_back(pair[cython.double, i64](below, group))
        sort(self.rising.begin(), self.rising.end())
        sort(self.falling.begin(), self.falling.end())
        self.items.clear()
        self.outlook.clear()
        self.start.assign(1, 0)
        turns: i64 = 2 * max(self.rising.size(), self.falling.size())
        for step in range(turns):
            turn = turns - 1 - step if backward else step
            side = cython.address(self.falling) if turn % 2 else cython.address(self.rising)
            if turn // 2 < cython.cast(i64, side.size()):
                self._append(core, side[0][turn // 2].second)
        self.outlook.push_back(outlook_of(self.items.data(), 0, 0))
        for group in range(groups - 1, -1, -1):
            self.outlook[group] = both(self.outlook[group], self.outlook[group + 1])
        reach: i128 = 0
        for item in self.items:
            reach += max(item.cost, -item.cost, item.weight, -item.weight)
        self.bits = bit_length(reach)
        return 0

    def _append(self, core: Core, group: i64) -> cython.int:
        self.taken.clear()
        self.left.clear()
        for index in range(core.start[group], core.start[group + 1]):
            priced: i128 = key(core.price, core.items[index].cost, core.items[index].weight)
            # Ties go in a scrambled order: neighbours by weight would make only small swaps.
            ticket: i64 = _scramble(index) * TICKETS + index
            if core.items[index].chosen:
                self.taken.push_back(pair[i128, i64](-priced, ticket))
            else:
                self.left.push_back(pair[i128, i64](priced, ticket))
        sort(self.taken.begin(), self.taken.end())
        sort(self.left.begin(), self.left.end())
        last_in: i128 = self.taken[0].first
        first_out: i128 = self.left[0].first
        drops: cython.size_t = 0
        adds: cython.size_t = 0
        while drops < self.taken.size() or adds < self.left.size():
            drop_next: cython.bint = adds == self.left.size()
            if not drop_next and drops < self.taken.size():
                drop: i128 = self.taken[drops].first - last_in
                add: i128 = self.left[adds].first - first_out
                drop_next = drop < add or (drop == add and drops <= adds)
            ticket = self.taken[drops].second if drop_next else self.left[adds].second
            self.items.push_back(core.items[ticket & (TICKETS - 1)])
            drops += drop_next
            adds += not drop_next
        self.start.push_back(self.items.size())
        self.own[group].reduced_cost = first_out + last_in
        self.own[group].most = _most(core.items.data(), core.start[group], core.start[group + 1])
        self.outlook.push_back(self.own[group])
        return 0


def outlook_of(items: cython.pointer[cython.const[Item]], first: i64, end: i64) -> Outlook:
    """The best ratios among some items of one group. The rest is left for the caller to set."""
    up, down = best_swap(items, first, end, UP), best_swap(items, first, end, DOWN)
    return Outlook(up.change, down.change, NO_KEY, point(0, 0))


def _scramble(index: i64) -> i64:
    return (index * 40503) & 0xFFFF


def _most(items: cython.pointer[cython.const[Item]], first: i64, end: i64) -> Point:
    """A group's most extreme swaps, times the number of swaps that it can make."""
    leaving, entering = point(-FAR, FAR), point(FAR, -FAR)
    taken: i64 = 0
    for index in range(first, end):
        item = items[index]
        if item.chosen:
            leaving = point(max(leaving.cost, item.cost), min(leaving.weight, item.weight))
        else:
            entering = point(min(entering.cost, item.cost), max(entering.weight, item.weight))
        taken += item.chosen
    swaps: i128 = min(taken, end - first - taken)
    saved: i64 = min(swaps * max(0, leaving.cost - entering.cost), FAR)
    gained: i64 = min(swaps * max(0, entering.weight - leaving.weight), FAR)
    return point(-saved, gained)


def both(a: Outlook, b: Outlook) -> Outlook:
    if cheaper(b.up, a.up):
        a.up = b.up
    if cheaper(a.down, b.down):
        a.down = b.down
    a.reduced_cost = min(a.reduced_cost, b.reduced_cost)
    a.most = point(max(a.most.cost + b.most.cost, -FAR), min(a.most.weight + b.most.weight, FAR))
    return a
