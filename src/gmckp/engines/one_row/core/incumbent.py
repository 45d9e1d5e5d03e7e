"""What the tree and the dynamic program share: the incumbent, the bounds and the clock.

All costs are relative to the base, and the selection is a list of the items that differ from it.

- `bound`: the dual bound; no selection costs less.
- `cutoff`: only a selection that costs at most this is worth finding.
- `round_cutoff`: the current round looks for selections that cost at most this.
- `core_bound`: no selection in the current core costs less.
"""

import cython
from cython.cimports.gmckp.engines.common.base import UNBOUNDED, Item
from cython.cimports.gmckp.numbers.wide import i64
from cython.cimports.libc.math import fabs

WORK_BETWEEN_POLLS = cython.declare(i64, 1_000_000)  # a unit of work is a few nanoseconds


class Incumbent:
    def __init__(self, gap: float) -> None:
        self.gap = gap
        self.cost = self.cutoff = self.round_cutoff = UNBOUNDED
        self.bound = self.core_bound = -UNBOUNDED

    def improve(self, cost: i64) -> cython.void:
        """Begin a better selection; `flip` then lists its items.

        A float sets how much of the gap to use, never the bound: that follows from the cutoff.
        `blur` covers the error of `zero`, so that no more of the gap is used than was asked for.
        """
        self.cost = cost
        self.flips.clear()
        distance = max(0, fabs(self.zero + cost) - self.blur - fabs(cost) * 1e-15)
        spare = min(self.gap * (1 - 1e-9) * distance, 2.0**60)
        self.cutoff = min(self.cutoff, cost - 1 - cython.cast(i64, spare))
        self.round_cutoff = min(self.round_cutoff, self.cutoff)

    def flip(
        self, item: cython.pointer[Item], members: cython.pointer[cython.const[i64]]
    ) -> cython.int:
        for copy in range(item.copies):
            self.flips.push_back(members[item.first + copy])
        return 0

    def met(self) -> cython.bint:
        """Whether the current core has nothing left to find."""
        return self.round_cutoff < self.core_bound

    def spend(self, work: i64) -> cython.int:
        self.work += work
        if self.work >= self.next_poll:
            self.check()
        return 0

    def check(self) -> cython.int:
        self.next_poll = max(self.next_poll, self.work + min(self.work, WORK_BETWEEN_POLLS))
        with cython.gil:
            self.poll()
        return 0
