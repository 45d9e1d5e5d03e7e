"""Items with copies as items of 0 or 1, for the engines of one row."""

from typing import NamedTuple

import numpy as np

from gmckp.form.standard import Form, group_sums
from gmckp.numbers.column import Indices, Mask

MOST_ITEMS = 100_000  # or GROWTH times as many as there were, if that is more
GROWTH = 64


class Spelled(NamedTuple):
    """Each item of `form` stands for `sizes` copies of the item `owners` among `items`."""

    form: Form
    owners: Indices
    sizes: Indices
    items: int

    def amounts(self, chosen: Mask) -> Indices:
        amounts = np.zeros(self.items, np.int64)
        np.add.at(amounts, self.owners[chosen], self.sizes[chosen])
        return amounts


def spelled_out(form: Form) -> Spelled | None:
    """Each copy is an item; or None if there would be too many.

    Where the count cannot bind, bundles of 1, 2, 4 and so on make up any number of copies.
    """
    assert form.copies is not None
    items, widths = len(form.cost), np.diff(form.start)
    copies = np.minimum(form.copies, form.high.repeat(widths))
    free = (form.low == 0) & (form.high >= group_sums(form.copies, form.start))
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
    return Spelled(spelled, owners, sizes, items)
