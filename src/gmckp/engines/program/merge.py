"""The inner loops of the dynamic program, on lists of states.

A list is sorted heaviest first, and each state is cheaper than the one before, so none beats
another. The loops write every state and advance only past those that they keep, since which
those are cannot be predicted.
"""

import cython
from cython.cimports.gmckp.engines.common.base import Point, point
from cython.cimports.gmckp.engines.program.fence import Fence, admits
from cython.cimports.gmckp.engines.program.merge import Merge, Span, either
from cython.cimports.gmckp.engines.program.states import State
from cython.cimports.gmckp.numbers.wide import i64


def merge_some(
    merge: cython.pointer[Merge], out: cython.pointer[State], steps: i64
) -> cython.pointer[State]:
    """Take up to `steps` states from the two lists, write those that stay, and return the end."""
    a, b = merge.kept.first, merge.moved.first
    a_end, b_end, cheapest = merge.kept.end, merge.moved.end, merge.cheapest
    change, bit, fence = merge.change, merge.bit, merge.fence
    while steps and a < a_end and b < b_end:
        cost, weight = b.cost + change.cost, b.weight + change.weight
        moved: i64 = weight + (cost < a.cost) > a.weight  # heavier, or as heavy and cheaper
        source = either(moved, b, a)
        cost = source.cost + (change.cost & -moved)
        weight = max(weight, a.weight)
        out.cost, out.weight, out.history = cost, weight, source.history
        out.history.recent |= bit & -moved
        out += (cost < cheapest) & admits(cython.address(fence), cost, weight)
        cheapest = min(cost, cheapest)
        a, b, steps = a + 1 - moved, b + moved, steps - 1
    merge.kept.first, merge.moved.first, merge.cheapest = a, b, cheapest
    if a == a_end:
        return _rest(merge, cython.address(merge.moved), change, bit, out, steps)
    return _rest(merge, cython.address(merge.kept), point(0, 0), 0, out, steps)


def _rest(
    merge: cython.pointer[Merge],
    states: cython.pointer[Span],
    change: Point,
    bit: cython.uint,
    out: cython.pointer[State],
    steps: i64,
) -> cython.pointer[State]:
    """Carry on with the one list that is left."""
    state, cheapest, fence = states.first, merge.cheapest, merge.fence
    for _ in range(min(steps, states.end - state)):
        cost, weight = state.cost + change.cost, state.weight + change.weight
        out.cost, out.weight, out.history = cost, weight, state.history
        out.history.recent |= bit
        out += (cost < cheapest) & admits(cython.address(fence), cost, weight)
        cheapest = min(cost, cheapest)
        state += 1
    states.first, merge.cheapest = state, cheapest
    return out


def within(states: Span, change: Point, fence: cython.pointer[Fence]) -> Span:
    """Those that are neither too costly nor too light for the fence, after this change."""
    while states.first < states.end and states.first.cost + change.cost > fence.corner.cost:
        states.first += 1
    while states.first < states.end and states.end[-1].weight + change.weight < fence.corner.weight:
        states.end -= 1
    return states


def cheapest_reaching(states: Span, weight: i64) -> cython.pointer[State]:
    """The cheapest state of at least this weight, or NULL."""
    found, size = states.first, states.end - states.first
    if size == 0 or found.weight < weight:
        return cython.NULL
    while size > 1:
        half = size >> 1
        found += half if found[half].weight >= weight else 0
        size -= half
    return found
