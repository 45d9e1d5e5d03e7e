"""A linear model over items, whose amounts run from 0, and the way back for its rows."""

from typing import Any, NamedTuple

import numpy as np

from gmckp.formats.models.bounds import plain_variables, with_lower_bounds
from gmckp.formats.models.helpers import ONE, add_to, definitions
from gmckp.formats.models.sums import Weighted, check_rows
from gmckp.model.copies import MOST_COPIES, UNBOUNDED, implied_bounds, stated_bounds
from gmckp.model.formulate import Band, band_of, stack
from gmckp.model.linear import (
    Entries,
    LinearModel,
    Rows,
    Variables,
    added,
    exact_array,
    sparse_rows,
)
from gmckp.model.substitution import Substitution, Terms, exact_numbers
from gmckp.model.usage import amount_sum, row_sums
from gmckp.numbers.column import Array, Mask, exact_values


class Items(NamedTuple):
    """Row r of `rows` says of the items what row r of `stated` says of the variables."""

    rows: Rows
    stated: Rows
    most: Array  # Python's integers, or infinite
    keywords: dict[str, Any]
    substitution: Substitution | None = None  # None where each variable is its item's amount
    pinned: frozenset[bytes] = frozenset()  # the items of each row that a floor rests on

    def restated(self, one: Weighted) -> Weighted:
        """The row over the variables. It keeps its items too, though at a coefficient of 0."""
        if self.substitution is None:
            return one
        items, values = one.items, one.values
        if np.array_equal(values, self.rows.entries(one.row)[1]):  # else it was scaled to a count
            own, factors = self.stated.entries(one.row)
            items = np.union1d(items, own)
            values = np.zeros(len(items), factors.dtype)
            values[items.searchsorted(own)] = factors
        shift = amount_sum(values, self.substitution.floor[items])
        return Weighted(one.row, items, values, added(one.low, shift), added(one.high, shift))


def items_of(model: LinearModel) -> Items:
    variables = plain_variables(model)
    check_rows(model.rows)
    defined = definitions(model, variables)
    low, high = variables.low, variables.high
    if not defined and ((low == 0) | (low == 1)).all() and _are_bounded(high, model.rows):
        held = {"include": np.flatnonzero(low == 1), "exclude": np.flatnonzero(high == 0)}
        return Items(model.rows, model.rows, np.maximum(high, 1), held)
    stated = _with_bounds_as_rows(model.rows, variables, list(defined))
    rows = _substituted(stated, defined)
    floor, used = with_lower_bounds(variables, rows)
    floor[list(defined)] = 0
    most = high - floor
    most[list(defined)] = 0
    for helper, terms in defined.items():
        floor[helper] = terms.pop(ONE, 0) + sum(share * floor[at] for at, share in terms.items())
    helpers = {
        helper: {at: share for at, share in terms.items() if most[at]}
        for helper, terms in defined.items()
    }
    substitution = Substitution(exact_numbers(floor.tolist()), helpers)
    rows = _shifted(rows, substitution.floor, most != 0)
    pinned = frozenset(rows.entries(row)[0].tobytes() for row in used)
    return Items(rows, stated, most, {}, substitution, pinned)


def _are_bounded(high: Array, rows: Rows) -> bool:
    if (high <= MOST_COPIES).all():
        return True
    filled = np.diff(rows.start) > 0
    start = np.append(rows.start[:-1][filled], rows.start[-1])
    rows = Rows(start, rows.columns, rows.values, rows.low[filled], rows.high[filled])
    return UNBOUNDED not in implied_bounds(stated_bounds(high, len(high)), [rows])


def _with_bounds_as_rows(rows: Rows, variables: Variables, helpers: list[int]) -> Rows:
    if not helpers:
        return rows
    size = len(helpers)
    entries = Entries(np.arange(size), np.array(helpers), np.ones(size, np.int64))
    ends = (exact_array(end[helpers].tolist()) for end in (variables.low, variables.high))
    names = [variables.names[at] if variables.names else f"variable {at}" for at in helpers]
    blocks = [band_of(rows), Band(entries, *ends)]
    return sparse_rows(*stack(blocks), (rows.names or [""] * len(rows.low)) + names)


def _substituted(rows: Rows, defined: dict[int, Terms]) -> Rows:
    """With each helper's sum in its place."""
    if not defined:
        return rows
    entries, low, high = band_of(rows).entries, rows.low.tolist(), rows.high.tolist()
    touched = np.unique(entries.rows[np.isin(entries.columns, list(defined))])
    kept = ~np.isin(entries.rows, touched)
    row_of, columns, values = (part[kept].tolist() for part in entries)
    for row in touched.tolist():
        items, factors = rows.entries(row)
        terms: Terms = {}
        for at, factor in zip(items.tolist(), exact_values(factors), strict=True):
            add_to(terms, factor, defined.get(at, {at: 1}))
        constant = terms.pop(ONE, 0)
        low[row], high[row] = added(low[row], constant, -1), added(high[row], constant, -1)
        row_of += [row] * len(terms)
        columns += terms
        values += [added(0, factor) for factor in terms.values()]
    entries = Entries(np.array(row_of, np.int64), np.array(columns, np.int64), exact_array(values))
    return sparse_rows(entries, exact_array(low), exact_array(high), rows.names)


def _shifted(rows: Rows, floor: Array, free: Mask) -> Rows:
    """Over the amounts above the floors, of the items that can have any."""
    shifts = row_sums(rows, floor).tolist()
    low, high = (
        exact_array([added(end, by, -1) for end, by in zip(ends.tolist(), shifts, strict=True)])
        for ends in (rows.low, rows.high)
    )
    kept = np.flatnonzero(free[rows.columns])
    start = kept.searchsorted(rows.start)
    return Rows(start, rows.columns[kept], rows.values[kept], low, high, rows.names)
