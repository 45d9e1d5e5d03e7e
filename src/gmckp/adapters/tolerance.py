"""Floats as the users of other solvers mean them: 0.1 + 0.2 is 0.3, and 1 / 3 is a third."""

import math
from fractions import Fraction

import numpy as np

from gmckp.model.linear import LinearModel
from gmckp.numbers.column import Array, exact_array, largest
from gmckp.numbers.exact import EXACT_IN_FLOAT, Number

ULPS = 8
DIGITS, MOST_DENOMINATOR = 12, 10_000  # of a simple decimal, and of any other simple fraction
# A difference such as 4.1 - 4.0 has the error of its parts, which is many of its own last places.
FEW_DIGITS, CANCELLING, RESIDUE_BITS = 6, 1e-11, 8


def as_meant(model: LinearModel) -> LinearModel:
    """The objective gets only decimals. Its noise cannot rule a selection out."""
    variables, rows = model.variables, model.rows
    return model._replace(
        objective=_simplest(model.objective, fractions=False),
        variables=variables._replace(low=_simplest(variables.low), high=_simplest(variables.high)),
        rows=rows._replace(
            values=_simplest(rows.values), low=_simplest(rows.low), high=_simplest(rows.high)
        ),
    )


def _simplest(values: Array, fractions: bool = True) -> Array:
    if values.dtype.kind == "O":
        return exact_array([_simple(one, fractions) for one in values.tolist()])
    if values.dtype.kind != "f":
        return values
    with np.errstate(over="ignore", invalid="ignore"):
        doubtful = (values != values.round(4)).nonzero()[0]
    if len(doubtful):
        distinct, places = np.unique(values[doubtful], return_inverse=True)
        meant = exact_array([_simple(one, fractions) for one in distinct.tolist()])
        values = values.astype(meant.dtype if meant.dtype.kind == "O" else np.float64)
        values[doubtful] = meant[places]
    is_whole = values.dtype.kind == "f" and largest(values) <= EXACT_IN_FLOAT
    return values.astype(np.int64) if is_whole and (values == np.rint(values)).all() else values


def _simple(value: Number, fractions: bool) -> Number:
    if not isinstance(value, float) or not math.isfinite(value) or value.is_integer():
        return value
    reach = ULPS * math.ulp(value)
    if abs((decimal := float(f"{value:.{DIGITS}g}")) - value) <= reach:
        return decimal
    if float(f"{value:.14g}") != value:  # so nobody typed it
        if abs((decimal := float(f"{value:.{FEW_DIGITS}g}")) - value) <= CANCELLING * abs(value):
            return decimal
        if abs(value) < CANCELLING and abs(value.as_integer_ratio()[0]) < 2**RESIDUE_BITS:
            return 0.0
    if (
        fractions
        and abs(float(near := Fraction(value).limit_denominator(MOST_DENOMINATOR)) - value) <= reach
    ):
        return near if near.denominator**2 * reach < 1e-3 else value  # any large float is near one
    return value
