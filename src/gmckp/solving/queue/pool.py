"""The k best valid selections so far, and what is proved about the rest."""

import math
from collections.abc import Callable

from sortedcontainers import SortedList

from gmckp.form.standard import Cost
from gmckp.numbers.column import Mask

Judge = Callable[[Mask], int | None]  # a selection's cost, or None if it does not fit


class Pool:
    """No valid selection outside the pool has a cost, in the standard form, below `bound`."""

    def __init__(self, size: int, judge: Judge) -> None:
        self.size, self.judge = size, judge
        self.found: SortedList[tuple[int, int, Mask]] = SortedList()
        self.seen: set[bytes] = set()
        self.bound: Cost = -math.inf
        self.cutoff: Cost = math.inf  # the greatest cost still worth finding
        self.worth: Callable[[int], Cost] = lambda cost: cost - 1  # the cutoff below a cost

    def offer(self, chosen: Mask) -> None:
        name = chosen.nonzero()[0].tobytes()
        if name in self.seen:
            return
        self.seen.add(name)
        cost = self.judge(chosen)
        if cost is None:
            return
        self.found.add((cost, len(self.seen), chosen))
        del self.found[self.size :]
        if self.full():
            last = self.found[-1][0]
            self.cutoff = min(self.cutoff, self.worth(last))

    def full(self) -> bool:
        return len(self.found) == self.size

    def closed(self) -> bool:
        return bool(self.bound > self.cutoff or self.bound == math.inf)

    def raise_bound(self, bound: Cost) -> None:
        """Selections past the cutoff are no longer looked for, so the bound cannot pass them."""
        self.bound = max(self.bound, min(bound, self.cutoff + 1))

    def best_cost(self) -> Cost:
        return self.found[0][0] if self.found else math.inf
