"""A problem as the arguments of scipy.optimize.milp."""

from typing import Any

import numpy as np

from ..problem import Problem


def to_milp(problem: Problem) -> dict[str, Any]:
    from scipy.optimize import Bounds, LinearConstraint
    from scipy.sparse import csr_array, vstack

    m = problem._model
    n = len(problem)
    A = csr_array((np.ones(n), (problem._groups.codes(), np.arange(n))), shape=(len(m.low), n))
    A = vstack([csr_array(m.weight.astype(float)[None]), A], format="csr")
    return dict(c=m.sense * m.objective.astype(float), integrality=np.ones(n), bounds=Bounds(0, 1),
        constraints=LinearConstraint(A, np.r_[-np.inf, m.low], np.r_[float(m.rhs), m.high]))
