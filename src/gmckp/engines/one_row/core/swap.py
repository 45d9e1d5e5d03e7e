"""A group's best swap, by Newton's method on the ratio and with no scan of all pairs.

The basis is optimal at some price. At any higher price, a swap of negative reduced cost gains
weight, at a ratio between the two prices. So start at an infinite price, take the swap of least
reduced cost, move the price to its ratio, and repeat until none is negative: that is the least
ratio. Starting at a price of zero finds the greatest ratio that sheds weight.
"""

import cython
from cython.cimports.gmckp.engines.common.base import NO_KEY, Item, Point, Swap, key, point
from cython.cimports.gmckp.numbers.wide import i64, i128


def best_swap(
    items: cython.pointer[cython.const[Item]], first: i64, end: i64, up: cython.bint
) -> Swap:
    """Find the next step, whose `change` is heavy item less light. With none, `leaving` is -1."""
    best = Swap(point(1, 0) if up else point(0, 1), -1, -1)
    while True:
        swap = best_pair(items, first, end, best.change)
        if swap.leaving < 0:
            return best
        best = swap
        if not up:
            best.change = point(-swap.change.cost, -swap.change.weight)
        if end - first == 2:
            return best


def best_pair(
    items: cython.pointer[cython.const[Item]], first: i64, end: i64, price: Point
) -> Swap:
    """Find the swap of least reduced cost at this price. If none is negative, `leaving` is -1."""
    leaving: i64 = -1
    entering: i64 = -1
    last_in: i128 = -NO_KEY
    first_out: i128 = NO_KEY
    for item in range(first, end):
        if items[item].locked:
            continue
        priced: i128 = key(price, items[item].cost, items[item].weight)
        if items[item].chosen:
            leaving = item if priced > last_in else leaving
            last_in = max(priced, last_in)
        else:
            entering = item if priced < first_out else entering
            first_out = min(priced, first_out)
    if first_out >= last_in:
        return Swap(price, -1, -1)
    out, into = items + leaving, items + entering
    return Swap(point(into.cost - out.cost, into.weight - out.weight), leaving, entering)
