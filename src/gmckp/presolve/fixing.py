"""Columns that their bounds fix leave the model, and the rest is scaled to a form."""

from functools import partial

import numpy as np

from gmckp.model.knapsack import Groups
from gmckp.model.model import Model
from gmckp.numbers.column import Array, Indices
from gmckp.numbers.exact import Exact, exact
from gmckp.numbers.sparse import Rows
from gmckp.numbers.sums import Tick, amount_sum, untimed
from gmckp.presolve.form import group_order, group_sums, input_order
from gmckp.presolve.stack import Presolved
from gmckp.presolve.standardize import MANY_BLOCKS, standardize


def presolve(
    model: Model,
    *,
    rounding: bool,
    relaxed: bool = False,
    within: tuple[Indices, Indices] | None = None,
    tick: Tick = untimed,
) -> Presolved | None:
    """The form of a model, or None if its bounds rule out its counts. It keeps every selection.

    `within` gives the least and the most of each column, in place of the model's own bounds.
    `rounding` and `relaxed` are as for `standardize`.
    """
    scaled = partial(standardize, rounding=rounding, relaxed=relaxed, tick=tick)
    if within is None and not any(rule.sets_bounds for rule in model.rules):
        order = model.groups.order
        steps = () if order is None else (partial(input_order, order=order),)
        return Presolved(scaled(model), steps, exact(model.constant))
    least, most = model.bounds() if within is None else within
    if (left := _free_columns(model.groups, least, most)) is None:
        return None
    columns, groups = left
    place = np.full(model.size, -1)
    place[columns] = np.arange(len(columns))
    sums = model.only([at for at, rule in enumerate(model.rules) if not rule.sets_bounds])
    rows: list[Rows] = []
    weight: Exact = 0
    for block, rule in zip(sums.rows, sums.rules, strict=True):
        if len(sums.rows) > MANY_BLOCKS and not rule.is_weight:  # they are often mostly zeros
            block = block.keeping(block.values != 0)
        used = block.sums(least)
        if rule.is_weight:
            weight, entries = used.item(), np.array([0, len(columns)])
            block = Rows(entries, np.arange(len(columns)), block.values[columns], *block[3:5])
        rows.append((block if rule.is_weight else block.renumbered(place)).shifted(-used))
    copies = None if model.copies is None else (most - least)[columns]
    rest = sums._replace(
        objective=model.objective[columns], groups=groups, rows=tuple(rows), copies=copies
    )
    constant = exact(model.constant) + amount_sum(model.objective, least)
    fixed = least.astype(bool) if model.copies is None else least
    return Presolved(scaled(rest), (partial(_with_fixed, fixed, columns),), constant, weight)


def _free_columns(groups: Groups, least: Indices, most: Indices) -> tuple[Indices, Groups] | None:
    """The columns that can move, in group order, and what is left of the counts for them."""
    spare = group_order(most - least, groups.order)
    taken = group_sums(group_order(least, groups.order), groups.start)
    low = np.maximum(groups.low - taken, 0)
    high = np.minimum(groups.high - taken, group_sums(spare, groups.start))
    if np.count_nonzero(low > high) or np.count_nonzero(spare < 0):
        return None
    places = spare.nonzero()[0]
    start = places.searchsorted(groups.start)
    kept = np.diff(start).nonzero()[0]
    columns = places if groups.order is None else groups.order[places]
    return columns, Groups(None, np.append(start[kept], len(columns)), low[kept], high[kept])


def _with_fixed(fixed: Array, free: Indices, amounts: Array) -> Array:
    """A relaxation's amounts are fractions, held as objects."""
    whole = fixed.astype(np.int64).astype(object) if amounts.dtype == object else fixed.copy()
    whole[free] += amounts.astype(whole.dtype, copy=False)
    return whole
