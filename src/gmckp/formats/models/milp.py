"""A problem as the arguments of scipy.optimize.milp."""

from typing import Any

import numpy as np

from ...column import Array
from ...counts import ends
from ...errors import InputError
from ...exact import exact, nearest_float
from ...problem import Problem
from ...rules import Rules
from ...solve import require_problem


def to_milp(problem: Problem) -> dict[str, Any]:
    """The keywords `c`, `integrality`, `bounds` and `constraints`.

    milp only minimises, so a maximised objective is negated, and it has no place for a constant.
    Row 0 is the weight, and the groups, the total and the caps follow; `include` and `exclude`
    are bounds. Numbers become the nearest floats.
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
    lows: list[Any] = [[rhs if model.direction > 0 else -np.inf], model.low]
    highs: list[Any] = [[np.inf if model.direction > 0 else rhs], model.high]
    rules = problem._rules or Rules()
    if rules.total is not None:
        blocks.append(csr_array(np.ones((1, size))))
        lows.append([ends(rules.total)[0]])
        highs.append([ends(rules.total)[1]])
    for caps in rules.limits:
        rows = csr_array(
            (np.ones(size), (caps.classes.codes(), np.arange(size))), (len(caps.at_most), size)
        )
        capped = np.flatnonzero(caps.at_most < size)
        blocks.append(rows[capped])
        lows.append(np.full(len(capped), -np.inf))
        highs.append(caps.at_most[capped])
    least, most = np.zeros(size), np.ones(size)
    least[rules.include], most[rules.exclude] = 1, 0
    return {
        "c": model.sense * _floats(model.objective, "an objective coefficient"),
        "integrality": np.ones(size, dtype=np.uint8),
        "bounds": Bounds(least, most),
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
