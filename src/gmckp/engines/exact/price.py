"""The price search: the root's price and basis, found without walking to them."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from gmckp.engines.exact.padded import Padded
from gmckp.numbers.exact import Exact
from gmckp.numbers.sums import Tick, in_turn, untimed


class Root(NamedTuple):
    """An optimal basis at `price`. With `crossing`, it is short until that swap is made."""

    chosen: set[int]
    price: Fraction
    crossing: tuple[int, int] | None


def choose(padded: Padded, group: int, top: int, bottom: int, tick: Tick) -> list[int]:
    """A group's best items at the price top / bottom; on a tie, the heavier."""
    cost, weight = padded.cost, padded.weight
    runs = [
        sorted([(bottom * cost[i] - top * weight[i], -weight[i], i) for i in items])
        for items in in_turn(padded.groups[group], tick)
    ]
    while len(runs) > 1:  # two sorted runs are merged in linear time
        runs.append(sorted(runs.pop(0) + runs.pop(0)))
        tick()
    return [item for run in runs for _, _, item in run[: padded.counts[group]]]


def cheapest(padded: Padded, tick: Tick = untimed) -> list[int]:
    """Each group's cheapest items, from which the paper's algorithm starts."""
    chosen = []
    for group in range(len(padded.groups)):
        chosen += choose(padded, group, 0, 1, tick)
        tick()
    return chosen


def find_root(
    padded: Padded,
    demand: Exact,
    tick: Tick = untimed,
    bracketed: Callable[[int, list[int]], None] | None = None,
) -> Root | None:
    """The root, or None if the demand is out of reach. `bracketed` gets each bound and long choice.

    The price moves to the slope between the best short choice and the best long one so far,
    until both are optimal at it. A group with the same choice in both is decided.
    """
    decided: list[int] = []
    undecided = list(range(len(padded.groups)))

    def evaluate(top: int, bottom: int) -> tuple[dict[int, list[int]], int, int]:
        choice = {}
        for group in undecided:
            choice[group] = choose(padded, group, top, bottom, tick)
            tick()
        return choice, *padded.sums(_items(decided, choice))

    short, short_cost, short_weight = evaluate(0, 1)
    if short_weight >= demand:
        return Root(set(_items([], short)), Fraction(0), None)
    long, long_cost, long_weight = evaluate(1, 0)
    if long_weight < demand:
        return None
    while True:
        for group in undecided:
            if set(short[group]) == set(long[group]):
                decided += short.pop(group)
            tick()
        undecided = list(short)
        if bracketed is not None:
            bracketed(short_cost, _items(decided, {group: long[group] for group in undecided}))
        top, bottom = long_cost - short_cost, long_weight - short_weight
        choice, cost, weight = evaluate(top, bottom)
        if bottom * (cost - short_cost) == top * (weight - short_weight):
            break
        if weight < demand:
            short, short_cost, short_weight = choice, cost, weight
        else:
            long, long_cost, long_weight = choice, cost, weight
    chosen = set(_items(decided, short))
    swaps = (
        swap
        for group in undecided
        for swap in zip(
            _only(short[group], long[group]), _only(long[group], short[group]), strict=True
        )
    )
    for leaving, entering in swaps:  # all of them tie at this price
        short_weight += padded.weight[entering] - padded.weight[leaving]
        if short_weight >= demand:
            break
        chosen ^= {leaving, entering}
    return Root(chosen, Fraction(top, bottom), (leaving, entering))


def _items(decided: list[int], choice: dict[int, list[int]]) -> list[int]:
    return decided + [item for items in choice.values() for item in items]


def _only(items: list[int], other: list[int]) -> list[int]:
    return sorted(set(items).difference(other))
