"""An integer basis of the core, with an undo trail and each direction's best swap.

Each direction has a tournament tree over the groups' best swaps. A change only marks its group
stale; the swap is found again when that direction is next asked for.
"""

import cython
from cython.cimports.gmckp.engines.common.base import Swap, cheaper, point
from cython.cimports.gmckp.engines.one_row.core.core import Core
from cython.cimports.gmckp.engines.one_row.core.swap import best_swap
from cython.cimports.gmckp.engines.one_row.tree.basis import Change
from cython.cimports.gmckp.numbers.wide import i64


class Basis:
    def reset(self, core: Core) -> cython.int:
        """Stand at the base of a core that has at least one group."""
        self.items = core.items
        self.start, self.groups = core.start.data(), core.groups()
        self.sums = point(0, 0)
        self.trail.clear()
        self.swaps.resize(2 * self.groups)
        self.winners.resize(4 * self.groups)
        self.stale.assign(2 * self.groups, 0)
        for up in range(2):
            self.stale_groups[up].clear()
            for group in range(self.groups):
                swap = best_swap(self.items.data(), self.start[group], self.start[group + 1], up)
                self.swaps[2 * group + up] = swap
                self.winners[2 * (self.groups + group) + up] = group
            for match in range(self.groups - 1, 0, -1):
                self._play(match, up)
        return 0

    def best_group(self, up: cython.bint) -> i64:
        """The group with the least increasing ratio, or the greatest decreasing one."""
        for group in self.stale_groups[up]:
            first, end = self.start[group], self.start[group + 1]
            self.swaps[2 * group + up] = best_swap(self.items.data(), first, end, up)
            self.stale[2 * group + up] = False
            self.work += end - first + 8
            match = (self.groups + group) >> 1
            while match:
                self._play(match, up)
                match >>= 1
        self.stale_groups[up].clear()
        return self.winners[2 + up]

    def swap_of(self, group: i64, up: cython.bint) -> Swap:
        return self.swaps[2 * group + up]

    def make(self, group: i64, leaving: i64, entering: i64) -> cython.int:
        self._exchange(leaving, entering)
        self.trail.push_back(Change(group, leaving, entering))
        return self._touch(group)

    def lock(self, group: i64, item: i64) -> cython.int:
        """Fix the item at its value, with its identical copies that have the same value.

        The two children of a node then differ in how many copies they take, not in which.
        """
        model = self.items[item]
        for other in range(self.start[group], self.start[group + 1]):
            copy = self.items.data() + other
            same: cython.bint = copy.weight == model.weight and copy.cost == model.cost
            if same and copy.chosen == model.chosen and not copy.locked:
                copy.locked = True
                self.trail.push_back(Change(group, other, -1))
        return self._touch(group)

    def undo(self, length: cython.size_t) -> cython.int:
        while self.trail.size() > length:
            change = self.trail.back()
            self.trail.pop_back()
            if change.entering < 0:
                self.items[change.leaving].locked = False
            else:
                self._exchange(change.entering, change.leaving)
            self._touch(change.group)
        return 0

    def _exchange(self, leaving: i64, entering: i64) -> cython.void:
        self.items[leaving].chosen, self.items[entering].chosen = False, True
        self.sums.cost += self.items[entering].cost - self.items[leaving].cost
        self.sums.weight += self.items[entering].weight - self.items[leaving].weight

    def _touch(self, group: i64) -> cython.int:
        for up in range(2):
            if not self.stale[2 * group + up]:
                self.stale[2 * group + up] = True
                self.stale_groups[up].push_back(group)
        return 0

    def _play(self, match: i64, up: cython.bint) -> cython.void:
        left, right = self.winners[4 * match + up], self.winners[4 * match + 2 + up]
        less = cheaper(self.swaps[2 * left + up].change, self.swaps[2 * right + up].change)
        self.winners[2 * match + up] = left if less == up else right
