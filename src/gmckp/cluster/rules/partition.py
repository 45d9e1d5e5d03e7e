"""A partition's items by group, and their keys at some prices.

A key is an item's cost less its priced entries. Those worked out here are never above the true
ones, so whatever they prove of the least sum of keys is true.

With f families, a term of a key goes through at most f + 4 roundings, its column's conversion to
floats included, each of at most 2**-53 of the magnitudes that the key is made of. Twice that is
taken off. Scaled columns lie within 1 and prices within MOST_PRICE, so nothing overflows, and
UNDERFLOW is more than all that underflow can lose. The jitter only lowers a cost; where it takes
half of one, it is itself far more than that cost's rounding.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gmckp.cluster.rows import Loaded, counts_of
from gmckp.cluster.rules.constraints import Family
from gmckp.cluster.rules.measure import OBJECTIVE, Measure, columns_of
from gmckp.model.inside import knapsack_of
from gmckp.numbers.column import Array, Indices
from gmckp.numbers.exact import nearest_float
from gmckp.presolve.form import group_order
from gmckp.presolve.scaling import Counts

MOST_PRICE, UNDERFLOW = 2.0**200, 2.0**-300
# Costs are lowered by up to this share of themselves, so that no two tie; but by far less than
# two that differ lie apart.
JITTER, JITTER_A_STEP = 2.0**-33, 2.0**-10
LEAST_JITTER = 2.0**-44  # of a typical cost; much less would be lost in the keys' rounding
ROUNDING = 2.0**-53
MORE_ROUNDINGS = 4  # that a term goes through, beyond one for each family


class Entries(NamedTuple):
    """Each item's row in one family, and its value there: as a scaled float, and as given."""

    rows: Indices
    values: Array
    given: Array


class Sheet(NamedTuple):
    number: int  # of the partition
    counts: Counts
    objective: Array  # as given
    cost: Array
    jitter: Array
    typical: float  # cost
    entries: list[Entries]


@dataclass(frozen=True)
class Plan:
    """How one partition becomes a Sheet."""

    number: int
    objective: Measure
    long: bool  # see Measure.is_long
    families: list[Family]
    lookups: list[Indices]


def sheet_of(loaded: Loaded, plan: Plan) -> Sheet:
    """A task."""
    knapsack, measure = knapsack_of(loaded.problem), plan.objective
    columns, size = columns_of(loaded), len(knapsack.objective)
    entries = []
    for family, lookup in zip(plan.families, plan.lookups, strict=True):
        if family.by is None:
            rows = np.broadcast_to(lookup, size)
        else:
            rows = lookup[group_order(loaded.labelled[family.by].codes, knapsack.order)]
        if family.column is None:
            one = np.ones(1, np.int64)
            values, given = (np.broadcast_to(v, size) for v in (_scaled(one, family.measure), one))
        else:
            given = group_order(columns[family.column], knapsack.order)
            values = _scaled(given, family.measure)
        entries.append(Entries(rows, values, given))
    objective = group_order(columns[OBJECTIVE], knapsack.order)
    cost = knapsack.sense * _scaled(objective, measure)
    typical = math.ldexp(measure.typical, -measure.exponent) or 1.0
    jitter = JITTER * (np.abs(cost) + typical)
    if measure.step and not plan.long:
        step = math.ldexp(nearest_float(measure.step), -measure.exponent)
        jitter = jitter.clip(None, max(JITTER_A_STEP * step, LEAST_JITTER * typical))
    jitter *= np.random.default_rng(plan.number).random(size)
    return Sheet(plan.number, counts_of(knapsack), objective, cost, jitter, typical, entries)


def keys_at(sheet: Sheet, prices: Array, cost: Array | None = None) -> Array:
    """`cost` replaces the sheet's."""
    keys = (sheet.cost if cost is None else cost).copy()
    error, prices = np.abs(keys), np.append(prices, 0.0)  # EXEMPT has no price
    for rows, values, _ in sheet.entries:
        charge = prices[rows]
        charge *= values
        keys -= charge
        error += np.abs(charge, out=charge)
    error *= 2 * (len(sheet.entries) + MORE_ROUNDINGS) * ROUNDING
    error += UNDERFLOW
    keys -= error
    return keys


def _scaled(values: Array, measure: Measure) -> Array:
    scaled: Array = np.ldexp(values.astype(np.float64), -measure.exponent)
    return scaled
