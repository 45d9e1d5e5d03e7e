"""A linear model over items, whose amounts run from 0, and the way back for its rows."""

from typing import Any, NamedTuple

import numpy as np

from gmckp.formats.models.bounds import are_binary, plain_variables, with_lower_bounds
from gmckp.formats.models.helpers import ONE, definitions
from gmckp.formats.models.sums import Weighted, check_rows
from gmckp.model.activity import implied_bounds
from gmckp.model.copies import MOST_COPIES, UNBOUNDED, stated_bounds
from gmckp.model.linear import LinearModel, Variables
from gmckp.model.substitution import Substitution, exact_numbers, substituted
from gmckp.numbers.column import Array, exact_array
from gmckp.numbers.exact import added
from gmckp.numbers.sparse import Entries, Rows, sparse_rows, stack
from gmckp.numbers.sums import amount_sum


class Items(NamedTuple):
    """Row r of `rows` says of the items what row r of `stated` says of the variables."""

    rows: Rows
    stated: Rows
    most: Array  # all 1; or else Python's integers, or infinite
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


class Restated(NamedTuple):
    """What has been proved of a model, and would not hold under other rows."""

    loose: tuple[int, ...] = ()  # continuous variables that have been made integers
    rows: frozenset[int] = frozenset()  # those from which bounds have been derived together


def items_of(model: LinearModel, restated: Restated) -> Items:
    if not any(restated) and are_binary(model.variables):
        check_rows(model.rows)
        return Items(model.rows, model.rows, np.ones(len(model.objective), np.int64), {})
    variables = plain_variables(model)
    check_rows(model.rows)
    defined = definitions(model, variables)
    low, high = variables.low, variables.high
    is_plain = not (defined or any(restated)) and ((low == 0) | (low == 1)).all()
    if is_plain and _are_bounded(high, model.rows):
        held = {"include": np.flatnonzero(low == 1), "exclude": np.flatnonzero(high == 0)}
        return Items(model.rows, model.rows, np.maximum(high, 1), held)
    stated = _with_bounds_as_rows(model.rows, variables, list(defined))
    constants = np.zeros(len(low), object)
    constants[list(defined)] = [terms.pop(ONE, 0) for terms in defined.values()]
    rows = substituted(stated.shifted(-stated.sums(constants)), defined)
    floor, used = with_lower_bounds(variables, rows)
    floor[list(defined)] = 0
    most = high - floor
    most[list(defined)] = 0
    for helper, terms in defined.items():
        floor[helper] = constants[helper] + sum(share * floor[at] for at, share in terms.items())
    helpers = {
        helper: {at: share for at, share in terms.items() if most[at]}
        for helper, terms in defined.items()
    }
    substitution = Substitution(
        exact_numbers(floor.tolist()), helpers, restated.loose, bool(restated.rows)
    )
    rows = rows.shifted(-rows.sums(substitution.floor)).keeping((most != 0)[rows.columns])
    used |= restated.rows | set(rows.row_numbers()[np.isin(rows.columns, restated.loose)].tolist())
    pinned = frozenset(rows.entries(row)[0].tobytes() for row in used)
    return Items(rows, stated, most, {}, substitution, pinned)


def _are_bounded(high: Array, rows: Rows) -> bool:
    if (high <= MOST_COPIES).all():
        return True
    return UNBOUNDED not in implied_bounds(stated_bounds(high, len(high)), [rows])


def _with_bounds_as_rows(rows: Rows, variables: Variables, helpers: list[int]) -> Rows:
    if not helpers:
        return rows
    size = len(helpers)
    entries = Entries(np.arange(size), np.array(helpers), np.ones(size, np.int64))
    low, high = (exact_array(end[helpers].tolist()) for end in (variables.low, variables.high))
    names = [variables.names[at] if variables.names else f"variable {at}" for at in helpers]
    stacked = stack([rows, sparse_rows(entries, low, high)])
    return stacked._replace(names=(rows.names or [""] * len(rows.low)) + names)
