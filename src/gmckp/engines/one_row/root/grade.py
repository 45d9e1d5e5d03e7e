"""Each item's reduced cost at the root price, kept in one byte as its grade.

A selection's cost is the relaxation's optimum, plus the reduced costs of the swaps that lead to it
from the base, plus the price of its spare weight. None of these is negative. An item's reduced cost
is that of its cheapest swap. If it passes the gap to the incumbent, the item can be fixed.

The grade is the bit length of the reduced cost, times the price's denominator: the items of grade
at most k are exactly those below 2**k. It serves for all later fixing.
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
from cython.cimports.gmckp.engines.one_row.root.grade import NEVER, DualRange
from cython.cimports.gmckp.numbers.wide import bit_length, flag, i64, i128, leading_zeros
from cython.cimports.libc.string import memset


def dual_range(
    form: cython.pointer[Form], group: i64, price: Point, chosen: cython.pointer[cython.const[flag]]
) -> DualRange:
    """Find the greatest priced cost chosen and the least not chosen, blanks included."""
    last_in: i128 = -NO_KEY
    first_out: i128 = NO_KEY
    count: i64 = 0
    for item in range(form.start[group], form.start[group + 1]):
        priced: i128 = key(price, form.cost[item], form.weight[item])
        taken: i128 = chosen[item]  # a shift puts the other side out of the running
        last_in = max(last_in, priced - ((taken ^ 1) << 126))
        first_out = min(first_out, priced + (taken << 126))
        count += chosen[item]
    if count < form.high[group]:
        last_in = max(last_in, 0)
    if count > form.low[group]:
        first_out = min(first_out, 0)
    return DualRange(last_in, first_out)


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
    duals = dual_range(form, group, price, chosen)
    partner[0], partner[1] = duals.last_in, duals.first_out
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
    """Do as `_grade_wide` does, three times as fast, where priced costs have at most 59 bits."""
    first, end = form.start[group], form.start[group + 1]
    cost, weight = form.cost, form.weight
    last_in: i64 = -FAR
    first_out: i64 = FAR
    count: i64 = 0
    for item in range(first, end):
        priced = narrow_key(price, cost[item], weight[item])
        taken: i64 = chosen[item]
        last_in = max(last_in, priced - ((taken ^ 1) << 62))
        first_out = min(first_out, priced + (taken << 62))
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
    """Count the items up to each grade. Neighbours use different bins, so that neither waits."""
    bins = cython.declare(i64[256])
    memset(bins, 0, cython.sizeof(bins))
    for item in range(size):
        bins[2 * grades[item] + (item & 1)] += 1
    total: i64 = 0
    for grade in range(NEVER + 1):
        total += bins[2 * grade] + bins[2 * grade + 1]
        up_to[grade] = total
