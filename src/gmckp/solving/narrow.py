"""A model with some items held: by its own rules, or because no better selection changes them."""

import math
from typing import NamedTuple

import numpy as np

from gmckp.engines.common.limits import Watch
from gmckp.engines.common.outcome import Outcome
from gmckp.engines.one_row.search import graded
from gmckp.model.linear import Rows, added
from gmckp.model.model import Model
from gmckp.model.usage import amount_sum, row_sums
from gmckp.numbers.column import Array, Indices
from gmckp.numbers.exact import Exact, exact
from gmckp.presolve.form import Cost, Form, group_order, group_sums, input_order
from gmckp.presolve.scaling import MAX_SUM


class Remainder(NamedTuple):
    """`model` is over the items `free` of a whole one. The amounts `held` have this `weight`."""

    model: Model
    free: Indices | None = None  # None where nothing is held
    held: Array | None = None
    weight: Exact = 0

    def whole(self, chosen: Array) -> Array:
        """A selection of the remainder's form, as one of the whole model in input order."""
        if self.held is None:
            return input_order(chosen, self.model.order)
        x = self.held.copy()
        x[self.free] += chosen.astype(x.dtype, copy=False)
        return x


def unforced(model: Model) -> Remainder | None:
    """What `include` and `exclude` leave, or None if they rule out the counts."""
    if not (len(model.include) or len(model.exclude)):
        return Remainder(model)
    least = np.zeros(len(model.weight), np.int64)
    most = least + 1 if model.copies is None else model.copies.copy()
    least[model.include], most[model.exclude] = 1, 0
    return remainder_of(model, least, most)


def remainder_of(model: Model, least: Indices, most: Indices) -> Remainder | None:
    """The model with each item's amount kept within these, or None if the counts forbid that."""
    spare = group_order(most - least, model.order)
    taken = group_sums(group_order(least, model.order), model.start)
    low = np.maximum(model.low - taken, 0)
    high = np.minimum(model.high - taken, group_sums(spare, model.start))
    if np.count_nonzero(low > high) or np.count_nonzero(spare < 0):
        return None
    places = spare.nonzero()[0]
    start = places.searchsorted(model.start)
    kept = np.diff(start).nonzero()[0]
    items = places if model.order is None else model.order[places]
    weight = amount_sum(model.weight, least)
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
        exact(model.constant) + amount_sum(model.objective, least),
        rows=tuple(_remaining_rows(rows, least, items) for rows in model.rows),
        far=None if model.far is None else exact(model.far) - weight,
        copies=None if model.copies is None else spare[places],
    )
    return Remainder(rest, items, least.astype(bool) if model.copies is None else least, weight)


def _remaining_rows(rows: Rows, held: Indices, items: Indices) -> Rows:
    place = np.full(len(held), -1)
    place[items] = np.arange(len(items))
    kept, used = (place[rows.columns] >= 0).nonzero()[0], row_sums(rows, held)
    low, high = rows.low.astype(object), rows.high.astype(object)
    for row in used.nonzero()[0].tolist():
        low[row], high[row] = (added(side[row], used.item(row), -1) for side in (low, high))
    return Rows(
        kept.searchsorted(rows.start), place[rows.columns[kept]], rows.values[kept], low, high
    )


def ranges_within(
    form: Form, outcome: Outcome, cutoff: Cost, watch: Watch
) -> tuple[Indices, Indices]:
    """The least and the most of each item in a selection up to the cutoff, by the root's losses."""
    most = np.ones(len(form.cost), np.int64) if form.copies is None else form.copies.copy()
    least = np.zeros_like(most)
    if cutoff < math.inf and outcome.ranges is not None:
        least, most = outcome.ranges(cutoff)
    elif cutoff < math.inf and form.copies is None:
        grades = outcome.grades() or graded(form, watch)
        least, most = grades.chosen.astype(np.int64), grades.chosen.astype(np.int64)
        free = grades.up_to(grades.needed(cutoff))
        least[free], most[free] = 0, 1
    return least, most


def narrowed(
    whole: Model, rest: Remainder, form: Form, outcome: Outcome, cutoff: Cost, watch: Watch
) -> tuple[Remainder | None, bool]:
    """What holds the other selections up to the cutoff, and whether that scales finer."""
    before = np.ones(len(form.cost), np.int64) if form.copies is None else form.copies
    least, most = ranges_within(form, outcome, cutoff, watch)
    # An item out of scale with the rest puts a selection past the cutoff, or below the bound.
    cost = form.cost.astype(np.float64)
    gain, loss = (int(min(1.001 * side.clip(0) @ before, MAX_SUM)) for side in (-cost, cost))
    cheapest, dearest = outcome.bound - form.offset - loss, cutoff - form.offset + gain
    most[((form.cost < min(cheapest, 0)) | (form.cost > max(dearest, 0)))] = 0
    fewer = 2 * np.count_nonzero(most > least) < len(before)
    finer = fewer or 2 * np.abs(cost) @ (most - least) < np.abs(cost) @ before
    ends = (rest.whole(end).astype(np.int64) for end in (least, most))
    return remainder_of(whole, *ends), bool(finer)
