"""The k best valid selections so far, and what is proved about the rest."""

import math
from collections.abc import Callable

from sortedcontainers import SortedList

from ..column import Mask
from ..exact import Exact
from ..watch import Cost

Judge = Callable[[Mask], Exact | None]  # a selection's exact cost, or None if it does not fit
MOST_DOUBTS = 24


class Blurred(Exception):  # noqa: N818 (it is a signal, not an error)
    """Rounding has blurred too many selections for them to be told apart one at a time."""


class Pool:
    """No valid selection outside the pool has a cost, in the standard form, below `bound`.

    That cost is within `error` of the exact one, and a difference within `tolerance` is none.
    """

    def __init__(self, size: int, judge: Judge, error: int = 0, tolerance: int = 0) -> None:
        self.size, self.judge, self.error, self.tolerance = size, judge, error, tolerance
        self.found: SortedList[tuple[Exact, int, Mask]] = SortedList()
        self.seen: set[bytes] = set()
        self.doubts = 0
        self.bound: Cost = -math.inf
        self.cutoff: Cost = math.inf  # the greatest cost still worth finding
        self.spare: Callable[[Exact], int] = lambda _: 0  # the gap allowed below a cost

    def offer(self, chosen: Mask) -> None:
        name = chosen.nonzero()[0].tobytes()
        if name in self.seen:
            return
        self.seen.add(name)
        cost = self.judge(chosen)
        if cost is None or (self.full() and self._too_near(cost)):
            self.doubts += 1
            if self.doubts > MOST_DOUBTS:
                raise Blurred
        if cost is None:
            return
        self.found.add((cost, len(self.seen), chosen))
        del self.found[self.size :]
        if self.full():
            last = self.found[-1][0]
            worth = math.ceil(last) + self.error - max(self.tolerance, self.spare(last)) - 1
            self.cutoff = min(self.cutoff, worth)

    def _too_near(self, cost: Exact) -> bool:
        blur = 2 * self.error
        return blur > self.tolerance and bool(-blur <= cost - self.found[-1][0] <= blur)

    def full(self) -> bool:
        return len(self.found) == self.size

    def closed(self) -> bool:
        return bool(self.bound > self.cutoff or self.bound == math.inf)

    def raise_bound(self, bound: Cost) -> None:
        """Selections past the cutoff are no longer looked for, so the bound cannot pass them."""
        self.bound = max(self.bound, min(bound, self.cutoff + 1))

    def best_cost(self) -> Cost:
        return math.ceil(self.found[0][0]) if self.found else math.inf

    def proves(self, cost: Exact) -> bool:
        return bool(cost + self.error - self.tolerance <= self.bound)
