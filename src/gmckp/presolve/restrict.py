"""A standard form with most of its items held at their values in a base selection."""

import numpy as np

from gmckp.numbers.column import Indices, Mask
from gmckp.presolve.form import Form
from gmckp.presolve.scaling import Counts


def remaining_groups(groups: Counts, base: Mask, items: Indices) -> Counts:
    """The groups of `items` (in rising order), less what the base takes outside them."""
    owner = groups.start.searchsorted(items, side="right") - 1
    first = np.flatnonzero(np.diff(owner, prepend=-1))
    kept, start = owner[first], np.append(first, len(items))
    low, high = groups.low[kept], groups.high[kept]
    if np.array_equal(low, high):
        taken = low
    else:
        taken = np.diff(base.nonzero()[0].searchsorted(groups.start))[kept]
    held = taken - np.diff(base[items].nonzero()[0].searchsorted(start))
    return Counts(start, np.maximum(low - held, 0), np.minimum(high - held, np.diff(start)))


def restrict(form: Form, base: Mask, items: Indices, sums: tuple[int, int]) -> Form:
    """The form over `items` alone. `sums` are the base's cost and weight."""
    groups = remaining_groups(Counts(form.start, form.low, form.high), base, items)
    cost, weight, inside = form.cost[items], form.weight[items], base[items]
    demand = form.demand - sums[1] + int(weight[inside].sum())
    return Form(cost, weight, *groups, demand, sums[0] - int(cost[inside].sum()))
