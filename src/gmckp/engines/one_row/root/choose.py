"""One group's best choice at a price: its items of least priced cost, found in linear time.

The loops count and copy without branching on the data, which a processor cannot predict.
"""

import cython
from cython.cimports.gmckp.engines.common.base import (
    NO_KEY,
    UNBOUNDED,
    Form,
    Point,
    column_price,
    key,
    key_bits,
    narrow_key,
    plus,
    point,
    signed_sums,
)
from cython.cimports.gmckp.engines.one_row.root.choose import Choice, Priced
from cython.cimports.gmckp.engines.one_row.root.lanes import Marked, mark
from cython.cimports.gmckp.numbers.wide import flag, i64, i128
from cython.cimports.libc.string import memset


def choose(
    form: cython.pointer[Form],
    group: i64,
    price: Point,
    out: cython.pointer[flag],
    scratch: cython.pointer[i128],
) -> Point:
    """Mark the choice in `out` and return its sums. `scratch` holds three numbers an item."""
    low, high = form.low[group], form.high[group]
    if high <= 1:
        return _choose_one(form, group, price, out)
    count = low
    if low < high:
        marked = _mark_negative(form, group, price, out)
        if low <= marked.count <= high:
            return point(marked.cost, marked.weight)
        count = low if marked.count < low else high
    if key_bits(form, price) <= 62:
        _mark_least(form, group, count, price, out, cython.cast(cython.pointer[i64], scratch))
    else:
        _mark_least(form, group, count, price, out, scratch)
    return _sums(form, group, out)


def choose_all(
    form: cython.pointer[Form],
    groups: cython.pointer[cython.const[i64]],
    count: i64,
    price: Point,
    out: cython.pointer[Choice],
    scratch: cython.pointer[i128],
) -> Point:
    """Make the choice of each of these groups, and return the total."""
    total, marks, sums = point(0, 0), out.marks, out.sums
    own: Form = form[0]  # which no mark can be thought to overwrite
    narrow: cython.bint = key_bits(form, price) <= 62
    price = column_price(form, price)
    for index in range(count):
        group = groups[index]
        if narrow and own.high[group] == 1:
            found = _choose_narrow(cython.address(own), group, price, marks)
        else:
            found = choose(form, group, price, marks, scratch)
        sums[group] = signed_sums(cython.address(own), found.cost, found.weight)
        total = plus(total, sums[group])
    return total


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


def _choose_narrow(
    form: cython.pointer[Form], group: i64, price: Point, out: cython.pointer[flag]
) -> Point:
    """Do as `_choose_one` does in 64 bits, which is twice as fast."""
    cost, weight = form.cost, form.weight
    best: i64 = -1
    least: i64 = UNBOUNDED if form.low[group] else 0
    for item in range(form.start[group], form.start[group + 1]):
        value = narrow_key(price, cost[item], weight[item])
        best = item if value < least else best
        least = min(value, least)
        out[item] = False
    if best < 0:
        return point(0, 0)
    out[best] = True
    return point(cost[best], weight[best])


def _mark_negative(
    form: cython.pointer[Form], group: i64, price: Point, out: cython.pointer[flag]
) -> Marked:
    first = form.start[group]
    size = form.start[group + 1] - first
    cost, weight = form.cost + first, form.weight + first
    if key_bits(form, price) <= 52:
        top: cython.double = price.cost
        bottom: cython.double = price.weight
        return mark(form.avx2, cost, weight, size, top, bottom, out + first)
    count: i64 = 0
    for item in range(size):
        negative: flag = key(price, cost[item], weight[item]) < 0
        out[first + item] = negative
        count += negative
    sums = _sums(form, group, out)
    return Marked(sums.cost, sums.weight, count)


def _mark_least(
    form: cython.pointer[Form],
    group: i64,
    count: i64,
    price: Point,
    out: cython.pointer[flag],
    priced: cython.pointer[Priced],
) -> cython.void:
    first = form.start[group]
    size = form.start[group + 1] - first
    cost, weight = form.cost + first, form.weight + first
    for item in range(size):
        priced[item] = key(price, cost[item], weight[item])
    ties: i64 = count
    threshold: Priced = _select(priced, size, cython.address(ties), priced + size)
    for item in range(size):
        tied: flag = (priced[item] == threshold) & (ties > 0)
        out[first + item] = (priced[item] < threshold) | tied
        ties -= tied


def _select(
    priced: cython.pointer[Priced],
    size: i64,
    rank: cython.pointer[i64],
    scratch: cython.pointer[Priced],
) -> Priced:
    """Return the rank-th least value, and leave in `rank` how many of its ties that takes."""
    below, above = scratch, scratch + size
    random: cython.uint = size
    while True:
        random = random * 1664525 + 1013904223
        pivot: Priced = priced[cython.cast(i64, (cython.cast(i128, random) * size) >> 32)]
        less: i64 = 0
        more: i64 = 0
        for item in range(size):
            value: Priced = priced[item]
            below[less] = value
            above[more] = value
            less += value < pivot
            more += value > pivot
        if rank[0] <= less:
            priced, size = below, less
        elif rank[0] > size - more:
            rank[0] -= size - more
            priced, size = above, more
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
