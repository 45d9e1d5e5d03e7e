"""The solver for PuLP. These tests pass on its versions 3 and 4."""

import random

import pulp
import pytest

import gmckp
from gmckp.adapters.pulp import GMCKP, IS_VERSION_4

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


def knapsack(values, weights, capacity):
    model = pulp.LpProblem("knapsack", pulp.LpMaximize)
    x = [model.add_variable(f"take_{at}", cat="Binary") for at in range(len(values))]
    model += pulp.lpDot(values, x) + 100
    model += pulp.lpDot(weights, x) <= capacity, "room"
    return model, x


def status_of(model, solver):
    returned = model.solve(solver)
    return returned.status.name if IS_VERSION_4 else pulp.LpStatus[returned]


def test_values_slacks_and_a_second_solve():
    model, x = knapsack([6, 10, 12], [1, 2, 3], 5.5)
    solver = GMCKP()
    assert (status_of(model, solver), solver.solved_by) == ("Optimal", "gmckp")
    assert ([one.value() for one in x], pulp.value(model.objective)) == ([0, 1, 1], 122)
    assert model.constraints()[0].slack == 0.5
    model += x[1] + x[2] <= 1
    assert (status_of(model, solver.copy()), pulp.value(model.objective)) == ("Optimal", 118)
    model += pulp.lpSum(x) >= 3
    assert (status_of(model, solver), x[0].value()) == ("Infeasible", None)


def test_a_model_with_no_objective():
    model = pulp.LpProblem("any")
    x = model.add_variable("x", cat="Integer")
    model += 3 * x == 12
    assert (status_of(model, GMCKP()), x.value()) == ("Optimal", 4)


def test_limits_and_a_warm_start():
    r = random.Random(1)
    weights = [r.getrandbits(50) for _ in range(70)]
    model, x = knapsack(weights, weights, sum(weights[:35]))
    returned = model.solve(GMCKP(timeLimit=0.05))
    if IS_VERSION_4:
        assert (returned.status.name, returned.has_solution) == ("TimeLimit", True)
        assert returned.best_bound > returned.objective
    else:
        assert (returned, model.sol_status) == (
            pulp.LpStatusOptimal,
            pulp.LpSolutionIntegerFeasible,
        )
    for at, one in enumerate(x):
        one.setInitialValue(at < 35)
    assert status_of(model, GMCKP(warmStart=True, maxNodes=5)) == "Optimal"
    assert pulp.value(model.objective) - 100 == pytest.approx(sum(weights[:35]), abs=64)


def test_refusals_use_its_names():
    model, x = knapsack([6, 10, 12], [1, 2, 3], 5)
    a, b = model.add_variable("flour", 0), model.add_variable("sugar", 0)
    model += a + 2 * b + x[0] >= 3.5
    model += 3 * a + b <= 4
    with pytest.warns(UserWarning, match='variable "flour" is not an integer'):
        assert (status_of(model, solver := GMCKP()), solver.solved_by) == ("Optimal", "scipy.milp")
    with pytest.raises(pulp.PulpSolverError, match='variable "flour"') as caught:
        model.solve(GMCKP(fallback=False))
    assert isinstance(caught.value, gmckp.InputError)


def test_the_relaxation_when_asked():
    model, _ = knapsack([6, 10, 12], [1, 2, 3], 5)
    assert (status_of(model, GMCKP(mip=False)), pulp.value(model.objective)) == ("Optimal", 124)
