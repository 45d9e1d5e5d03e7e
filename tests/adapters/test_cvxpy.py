"""The solver for CVXPY."""

import cvxpy as cp
import numpy as np
import pytest

from gmckp.adapters.cvxpy import GMCKP


def test_values_and_a_parameter():
    x, room = cp.Variable(3, boolean=True), cp.Parameter(value=5)
    problem = cp.Problem(cp.Maximize([6, 10, 12] @ x + 100), [[1, 2, 3] @ x <= room])
    assert (problem.solve(solver=GMCKP()), x.value.tolist(), problem.status) == (
        122,
        [0, 1, 1],
        "optimal",
    )
    assert problem.solver_stats.extra_stats["solver"] == "gmckp"
    room.value = 3
    assert problem.solve(solver=GMCKP(), warm_start=True) == 116
    room.value = -1
    assert (problem.solve(solver=GMCKP()), problem.status) == (-np.inf, "infeasible")


@pytest.mark.parametrize("atom", [cp.norm1, cp.norm_inf, cp.max, lambda gaps: cp.sum(cp.pos(gaps))])
def test_piecewise_linear_atoms_are_ours(atom):
    r, x = np.random.default_rng(1), cp.Variable((3, 4), integer=True, bounds=[0, 2])
    gaps = x @ r.integers(1, 20, 4) / 4 - r.integers(9, 30, 3)
    problem = cp.Problem(cp.Minimize(atom(gaps)), [cp.sum(x, axis=0) == 3])
    wanted = problem.solve(solver=cp.SCIPY)
    assert problem.solve(solver=GMCKP(fallback=False)) == pytest.approx(wanted)


@pytest.mark.filterwarnings("ignore:Solution may be inaccurate")
def test_a_limit():
    weights, x = np.random.default_rng(1).integers(1, 2**46, 70), cp.Variable(70, boolean=True)
    problem = cp.Problem(cp.Maximize(weights @ x), [weights @ x <= weights.sum() // 2])
    assert problem.solve(solver=GMCKP(), node_limit=5) <= weights.sum() // 2
    assert problem.status == "user_limit"


def test_refusals_use_its_names():
    x, mix = cp.Variable(boolean=True), cp.Variable((2, 2), name="mix", nonneg=True)
    rows = [mix[0, 1] + 2 * mix[1, 1] + x >= 3.5, 3 * mix[0, 1] + mix[1, 1] <= 4]
    problem = cp.Problem(cp.Minimize(cp.sum(mix) + x), rows)
    with pytest.warns(UserWarning, match=r"mix\[0, 1\]"):
        assert problem.solve(solver=GMCKP()) == pytest.approx(1.75)
    with pytest.raises(cp.SolverError, match=r"mix\[0, 1\]"):
        problem.solve(solver=GMCKP(), fallback=False)
