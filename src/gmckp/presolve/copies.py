"""Copies spelled out as items, for the one-row engine. This keeps an optimum, for any demand."""

import numpy as np

from gmckp.numbers.column import Array
from gmckp.presolve.form import Form
from gmckp.presolve.stack import Presolved

MOST_ITEMS = 100_000  # spelled out; or GROWTH times as many as there were, if that is more
GROWTH = 64


def spelled_out(form: Form) -> Presolved | None:
    """Each copy is an item; or None if there would be too many.

    Where the count cannot bind, bundles of 1, 2, 4 and so on make up any number of copies.
    """
    assert form.copies is not None
    items, widths = len(form.cost), np.diff(form.start)
    copies = np.minimum(form.copies, form.high.repeat(widths))
    free = form.free_groups()
    bundled = free.repeat(widths)
    pieces = np.where(bundled, np.frexp(copies)[1], copies)
    if pieces.sum(dtype=np.float64) > max(MOST_ITEMS, GROWTH * items):
        return None
    firsts = np.append(0, pieces.cumsum())
    owners = np.arange(items).repeat(pieces)
    power = 1 << np.where(bundled[owners], np.arange(len(owners)) - firsts[owners], 0)
    sizes = np.where(bundled[owners], np.minimum(power, copies[owners] - power + 1), 1)
    start = firsts[form.start]
    high = np.where(free, np.diff(start), form.high)
    cost, weight = form.cost[owners] * sizes, form.weight[owners] * sizes
    spelled = Form(cost, weight, start, form.low, high, form.demand, form.offset)

    def back(chosen: Array) -> Array:
        amounts = np.zeros(items, np.int64)
        np.add.at(amounts, owners[chosen], sizes[chosen])
        return amounts

    return Presolved(spelled, (back,))
