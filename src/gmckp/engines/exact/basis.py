"""An integer basis, and the parametric steps that carry it toward a demand."""

from collections.abc import Iterable, Iterator
from fractions import Fraction

from gmckp.engines.exact.padded import Padded
from gmckp.engines.exact.ratios import Candidates, Swap, best_swap
from gmckp.numbers.exact import Exact
from gmckp.numbers.sums import Tick, untimed


class Basis:
    """A choice of items that is optimal at `price` among those that keep the locked items.

    A change marks its group stale, and only stale groups have their best swap found again.
    """

    def __init__(
        self, padded: Padded, chosen: Iterable[int], price: Fraction, tick: Tick = untimed
    ) -> None:
        self.padded, self.price, self.tick = padded, price, tick
        self.chosen = set(chosen)
        self.locked: set[int] = set()
        self.cost, self.weight = padded.sums(self.chosen)
        self._candidates = {up: Candidates(up) for up in (False, True)}
        self._stale = {up: set(range(len(padded.groups))) for up in (False, True)}

    def best(self, up: bool) -> Swap | None:
        """The next increasing or decreasing step, if there is one."""
        for group in self._stale[up]:
            self._candidates[up].replace(group, self._swap_in(group, up))
            self.tick()
        self._stale[up].clear()
        return self._candidates[up].best()

    def toward(self, demand: Exact) -> Iterator[tuple[Swap, bool]]:
        """Step toward the demand, yielding each swap and whether it is whole.

        A whole swap is made when the next is asked for. One that would pass the demand is the
        fractional swap: it comes last and is not made.
        """
        up = self.weight < demand
        while self.weight != demand and (swap := self.best(up)) is not None:
            self.price = swap.ratio
            after = self.weight + swap.gain
            whole = after <= demand if up else after >= demand
            yield swap, whole
            if not whole:
                return
            self.exchange(swap.group, swap.leaving, swap.entering)

    def exchange(self, group: int, leaving: int, entering: int) -> None:
        self.chosen.remove(leaving)
        self.chosen.add(entering)
        self.cost += self.padded.cost[entering] - self.padded.cost[leaving]
        self.weight += self.padded.weight[entering] - self.padded.weight[leaving]
        self._touch(group)

    def set_lock(self, group: int, items: Iterable[int], locked: bool) -> None:
        (self.locked.update if locked else self.locked.difference_update)(items)
        self._touch(group)

    def _touch(self, group: int) -> None:
        self._stale[False].add(group)
        self._stale[True].add(group)

    def _swap_in(self, group: int, up: bool) -> Swap | None:
        free = [item for item in self.padded.groups[group] if item not in self.locked]
        chosen = [item for item in free if item in self.chosen]
        others = [item for item in free if item not in self.chosen]
        return best_swap(self.padded, group, chosen, others, up)
