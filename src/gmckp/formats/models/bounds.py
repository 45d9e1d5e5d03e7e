"""A linear model's variables as items: how many copies each has, and which are in or out."""

import math
from typing import Any

import numpy as np

from gmckp.errors import InputError
from gmckp.formats.models.sums import Counter
from gmckp.model.linear import SEMI_KINDS, WHOLE_KINDS, Kind, LinearModel, Variables
from gmckp.numbers.column import Array
from gmckp.numbers.exact import exact, text

_WANTED = "every variable must be a whole number from 0 or 1 up"


def whole_variables(model: LinearModel) -> Variables:
    """The variables, once each is shown to be whole."""
    variables = _with_fixing_rows(model)
    low, high = variables.low, variables.high
    fixed = (low == high) & ((low == 0) | (low == 1))
    for index in np.flatnonzero((low != low) | (high != high))[:1]:
        raise InputError(f"{variables.place(index)} has a bound that is not a number")
    for index in np.flatnonzero(~(np.isin(variables.kinds, WHOLE_KINDS) | fixed))[:1]:
        raise InputError(f"{variables.place(index)} is not an integer; {_WANTED}")
    return variables


def _with_fixing_rows(model: LinearModel) -> Variables:
    """Bounds that take in rows such as `x = 1`, by which Pyomo and PuLP state constants."""
    variables, rows = model.variables, model.rows
    low, high = variables.low.copy(), variables.high.copy()
    for row in np.flatnonzero((np.diff(rows.start) == 1) & (rows.low == rows.high)).tolist():
        (index,), (factor,) = rows.entries(row)
        value = rows.low.item(row)
        is_fixed = factor == 1 and value in (0, 1) and low[index] <= value <= high[index]
        if is_fixed and variables.kinds[index] == Kind.CONTINUOUS:
            low[index] = high[index] = value
    return variables._replace(low=low, high=high)


def copies_of(variables: Variables, counters: list[Counter]) -> Array:
    """The most of each variable, as Python numbers: 1 or more, or infinite.

    A counting row bounds its variables because none of them can be negative.
    """
    copies = np.ones(len(variables.high), dtype=object)
    several = variables.high >= 2
    if several.any():
        highs = variables.high[several].tolist()
        copies[several] = [high if high == math.inf else math.floor(exact(high)) for high in highs]
        for one in counters:
            copies[one.items[copies[one.items] > one.high]] = max(one.high, 1)
    return copies


def in_and_out(variables: Variables, copies: Array) -> dict[str, Any]:
    """`include` and `exclude`, once each variable is shown to start from 0 or 1."""
    low, high = variables.low, variables.high
    can_be_zero = ((low <= 0) & (high >= 0)) | np.isin(variables.kinds, SEMI_KINDS)
    can_be_one = (low <= 1) & (high >= 1)
    fits = (low > -1) & (can_be_one | (can_be_zero & (copies == 1)))
    for index in np.flatnonzero(~fits)[:1]:
        span = f"{text(low.item(index))} to {text(high.item(index))}"
        raise InputError(f"{variables.place(index)} ranges from {span}; {_WANTED}")
    return {"include": np.flatnonzero(~can_be_zero), "exclude": np.flatnonzero(~can_be_one)}
