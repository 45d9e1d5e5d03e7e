"""`to_milp`: a problem as the arguments of scipy.optimize.milp."""

from typing import Any

import numpy as np

from gmckp.errors import InputError
from gmckp.model.formulate import formulate
from gmckp.model.inside import require_problem
from gmckp.model.linear import LinearModel
from gmckp.model.problem import Problem
from gmckp.numbers.column import Array
from gmckp.numbers.exact import exact, is_infinite, nearest_float


def to_milp(problem: Problem) -> dict[str, Any]:
    """The keywords `c`, `integrality`, `bounds` and `constraints`.

    milp only minimises, so a maximised objective is negated, and it has no place for a constant.
    Row 0 is the weight, if there is one. The groups, the total, the limits, the budgets, `requires`
    and `conflicts` follow; `copies`, `include` and `exclude` are bounds. Numbers become the
    nearest floats. Some rules, and items that may serve any of very many groups, bring more
    variables after the items' own.
    """
    require_problem(problem)
    return milp_arguments(formulate(problem))


def milp_arguments(model: LinearModel) -> dict[str, Any]:
    from scipy.optimize import Bounds, LinearConstraint
    from scipy.sparse import csr_array

    variables, rows = model.variables, model.rows
    sides = [_floats(side, "the right-hand side") for side in (rows.low, rows.high)]
    shape = len(rows.low), len(model.objective)
    # HiGHS, as older releases of scipy wrap it, takes only 32-bit indices.
    indices = rows.columns.astype(np.int32), rows.start.astype(np.int32)
    matrix = csr_array((_floats(rows.values, "a weight"), *indices), shape=shape)
    return {
        "c": model.sense * _floats(model.objective, "an objective coefficient"),
        "integrality": variables.kinds,
        "bounds": Bounds(_floats(variables.low, "a bound"), _floats(variables.high, "a bound")),
        "constraints": LinearConstraint(matrix, *sides),
    }


def _floats(values: Array, what: str) -> Array:
    if values.dtype.kind != "O":
        return values.astype(np.float64)
    listed = values.tolist()
    floats = [
        value if isinstance(value, float) else nearest_float(exact(value)) for value in listed
    ]
    if sum(map(is_infinite, floats)) > sum(map(is_infinite, listed)):
        raise InputError(f"{what} is too large for a float, which is all that other solvers take")
    return np.array(floats, dtype=np.float64)
