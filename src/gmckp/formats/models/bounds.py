"""The bounds of a linear model's variables: as stated, and as its rows imply."""

import math
from typing import Any

import numpy as np

from gmckp.errors import InputError, UnboundedError
from gmckp.formats.models.helpers import ELSEWHERE
from gmckp.formats.models.sums import Counter, exact_side
from gmckp.model.copies import MOST_COPIES
from gmckp.model.linear import SEMI_KINDS, Kind, LinearModel, Variables
from gmckp.numbers.column import Array, exact_values, largest
from gmckp.numbers.exact import EXACT_IN_FLOAT, text
from gmckp.numbers.sparse import Rows


def plain_variables(model: LinearModel) -> Variables:
    """Each variable as an integer between whole bounds, or else as a continuous one."""
    variables = _with_fixing_rows(model)
    kinds, low, high, names = variables
    for index in np.flatnonzero((low != low) | (high != high))[:1]:
        raise InputError(f"{variables.place(index)} has a bound that is not a number")
    is_flag = (low == high) & ((low == 0) | (low == 1))
    for index in np.flatnonzero((kinds == Kind.SEMI_CONTINUOUS) & ~is_flag)[:1]:
        raise InputError(
            f"{variables.place(index)} is not an integer, but semi-continuous; {ELSEWHERE}"
        )
    whole, semi = (kinds != Kind.CONTINUOUS) | is_flag, np.isin(kinds, SEMI_KINDS)
    least, most = _rounded(low, whole, math.ceil), _rounded(high, whole, math.floor)

    def refuse(faulty: Array, cause: str) -> None:
        for index in np.flatnonzero(faulty)[:1]:
            span = f"{text(low.item(index))} to {text(high.item(index))}"
            raise InputError(f"{variables.place(index)} ranges from {span}{cause}")

    empty = (least > most) | (least == math.inf) | (most == -math.inf)
    refuse(empty & ~semi, ", which leaves it no value")
    gapped = semi & ~empty & ((least > 1) | (most < -1))
    refuse(gapped, f" or is 0; state that with a binary variable, or else {ELSEWHERE}")
    least[semi & (empty | (least > 0))], most[semi & (empty | (most < 0))] = 0, 0
    return Variables(np.where(whole, Kind.INTEGER, Kind.CONTINUOUS), least, most, names)


def are_binary(variables: Variables) -> bool:
    """Whether all are integers from 0 to 1, as in most models, which then need no further care."""
    kinds, low, high, _ = variables
    return not np.count_nonzero((kinds != Kind.INTEGER.value) | (low != 0) | (high != 1))


def _rounded(ends: Array, whole: Array, to_whole: Any) -> Array:
    """As Python's exact numbers, or infinite."""
    if ends.dtype.kind == "i" or (ends.dtype.kind == "f" and _are_whole(ends)):
        return ends.astype(np.int64).astype(object)
    pairs = zip(map(exact_side, ends.tolist()), whole.tolist(), strict=True)
    listed = [to_whole(end) if rounds and abs(end) != math.inf else end for end, rounds in pairs]
    return np.array(listed, dtype=object)


def _are_whole(ends: Array) -> bool:
    return bool(largest(ends) <= EXACT_IN_FLOAT and (ends == np.rint(ends)).all())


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


def with_lower_bounds(variables: Variables, rows: Rows) -> tuple[Array, set[int]]:
    """The lower bounds, with the missing ones of the integers derived, and the rows that took.

    The rows hold only integers. One bounds a variable once it has a bound for each of the others.
    """
    low, high = variables.low, variables.high
    # Programs write the ends of a 64-bit integer where there is no bound.
    far = (low < -MOST_COPIES) & (high > -MOST_COPIES)
    ends = {1: np.where(far, -math.inf, low), -1: high.copy()}
    whole, used = variables.kinds == Kind.INTEGER, set[int]()
    while (missing := whole & (ends[1] == -math.inf)).any():
        useful = [row for row in range(len(rows.low)) if _derives(rows, row, ends)]
        if not useful:
            raise UnboundedError(
                f"{variables.place(int(missing.argmax()))} has no lower bound (within 2**53 of 0), "
                "and no row implies one; give it one"
            )
        used.update(useful)
    return np.minimum(np.maximum(ends[1], low), high), used


def _derives(rows: Rows, row: int, ends: dict[int, Array]) -> bool:
    """Fill in the bounds that this row gives. `ends[sign]` makes a term of that sign least."""
    (items, values), found = rows.entries(row), False
    for side, limit in ((1, rows.high.item(row)), (-1, rows.low.item(row))):
        if abs(limit) == math.inf:
            continue
        factors = [side * value for value in exact_values(values)]
        terms = [(at, f, 1 if f > 0 else -1) for at, f in zip(items.tolist(), factors, strict=True)]
        endless = [term for term in terms if abs(ends[term[2]][term[0]]) == math.inf]
        least = {at: f * ends[s][at] for at, f, s in terms if abs(ends[s][at]) != math.inf}
        room = side * exact_side(limit) - sum(least.values())
        if len(endless) > 1:
            continue
        for at, factor, sign in endless or terms:
            if abs(ends[-sign][at]) == math.inf:
                ends[-sign][at] = sign * ((room + least.get(at, 0)) // abs(factor))
                found = True
    return found


def copies_of(most: Array, counters: list[Counter]) -> Array:
    """The most of each item, as Python numbers, which may be infinite.

    A counting row bounds its items because none of them can be negative.
    """
    copies = most.copy()
    if (copies > 1).any():
        for one in counters:
            copies[one.items[copies[one.items] > max(one.high, 1)]] = max(one.high, 1)
    return copies
