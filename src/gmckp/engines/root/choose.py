"""One group's best choice at a price: its items of least key, found in linear time.

The loops count and copy without branching on the data, which a processor cannot predict.
"""

import cython
from cython.cimports.gmckp.engines.common.base import NO_KEY, UNBOUNDED, Form, Point, key, point
from cython.cimports.gmckp.numbers.wide import bit_length, flag, i64, i128
from cython.cimports.libc.string import memset


def choose(
    form: cython.pointer[Form],
    group: i64,
    price: Point,
    out: cython.pointer[flag],
    scratch: cython.pointer[i128],
) -> Point:
    """Mark the choice in `out` and return its sums. `scratch` holds three keys an item."""
    low, high = form.low[group], form.high[group]
    if high <= 1:
        return _choose_one(form, group, price, out)
    count = low
    if low < high:
        count = _mark_negative(form, group, price, out)
        if low <= count <= high:
            return _sums(form, group, out)
        count = low if count < low else high
    _mark_least(form, group, count, price, out, scratch)
    return _sums(form, group, out)


def needs_scratch(form: cython.pointer[Form], group: i64) -> cython.bint:
    free: cython.bint = (
        form.low[group] == 0 and form.high[group] == form.start[group + 1] - form.start[group]
    )
    return form.high[group] > 1 and not free


def _choose_one(
    form: cython.pointer[Form], group: i64, price: Point, out: cython.pointer[flag]
) -> Point:
    first, end = form.start[group], form.start[group + 1]
    cost, weight = form.cost, form.weight
    best: i64 = -1
    if bit_length(price.cost | price.weight) + form.bits < 62:  # the same, twice as fast
        lowest: i64 = UNBOUNDED if form.low[group] else 0
        for item in range(first, end):
            narrow: i64 = price.weight * cost[item] - price.cost * weight[item]
            best = item if narrow < lowest else best
            lowest = min(narrow, lowest)
    else:
        least: i128 = NO_KEY if form.low[group] else 0
        for item in range(first, end):
            value: i128 = key(price, cost[item], weight[item])
            best = item if value < least else best
            least = min(value, least)
    memset(out + first, 0, end - first)
    if best < 0 or form.high[group] == 0:
        return point(0, 0)
    out[best] = True
    return point(cost[best], weight[best])


def _mark_negative(
    form: cython.pointer[Form], group: i64, price: Point, out: cython.pointer[flag]
) -> i64:
    cost, weight = form.cost, form.weight
    count: i64 = 0
    for item in range(form.start[group], form.start[group + 1]):
        negative: flag = key(price, cost[item], weight[item]) < 0
        out[item] = negative
        count += negative
    return count


def _mark_least(
    form: cython.pointer[Form],
    group: i64,
    count: i64,
    price: Point,
    out: cython.pointer[flag],
    keys: cython.pointer[i128],
) -> cython.void:
    first = form.start[group]
    size = form.start[group + 1] - first
    cost, weight = form.cost + first, form.weight + first
    for item in range(size):
        keys[item] = key(price, cost[item], weight[item])
    ties: i64 = count
    threshold: i128 = _select(keys, size, cython.address(ties), keys + size)
    for item in range(size):
        tied: flag = (keys[item] == threshold) & (ties > 0)
        out[first + item] = (keys[item] < threshold) | tied
        ties -= tied


def _select(
    keys: cython.pointer[cython.const[i128]],
    size: i64,
    rank: cython.pointer[i64],
    scratch: cython.pointer[i128],
) -> i128:
    """The rank-th least key. Leaves in `rank` how many keys equal to it that takes."""
    below, above = scratch, scratch + size
    random: cython.uint = size
    while True:
        random = random * 1664525 + 1013904223
        pivot: i128 = keys[cython.cast(i64, (cython.cast(i128, random) * size) >> 32)]
        less: i64 = 0
        more: i64 = 0
        for item in range(size):
            value: i128 = keys[item]
            below[less] = value
            above[more] = value
            less += value < pivot
            more += value > pivot
        if rank[0] <= less:
            keys, size = below, less
        elif rank[0] > size - more:
            rank[0] -= size - more
            keys, size = above, more
        else:
            rank[0] -= less
            return pivot


def _sums(form: cython.pointer[Form], group: i64, out: cython.pointer[cython.const[flag]]) -> Point:
    total = point(0, 0)
    for item in range(form.start[group], form.start[group + 1]):
        mask: i64 = -cython.cast(i64, out[item])
        total.cost += form.cost[item] & mask
        total.weight += form.weight[item] & mask
    return total
