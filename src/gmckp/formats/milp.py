"""A problem as the arguments of scipy.optimize.milp."""

from typing import Any

import numpy as np

from ..column import Array
from ..errors import InputError
from ..exact import exact, nearest_float
from ..problem import Problem
from ..solve import require_problem


def to_milp(problem: Problem) -> dict[str, Any]:
    """The keywords `c`, `integrality`, `bounds` and `constraints`.

    milp only minimises, so a maximised objective is negated, and it has no place for a constant.
    Row 0 is the weight, and the groups follow. Numbers become the nearest floats.
    """
    from scipy.optimize import Bounds, LinearConstraint
    from scipy.sparse import csr_array, vstack

    require_problem(problem)
    model, size = problem._model, len(problem)
    (rhs,) = _floats(np.array([model.rhs], dtype=object), "the right-hand side")
    members = problem._groups.codes(), np.arange(size)
    blocks = [
        csr_array(_floats(model.weight, "a weight")[np.newaxis]),
        csr_array((np.ones(size), members), shape=(len(model.low), size)),
    ]
    lows = [[rhs if model.direction > 0 else -np.inf], model.low]
    highs = [[np.inf if model.direction > 0 else rhs], model.high]
    return {
        "c": model.sense * _floats(model.objective, "an objective coefficient"),
        "integrality": np.ones(size, dtype=np.uint8),
        "bounds": Bounds(np.zeros(size), np.ones(size)),
        "constraints": LinearConstraint(
            vstack(blocks, format="csr"), np.concatenate(lows), np.concatenate(highs)
        ),
    }


def _floats(values: Array, what: str) -> Array:
    if values.dtype.kind != "O":
        return values.astype(np.float64)
    floats = np.array([nearest_float(exact(value)) for value in values.tolist()])
    if not np.isfinite(floats).all():
        raise InputError(f"{what} is too large for a float, which is all that other solvers take")
    return floats
