"""The candidate ratios: each group's best swap in either direction, kept in order."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from sortedcontainers import SortedList

from gmckp.engines.exact.padded import Padded


class Swap(NamedTuple):
    """An exchange within a group, which adds `gain` in weight. It sorts by ratio, then group."""

    ratio: Fraction
    group: int
    leaving: int
    entering: int
    gain: int


def best_swap(
    padded: Padded, group: int, chosen: Sequence[int], others: Sequence[int], up: bool
) -> Swap | None:
    """The least ratio that gains weight, or the greatest positive ratio that sheds it.

    This is Newton's method, from an infinite price or from zero: take the swap of least reduced
    cost, move the price to its ratio, and repeat until none is negative. The choice must be optimal
    at some price. Each pass is linear in the group, and a few passes are enough.
    """
    cost, weight = padded.cost, padded.weight
    top, bottom = (1, 0) if up else (0, 1)
    pair = None
    while chosen and others:
        last_in, leaving = max((bottom * cost[i] - top * weight[i], i) for i in chosen)
        first_out, entering = min((bottom * cost[i] - top * weight[i], i) for i in others)
        if first_out >= last_in:
            break
        pair = leaving, entering, weight[entering] - weight[leaving]
        heavy, light = (entering, leaving) if up else (leaving, entering)
        top, bottom = cost[heavy] - cost[light], weight[heavy] - weight[light]
    return None if pair is None else Swap(Fraction(top, bottom), group, *pair)


class Candidates:
    """One direction's swaps. Replacing a group's swap takes logarithmic time."""

    def __init__(self, up: bool) -> None:
        self._end = 0 if up else -1
        self._swaps: SortedList[Swap] = SortedList()
        self._of_group: dict[int, Swap] = {}

    def replace(self, group: int, swap: Swap | None) -> None:
        if group in self._of_group:
            self._swaps.remove(self._of_group.pop(group))
        if swap is not None:
            self._of_group[group] = swap
            self._swaps.add(swap)

    def best(self) -> Swap | None:
        return self._swaps[self._end] if self._swaps else None
