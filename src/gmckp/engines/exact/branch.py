"""Won and Chung's branch and bound, depth first.

A node's relaxation ends part-way through one swap, so two integer bases stand beside its optimum,
and both are optimal at that swap's ratio. One child keeps the basis at hand and the other crosses
to its neighbour; each then fixes the heavy item as it finds it. Fixing an item at its present value
leaves a basis optimal, so the child only has to step on from there.
"""

from collections.abc import Callable
from functools import partial
from typing import Protocol

from gmckp.engines.common.limits import Watch
from gmckp.engines.exact.basis import Basis
from gmckp.engines.exact.ratios import Swap


class Goal(Protocol):
    """What the tree looks for: selections that cost at most `round_cutoff`."""

    round_cutoff: int

    def offer(self, cost: int, chosen: Callable[[], set[int]]) -> None: ...
    def met(self) -> bool: ...
    def check(self) -> None: ...


class Tree:
    def __init__(self, basis: Basis, demand: int, goal: Goal, watch: Watch) -> None:
        self.basis, self.demand, self.goal, self.watch = basis, demand, goal, watch
        self.trail: list[Callable[[], None]] = []  # how to undo each change

    def exhaust(self) -> None:
        waiting: list[tuple[int, Swap, bool]] = []  # second children
        while not self.goal.met():
            self.goal.check()
            self.watch.tally.add(nodes=1)
            if (swap := self._relax()) is not None:
                cross = 2 * abs(self.demand - self.basis.weight) > abs(swap.gain)
                waiting.append((len(self.trail), swap, not cross))  # the nearer child goes first
            elif waiting:
                length, swap, cross = waiting.pop()
                while len(self.trail) > length:
                    self.trail.pop()()
            else:
                return
            if cross:
                self._make(swap)
            self._lock(swap.group, swap.entering if swap.gain > 0 else swap.leaving)

    def _relax(self) -> Swap | None:
        """Step toward the demand. Returns the fractional swap if the node must branch."""
        basis = self.basis
        up = basis.weight < self.demand
        while True:
            missing = self.demand - basis.weight
            if not up:
                self.goal.offer(basis.cost, basis.chosen.copy)
            swap = basis.best(up)
            if swap is None or self._is_cut_off(swap):
                return None
            if swap.gain >= missing if up else swap.gain < missing:
                break
            self._make(swap)
        if up:
            cost = basis.cost + basis.padded.cost[swap.entering] - basis.padded.cost[swap.leaving]
            self.goal.offer(cost, lambda: basis.chosen ^ {swap.leaving, swap.entering})
        return None if self._is_cut_off(swap) else swap

    def _is_cut_off(self, swap: Swap) -> bool:
        """Whether the node's bound, the line through the basis at this ratio, passes the cutoff."""
        top, bottom = swap.ratio.as_integer_ratio()
        gap = self.goal.round_cutoff - self.basis.cost
        return top * (self.demand - self.basis.weight) > bottom * gap

    def _make(self, swap: Swap) -> None:
        self.basis.exchange(swap.group, swap.leaving, swap.entering)
        self.trail.append(partial(self.basis.exchange, swap.group, swap.entering, swap.leaving))
        self.watch.tally.add(0, steps_up=swap.gain > 0, steps_down=swap.gain < 0)

    def _lock(self, group: int, item: int) -> None:
        """Fix the item and its identical copies, so that children differ in how many they take."""
        basis, padded = self.basis, self.basis.padded

        def kind(other: int) -> tuple[int, int, bool]:
            return padded.cost[other], padded.weight[other], other in basis.chosen

        copies = [
            i for i in padded.groups[group] if i not in basis.locked and kind(i) == kind(item)
        ]
        basis.set_lock(group, copies, True)
        self.trail.append(partial(basis.set_lock, group, copies, False))
