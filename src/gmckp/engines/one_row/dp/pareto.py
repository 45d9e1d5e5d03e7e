"""Every efficient (weight, cost) of a standard form, by one dynamic program over all its items."""

import heapq
from collections.abc import Callable
from functools import partial
from itertools import pairwise

import numpy as np

from gmckp.numbers.column import Array
from gmckp.numbers.sums import Tick
from gmckp.presolve.form import Form

Curve = tuple[Array, Array]  # weights and costs, both falling


def efficient(form: Form, check: Callable[[int], None]) -> Curve:
    """The points that meet the demand. `check` gets the number of states, and may raise."""
    groups, reach = [], []
    spans = pairwise(form.start.tolist())
    for (first, end), low, high in zip(spans, form.low.tolist(), form.high.tolist(), strict=True):
        items = _undominated(form, first, end, high, partial(check, 0))
        groups.append((items, low, high))
        reach.append(sum(w for rank, (w, _) in enumerate(items[:high]) if rank < low or w > 0))
    needed = form.demand - sum(reach)
    curve = np.zeros(1, form.weight.dtype), np.zeros(1, form.cost.dtype)
    for (items, low, high), gain in zip(groups, reach, strict=True):
        needed += gain
        weight, cost = _add_group(curve, items, low, high, check)
        curve = weight[weight >= needed], cost[weight >= needed]
    return curve if groups or form.demand <= 0 else (curve[0][:0], curve[1][:0])


def _undominated(form: Form, first: int, end: int, high: int, tick: Tick) -> list[tuple[int, int]]:
    """A group's (weight, cost) pairs, heaviest first, less those that `high` others dominate."""
    kept = []
    cheapest: list[int] = []  # a heap of the `high` least costs so far, negated
    weights, costs = form.weight[first:end], form.cost[first:end]
    order = np.lexsort((costs, -weights))
    for weight, cost in zip(weights[order].tolist(), costs[order].tolist(), strict=True):
        tick()
        if len(cheapest) < high:
            heapq.heappush(cheapest, -cost)
        elif cheapest and cost < -cheapest[0]:
            heapq.heapreplace(cheapest, -cost)
        else:
            continue
        kept.append((weight, cost))
    return kept


def _add_group(
    curve: Curve, items: list[tuple[int, int]], low: int, high: int, check: Callable[[int], None]
) -> Curve:
    """Add a group to the curve, keeping one curve for each count unless any count will do."""
    counted = low > 0 or high < len(items)
    curves = {0: curve}
    for done, (weight, cost) in enumerate(items, 1):
        for count in sorted(curves, reverse=True):
            check(sum(len(weights) for weights, _ in curves.values()) + 4 * len(curves[count][0]))
            if count < high:
                moved = curves[count][0] + weight, curves[count][1] + cost
                goal = count + counted
                curves[goal] = _merged(curves[goal], moved) if goal in curves else moved
        curves.pop(low - (len(items) - done) - 1, None)  # it can no longer reach the low end
    _, curve = curves.popitem()
    for other in curves.values():
        curve = _merged(curve, other)
    return curve


def _merged(one: Curve, other: Curve) -> Curve:
    weight, cost = np.concatenate((one[0], other[0])), np.concatenate((one[1], other[1]))
    order = (-weight).argsort(kind="stable")  # two sorted runs: linear time
    weight, cost = weight[order], cost[order]
    keep = np.ones(len(cost), bool)
    keep[1:] = cost[1:] < np.minimum.accumulate(cost[:-1])
    weight, cost = weight[keep], cost[keep]
    keep = np.ones(len(cost), bool)
    keep[:-1] = weight[:-1] != weight[1:]
    return weight[keep], cost[keep]
