"""The inner loops of the dynamic program, on lists of states.

A list is sorted heaviest first, and each state is cheaper than the one before, so none dominates
another. Most moved states fail the fence, so they meet it first, and the merge is left with long
runs of kept ones. The loops write every state and advance only past those that stay, since which
those are cannot be predicted.
"""

import cython
from cython.cimports.gmckp.engines.common.base import UNBOUNDED, Point
from cython.cimports.gmckp.engines.one_row.dp.fence import Fence, admits
from cython.cimports.gmckp.engines.one_row.dp.merge import BLOCK, Merge, Span
from cython.cimports.gmckp.engines.one_row.dp.states import State
from cython.cimports.gmckp.numbers.wide import i64


def merge_some(merge: cython.pointer[Merge], out: cython.pointer[State]) -> cython.pointer[State]:
    """Merge in one more block of the moved states, and return the end of what is written."""
    block = cython.declare(State[513])
    end = _admitted(merge, block)
    if merge.moved.first == merge.moved.end:  # one that comes after all, and never stays
        end.cost, end.weight = UNBOUNDED, -UNBOUNDED
        end += 1
    kept, kept_end, cheapest, fence = merge.kept.first, merge.kept.end, merge.cheapest, merge.fence
    for index in range(end - block):
        cost, weight = block[index].cost, block[index].weight
        while kept < kept_end and kept.weight + (kept.cost <= cost) > weight:
            out[0] = kept[0]
            out += (kept.cost < cheapest) & admits(cython.address(fence), kept.cost, kept.weight)
            cheapest = min(kept.cost, cheapest)
            kept += 1
        out[0] = block[index]
        out += cost < cheapest
        cheapest = min(cost, cheapest)
    merge.kept.first, merge.cheapest = kept, cheapest
    return out


def _admitted(merge: cython.pointer[Merge], out: cython.pointer[State]) -> cython.pointer[State]:
    """Move the next block of states, write those that the fence admits, and return their end."""
    change, bit, fence, states = merge.change, merge.bit, merge.fence, merge.moved.first
    size = min(BLOCK, merge.moved.end - states)
    for index in range(size):
        cost, weight = states[index].cost + change.cost, states[index].weight + change.weight
        out.cost, out.weight = cost, weight
        out.history.recent = states[index].history.recent | bit
        out.history.earlier = states[index].history.earlier
        out += admits(cython.address(fence), cost, weight)
    merge.moved.first += size
    return out


def within(states: Span, change: Point, fence: cython.pointer[Fence]) -> Span:
    """The states that are neither too costly nor too light for the fence, after this change."""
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
