"""`from_milp`: find this problem's structure in a general integer program.

A row whose coefficients are all equal counts items, whatever its sign or scale. The one other row
is the weight. Counting rows that share no variable are the groups, one over all variables is the
total, and the rest must be caps.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from ...column import Array, Indices
from ...errors import InputError, quoted
from ...exact import exact
from ...problem import Problem
from ...rules import Limit
from ...sums import exact_sum

NO_GROUP = "(no group)"


class Program(NamedTuple):
    """Minimise or maximise `c`, with `low <= matrix @ x <= high` and `least <= x <= most`."""

    c: Array
    integer: Array
    least: Array
    most: Array
    matrix: Any  # CSR
    low: Array
    high: Array
    columns: list[str] | None = None
    rows: list[str] | None = None

    def variable(self, index: int) -> str:
        return f"variable {index if self.columns is None else quoted(self.columns[index])}"

    def row(self, index: int) -> str:
        return f"row {index if self.rows is None else quoted(self.rows[index])}"


class Counter(NamedTuple):
    """A row that takes between `low` and `high` of its items."""

    row: int
    items: Indices
    low: int
    high: int


def from_milp(
    c: Any,
    *,
    integrality: Any = None,
    bounds: Any = None,
    constraints: Any = None,
    options: Any = None,
) -> Problem:
    """The Problem that these arguments of scipy.optimize.milp state. `options` is ignored.

    Rows are counted from 0, through the constraints in the order given.
    """
    try:
        program = _program(c, integrality, bounds, constraints)
    except (TypeError, ValueError) as error:
        raise InputError(f"these are not valid arguments of scipy.optimize.milp: {error}") from None
    return Problem(minimize=program.c, **structure(program))


def _program(c: Any, integrality: Any, bounds: Any, constraints: Any) -> Program:
    from scipy.optimize import Bounds, LinearConstraint
    from scipy.sparse import csr_array, vstack

    costs = np.atleast_1d(np.asarray(c))
    if isinstance(constraints, LinearConstraint):
        constraints = [constraints]
    elif (
        constraints is not None
        and len(constraints) <= 3
        and not any(isinstance(one, LinearConstraint) for one in constraints)
    ):
        with suppress(TypeError, ValueError):  # milp also takes one tuple (A, lb, ub)
            constraints = [LinearConstraint(*constraints)]
    stated = [
        one if isinstance(one, LinearConstraint) else LinearConstraint(*one)
        for one in constraints or []
    ]
    if bounds is None or not isinstance(bounds, Bounds):
        bounds = Bounds(0, np.inf) if bounds is None else Bounds(*bounds)
    blocks = [csr_array((0, len(costs))), *(csr_array(one.A, dtype=float) for one in stated)]
    kinds, least, most = (
        np.broadcast_to(np.asarray(given, dtype=float), costs.shape)
        for given in (0 if integrality is None else integrality, bounds.lb, bounds.ub)
    )
    low, high = (
        np.concatenate([[], *(getattr(one, side) for one in stated)]) for side in ("lb", "ub")
    )
    return Program(costs, kinds == 1, least, most, vstack(blocks, format="csr"), low, high)


def structure(program: Program) -> dict[str, Any]:
    """Every keyword of the Problem but the objective."""
    size = len(program.c)
    counters, weighted = _sort_rows(program)
    keywords = _bounds(program, counters)
    totals = [one for one in counters if len(one.items) == size and len(counters) > 1]
    if totals:
        keywords["total"] = totals[0].low, totals[0].high
    groups, others = _disjoint(
        [one for one in counters if len(one.items) < size or not totals], size
    )
    caps = [one for one in others if one.low == 0]
    if len(weighted) > 1:
        rows = " and ".join(map(program.row, weighted[:2]))
        raise InputError(
            f"{rows} both have unequal coefficients, but only one row can be the weight"
        )
    weight = _weight(program, weighted[0]) if weighted else None
    for one in others:
        if one.low and (weight is not None or one.high < len(one.items)):
            raise InputError(f"{program.row(one.row)} overlaps a group, which only a cap may do")
        if one.low:  # a demand on weights of 0 and 1
            weight = {"weight": np.bincount(one.items, minlength=size), "demand": one.low}
    keywords |= weight or {"weight": np.zeros(size, np.int64), "capacity": 0}
    if groups:
        keywords["group"], keywords["choose"] = _labelled(
            program, groups, lambda one: (one.low, one.high)
        )
        if loose := size - sum(len(one.items) for one in groups):
            keywords["choose"][NO_GROUP] = 0, loose
    keywords["limits"] = []
    while caps:
        family, caps = _disjoint(caps, size)
        keywords["limits"].append(Limit(*_labelled(program, family, lambda one: one.high)))
    return keywords


def _sort_rows(program: Program) -> tuple[list[Counter], list[int]]:
    """The counting rows, merged where they count the same items, and the other rows that bind."""
    matrix = program.matrix
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    counters: dict[bytes, Counter] = {}
    weighted = []
    for row, (low, high) in enumerate(
        zip(program.low.tolist(), program.high.tolist(), strict=True)
    ):
        span = slice(matrix.indptr[row], matrix.indptr[row + 1])
        items, values = matrix.indices[span].astype(np.int64), matrix.data[span]
        if not np.isfinite(values).all() or not (low < math.inf and high > -math.inf):
            raise InputError(f"{program.row(row)} holds a number that is not finite")
        if (low, high) == (-math.inf, math.inf) or (not len(items) and low <= 0 <= high):
            continue
        if not len(items) or (values != values[0]).any():
            weighted.append(row)
            continue
        least, most = _count_range(low, high, values.item(0), len(items))
        old = counters.get(items.tobytes(), Counter(row, items, 0, most))
        merged = old._replace(low=max(old.low, least), high=min(old.high, most))
        if merged.low > merged.high:
            raise InputError(f"{program.row(row)} cannot hold for any whole number of items")
        counters[items.tobytes()] = merged
    return list(counters.values()), weighted


def _count_range(low: float, high: float, factor: float, size: int) -> tuple[int, int]:
    """A bound that is a count times the factor, but for rounding, is that count."""

    def count(bound: float, inward: Callable[[Fraction], int]) -> int:
        near = bound / factor
        if abs(near) > 2**52:
            return 2**52 if near > 0 else -(2**52)
        if abs(near - round(near)) <= 4 * math.ulp(near):
            return round(near)
        return inward(Fraction(exact(bound)) / exact(factor))

    low, high = (low, high) if factor > 0 else (high, low)
    least, most = max(0, count(low, math.ceil)), count(high, math.floor)
    return least, min(most, max(size, least))


def _bounds(program: Program, counters: list[Counter]) -> dict[str, Any]:
    most = np.floor(program.most)
    for one in counters:
        most[one.items] = np.minimum(most[one.items], max(1, one.high))
    least = np.ceil(program.least)
    fixed = (program.least == program.most) & (least == most)
    for index in np.flatnonzero(~(program.integer | fixed))[:1]:
        raise InputError(
            f"{program.variable(index)} is not an integer; every variable must be 0 or 1"
        )
    for index in np.flatnonzero(~((least >= 0) & (least <= most) & (most <= 1)))[:1]:
        span = f"{program.least[index]:g} to {program.most[index]:g}"
        raise InputError(
            f"{program.variable(index)} ranges from {span}; every variable must be 0 or 1"
        )
    return {"include": np.flatnonzero(least == 1), "exclude": np.flatnonzero(most == 0)}


def _disjoint(counters: list[Counter], size: int) -> tuple[list[Counter], list[Counter]]:
    """Rows that share no variable, and the rest. Those that cannot be caps are placed first."""
    taken, placed, rest = np.zeros(size, bool), [], []
    for one in sorted(counters, key=lambda one: (one.low == 0, one.low < one.high, one.high)):
        if taken[one.items].any():
            rest.append(one)
        else:
            taken[one.items] = True
            placed.append(one)
    return sorted(placed, key=lambda one: one.row), rest


def _labelled(
    program: Program, rows: list[Counter], value: Callable[[Counter], Any]
) -> tuple[Array, dict[str, Any]]:
    """Each variable's label, which is its row's name, and the value for each label."""
    labels, values = np.full(len(program.c), NO_GROUP, dtype=object), {}
    for one in rows:
        label = f"row {one.row}" if program.rows is None else program.rows[one.row]
        label += f" (row {one.row})" if label in values or label == NO_GROUP else ""
        labels[one.items], values[label] = label, value(one)
    return labels, values


def _weight(program: Program, row: int) -> dict[str, Any]:
    weight = program.matrix[[row]].toarray()[0]
    low, high = program.low.item(row), program.high.item(row)
    if high == math.inf or (low > -math.inf and exact(high) >= exact_sum(weight[weight > 0])):
        return {"weight": weight, "demand": low}
    if low == -math.inf or exact(low) <= exact_sum(weight[weight < 0]):
        return {"weight": weight, "capacity": high}
    raise InputError(
        f"{program.row(row)} is the weight, and can have a demand or a capacity but not both"
    )
