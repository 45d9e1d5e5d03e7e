"""How much it costs, at the root price, to change each item.

A selection's cost is the relaxation's optimum, plus the losses of the swaps that lead to it from
the base, plus the price of its spare weight. None of these is negative. So an item whose
cheapest swap loses more than the gap to the incumbent keeps its value in every better selection.

An item's grade is the bit length of that loss, in the units of `key`: the items of grade at most
k are exactly those that lose less than 2**k. One byte an item then serves every later reduction.
"""

import cython
from cython.cimports.gmckp.engines.common.base import NO_KEY, Form, Point, key
from cython.cimports.gmckp.engines.root.grade import NEVER, Edge
from cython.cimports.gmckp.numbers.wide import bit_length, flag, i64, i128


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
    cost, weight = form.cost, form.weight
    partner = cython.declare(i128[2])
    for grade in range(NEVER + 1):
        up_to[grade] = 0
    for group in range(form.groups):
        edge = edge_of(form, group, price, chosen)
        partner[0], partner[1] = edge.last_in, edge.first_out
        for item in range(form.start[group], form.start[group + 1]):
            sign: i128 = -cython.cast(i64, chosen[item])
            apart: i128 = key(price, cost[item], weight[item]) - partner[chosen[item]]
            bits = bit_length((apart ^ sign) - sign)
            grades[item] = bits if bits < 125 else NEVER  # only a missing partner is this far
            up_to[grades[item]] += 1
    for grade in range(NEVER):
        up_to[grade + 1] += up_to[grade]
