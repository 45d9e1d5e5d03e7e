"""A model with some items held: by its own rules, or because no better selection changes them."""

import math
from typing import NamedTuple

import numpy as np

from gmckp.engines.common.outcome import Outcome
from gmckp.engines.common.watch import Watch
from gmckp.engines.search import graded
from gmckp.form.scaling import MAX_SUM
from gmckp.form.standard import Cost, Form, group_order, input_order
from gmckp.model.model import Model
from gmckp.numbers.column import Indices, Mask
from gmckp.numbers.exact import Exact, exact
from gmckp.numbers.sums import exact_sum


class Remainder(NamedTuple):
    """`model` is over the items `free` of a whole one. The items `held` have this `weight`."""

    model: Model
    free: Indices | None = None  # None where nothing is held
    held: Mask | None = None
    weight: Exact = 0

    def whole(self, chosen: Mask) -> Mask:
        """A selection of the remainder's form, as one of the whole model in input order."""
        if self.held is None:
            return input_order(chosen, self.model.order)
        x = self.held.copy()
        x[self.free] = chosen
        return x


def unforced(model: Model) -> Remainder | None:
    """What `include` and `exclude` leave, or None if they rule out the counts."""
    if not (len(model.include) or len(model.exclude)):
        return Remainder(model)
    held, free = np.zeros(len(model.weight), bool), np.ones(len(model.weight), bool)
    held[model.include], free[model.include], free[model.exclude] = True, False, False
    return remainder_of(model, held, free)


def remainder_of(model: Model, held: Mask, free: Mask) -> Remainder | None:
    places = group_order(free, model.order).nonzero()[0]
    start = places.searchsorted(model.start)
    taken = np.diff(group_order(held, model.order).nonzero()[0].searchsorted(model.start))
    sizes = np.diff(start)
    low, high = np.maximum(model.low - taken, 0), np.minimum(model.high - taken, sizes)
    if np.count_nonzero(low > high):
        return None
    kept = sizes.nonzero()[0]
    items = places if model.order is None else model.order[places]
    weight = exact_sum(model.weight[held])
    rest = Model(
        model.objective[items],
        model.weight[items],
        exact(model.rhs) - weight,
        model.sense,
        model.direction,
        None,
        np.append(start[kept], len(items)),
        low[kept],
        high[kept],
        exact(model.constant) + exact_sum(model.objective[held]),
        None if model.side is None else model.side.held(held, items),
    )
    return Remainder(rest, items, held, weight)


def narrowed(
    whole: Model, rest: Remainder, form: Form, outcome: Outcome, cutoff: Cost, watch: Watch
) -> tuple[Remainder | None, bool]:
    """What holds the other selections up to the cutoff, and whether that scales finer."""
    if cutoff == math.inf:
        base, free = np.zeros(len(form.cost), bool), np.ones(len(form.cost), bool)
    else:
        grades = outcome.grades() or graded(form, watch)
        base, free = grades.chosen, grades.grades <= min(grades.needed(cutoff), grades.never - 1)
    # An item out of scale with the rest puts a selection past the cutoff, or below the bound.
    cost = form.cost.astype(np.float64)
    gain, loss = (int(min(1.001 * side.clip(0).sum(), MAX_SUM)) for side in (-cost, cost))
    least, most = outcome.bound - form.offset - loss, cutoff - form.offset + gain
    usable = (form.cost >= least) & (form.cost <= most)
    free &= usable
    finer = 2 * free.sum() < len(free) or 2 * np.abs(cost[free]).sum() < np.abs(cost).sum()
    held = rest.whole(base & usable & ~free)
    return remainder_of(whole, held, rest.whole(free) ^ rest.whole(np.zeros_like(free))), bool(
        finer
    )
