"""`from_milp`: the arguments of scipy.optimize.milp as a problem."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from gmckp.errors import InputError, warn
from gmckp.model.linear import Kind, LinearModel, Variables
from gmckp.model.problem import Problem
from gmckp.numbers.column import Array, column, exact_array
from gmckp.numbers.exact import EXACT_IN_FLOAT, number
from gmckp.numbers.sparse import Entries, Rows, sparse_rows, stack

_SOLVE_KEYWORDS = {"time_limit": "time_limit", "node_limit": "node_limit", "mip_rel_gap": "gap"}


def from_milp(
    c: Any,
    *,
    integrality: Any = None,
    bounds: Any = None,
    constraints: Any = None,
    options: Any = None,
) -> Problem:
    """The Problem that these arguments of scipy.optimize.milp state.

    Rows are counted from 0, through the constraints in the order given. `options` are no part of a
    problem, so they only bring a warning that says what to give `solve` in their place.
    """
    from gmckp.formats.models.taking import Taking

    model = milp_model(c, integrality, bounds, constraints)
    if options:
        _warn_of_options(options)
    return Problem(**Taking(model).keywords())


def _warn_of_options(options: Any) -> None:
    given = options if isinstance(options, Mapping) else {}
    moved = [f"{ours}={given[key]}" for key, ours in _SOLVE_KEYWORDS.items() if key in given]
    call = f"gmckp.solve(problem, {', '.join(moved)})" if moved else "gmckp.solve"
    warn(f"from_milp only states the problem, and ignores its options; give limits to {call}")


def milp_model(c: Any, integrality: Any, bounds: Any, constraints: Any) -> LinearModel:
    try:
        return _model(c, integrality, bounds, constraints)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"these are not valid arguments of scipy.optimize.milp: {error}") from None


def _model(c: Any, integrality: Any, bounds: Any, constraints: Any) -> LinearModel:
    from scipy.optimize import Bounds

    objective = column(np.atleast_1d(_as_given(c)), "c")
    size = len(objective)
    kinds = np.broadcast_to(0 if integrality is None else integrality, size)
    if not set(kinds.tolist()) <= set(Kind):
        raise ValueError("integrality must be 0, 1, 2 or 3")
    if bounds is None:
        bounds = 0, np.inf
    given = (bounds.lb, bounds.ub) if isinstance(bounds, Bounds) else bounds
    variables = Variables(kinds.astype(np.uint8), *_ends(size, "a bound", *given))
    blocks = [_rows(size, *one) for one in _triples(constraints)]
    return LinearModel(1, objective, 0, variables, stack(blocks))


def _triples(constraints: Any) -> list[Any]:
    """Each constraint as (A, lb, ub). A tuple is kept from LinearConstraint, which rounds."""
    from scipy.optimize import LinearConstraint

    if isinstance(constraints, LinearConstraint):
        constraints = [constraints]
    constraints = [] if constraints is None else list(constraints)
    if len(constraints) <= 3 and not any(isinstance(one, LinearConstraint) for one in constraints):
        # milp also takes one tuple alone. A number too large for a float does not rule that out.
        with suppress(TypeError, ValueError):
            with suppress(OverflowError):
                LinearConstraint(*constraints)
            return [constraints]
    return [_unpacked(one) if isinstance(one, LinearConstraint) else one for one in constraints]


def _unpacked(constraint: Any) -> tuple[Any, Array, Array]:
    """Its parts, with a warning where they look like 64-bit integers that it has rounded."""
    parts = matrix, low, high = constraint.A, constraint.lb, constraint.ub
    for part in (matrix, low, high) if isinstance(matrix, np.ndarray) else (low, high):
        long = part[(abs(part) >= EXACT_IN_FLOAT) & (abs(part) <= 2.0**64)]
        if any(float(f"{value:.15g}") != value for value in long.tolist()):
            warn(
                "LinearConstraint rounds integers past 2^53 to floats; "
                "give the constraint as a tuple (A, lb, ub) to keep them exact"
            )
            break
    return parts


def _rows(size: int, matrix: Any, low: Any = -np.inf, high: Any = np.inf) -> Rows:
    from scipy.sparse import issparse

    if issparse(matrix):
        matrix = matrix.tocoo()
        rows, columns, values = matrix.row, matrix.col, matrix.data
    else:
        matrix = np.atleast_2d(_as_given(matrix))
        rows, columns = np.nonzero(matrix != 0)[-2:]
        values = matrix[matrix != 0]
    if matrix.ndim != 2 or matrix.shape[1] != size:
        raise ValueError(f"A has shape {matrix.shape}, but c has length {size}")
    entries = Entries(rows.astype(np.int64), columns.astype(np.int64), _exact(values, "A"))
    return sparse_rows(entries, *_ends(matrix.shape[0], "a side of a row", low, high))


def _ends(size: int, place: str, low: Any = -np.inf, high: Any = np.inf) -> tuple[Array, Array]:
    low, high = (_exact(np.broadcast_to(_as_given(end), size), place) for end in (low, high))
    return low, high


def _as_given(values: Any) -> Array:
    """A list becomes objects, because NumPy rounds long integers that it finds beside floats."""
    return np.asarray(values, dtype=None if hasattr(values, "__array__") else object)


def _exact(values: Array, place: str) -> Array:
    """As `column`, but a float that is not finite is kept, to be judged with its row."""
    if values.dtype.kind == "f":
        return (values if values.itemsize == 8 else values.astype(str)).astype(np.float64)
    if values.dtype.kind != "O":
        return column(values, place)
    return exact_array(
        [
            float(str(value)) if isinstance(value, float | np.floating) else number(value, place)
            for value in values.tolist()
        ]
    )
