"""How much it costs, at the root price, to change each item.

A selection's cost is the relaxation's optimum, plus the losses of the swaps that lead to it from
the base, plus the price of its spare weight. None of these is negative. So an item whose
cheapest swap loses more than the gap to the incumbent keeps its value in every better selection.

An item's grade is the bit length of that loss, in the units of `key`: the items of grade at most
k are exactly those that lose less than 2**k. One byte an item then serves every later reduction.
"""

import cython
from cython.cimports.gmckp.engines.common.base import (
    FAR,
    NO_KEY,
    Form,
    Point,
    column_price,
    key,
    key_bits,
    narrow_key,
)
from cython.cimports.gmckp.engines.one_row.root.grade import NEVER, Edge
from cython.cimports.gmckp.numbers.wide import bit_length, flag, i64, i128, leading_zeros
from cython.cimports.libc.string import memset


def edge_of(
    form: cython.pointer[Form], group: i64, price: Point, chosen: cython.pointer[cython.const[flag]]
) -> Edge:
    """The greatest key among the chosen items and the least among the rest, blanks included."""
    last_in: i128 = -NO_KEY
    first_out: i128 = NO_KEY
    count: i64 = 0
    for item in range(form.start[group], form.start[group + 1]):
        value: i128 = key(price, form.cost[item], form.weight[item])
        taken: i128 = chosen[item]  # a shift puts the other side's keys out of the running
        last_in = max(last_in, value - ((taken ^ 1) << 126))
        first_out = min(first_out, value + (taken << 126))
        count += chosen[item]
    if count < form.high[group]:
        last_in = max(last_in, 0)
    if count > form.low[group]:
        first_out = min(first_out, 0)
    return Edge(last_in, first_out)


def grade_items(
    form: cython.pointer[Form],
    price: Point,
    chosen: cython.pointer[cython.const[flag]],
    grades: cython.pointer[flag],
    up_to: cython.pointer[i64],
) -> cython.void:
    """Fill `grades`, and `up_to[k]` with the number of items of grade at most k."""
    narrow: cython.bint = key_bits(form, price) <= 59
    price = column_price(form, price)
    for group in range(form.groups):
        if narrow:
            _grade_narrow(form, group, price, chosen, grades)
        else:
            _grade_wide(form, group, price, chosen, grades)
    _count(grades + form.start[0], form.start[form.groups] - form.start[0], up_to)


def _grade_wide(
    form: cython.pointer[Form],
    group: i64,
    price: Point,
    chosen: cython.pointer[cython.const[flag]],
    grades: cython.pointer[flag],
) -> cython.void:
    partner = cython.declare(i128[2])
    edge = edge_of(form, group, price, chosen)
    partner[0], partner[1] = edge.last_in, edge.first_out
    for item in range(form.start[group], form.start[group + 1]):
        sign: i128 = -cython.cast(i64, chosen[item])
        apart: i128 = key(price, form.cost[item], form.weight[item]) - partner[chosen[item]]
        bits = bit_length((apart ^ sign) - sign)
        grades[item] = bits if bits < 125 else NEVER  # only a missing partner is this far


def _grade_narrow(
    form: cython.pointer[Form],
    group: i64,
    price: Point,
    chosen: cython.pointer[cython.const[flag]],
    grades: cython.pointer[flag],
) -> cython.void:
    """The same, and three times as fast, where keys have at most 59 bits."""
    first, end = form.start[group], form.start[group + 1]
    cost, weight = form.cost, form.weight
    last_in: i64 = -FAR
    first_out: i64 = FAR
    count: i64 = 0
    for item in range(first, end):
        value = narrow_key(price, cost[item], weight[item])
        taken: i64 = chosen[item]
        last_in = max(last_in, value - ((taken ^ 1) << 62))
        first_out = min(first_out, value + (taken << 62))
        count += taken
    partner = cython.declare(i64[2])
    partner[0] = max(last_in, 0) if count < form.high[group] else last_in
    partner[1] = min(first_out, 0) if count > form.low[group] else first_out
    for item in range(first, end):
        apart = narrow_key(price, cost[item], weight[item]) - partner[chosen[item]]
        bits = 63 - leading_zeros(2 * max(apart, -apart) + 1)
        grades[item] = bits if bits <= 60 else NEVER


def _count(
    grades: cython.pointer[cython.const[flag]], size: i64, up_to: cython.pointer[i64]
) -> cython.void:
    """Neighbours go to different tallies, so that one need not wait for the other."""
    tallies = cython.declare(i64[256])
    memset(tallies, 0, cython.sizeof(tallies))
    for item in range(size):
        tallies[2 * grades[item] + (item & 1)] += 1
    total: i64 = 0
    for grade in range(NEVER + 1):
        total += tallies[2 * grade] + tallies[2 * grade + 1]
        up_to[grade] = total
