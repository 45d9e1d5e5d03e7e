"""The inner loops of the dynamic program, on lists of states.

A list is sorted heaviest first, and each state is cheaper than the one before, so none beats
another. The loops write every state and advance only past those that they keep, since which
those are cannot be predicted.
"""

import cython
from cython.cimports.gmckp.engines.common.base import Point, key, point
from cython.cimports.gmckp.engines.program.fence import Fence
from cython.cimports.gmckp.engines.program.merge import Merge, Span
from cython.cimports.gmckp.engines.program.states import State
from cython.cimports.gmckp.numbers.wide import i64, i128


def merge_some(merge: cython.pointer[Merge], out: cython.pointer[State], steps: i64) -> Span:
    """Take up to `steps` states from the two lists, and return those that nothing beats."""
    a, b, first = merge.kept.first, merge.moved.first, out
    a_end, b_end, cheapest = merge.kept.end, merge.moved.end, merge.cheapest
    change, bit = merge.change, merge.bit
    while steps and a < a_end and b < b_end:
        cost, weight = b.cost + change.cost, b.weight + change.weight
        if weight + (cost < a.cost) > a.weight:  # heavier, or as heavy and cheaper
            out.cost, out.weight, out.history = cost, weight, b.history
            out.history.recent |= bit
            b += 1
        else:
            out[0], cost = a[0], a.cost
            a += 1
        out += cost < cheapest
        cheapest = min(cost, cheapest)
        steps -= 1
    merge.kept.first, merge.moved.first, merge.cheapest = a, b, cheapest
    if a == a_end:
        return Span(first, _rest(merge, cython.address(merge.moved), change, bit, out, steps))
    return Span(first, _rest(merge, cython.address(merge.kept), point(0, 0), 0, out, steps))


def _rest(
    merge: cython.pointer[Merge],
    states: cython.pointer[Span],
    change: Point,
    bit: cython.uint,
    out: cython.pointer[State],
    steps: i64,
) -> cython.pointer[State]:
    """Carry on with the one list that is left."""
    state, cheapest = states.first, merge.cheapest
    for _ in range(min(steps, states.end - state)):
        out[0] = state[0]
        cost = state.cost + change.cost
        out.cost = cost
        out.weight += change.weight
        out.history.recent |= bit
        out += cost < cheapest
        cheapest = min(cost, cheapest)
        state += 1
    states.first, merge.cheapest = state, cheapest
    return out


def keep_inside(states: Span, fence: Fence) -> cython.pointer[State]:
    """Close up the states that the fence admits, and return their end."""
    out: cython.pointer[State] = states.first
    for index in range(states.end - states.first):
        state = states.first[index]
        out[0] = state
        room: i128 = fence.limit[0] - key(fence.price[0], state.cost, state.weight)
        room |= fence.limit[1] - key(fence.price[1], state.cost, state.weight)
        room |= fence.limit[2] - key(fence.price[2], state.cost, state.weight)
        out += room >= 0
    return out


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
