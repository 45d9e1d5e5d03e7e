"""The solver for Pyomo."""

import random

import pyomo.environ as pyo
import pytest

import gmckp
import gmckp.adapters.pyomo


def knapsack(values, weights, capacity):
    model, items = pyo.ConcreteModel(), range(len(values))
    model.take = pyo.Var(items, within=pyo.Binary)
    model.room = pyo.Param(initialize=capacity, mutable=True)
    model.worth = pyo.Objective(
        expr=100 + sum(values[at] * model.take[at] for at in items), sense=pyo.maximize
    )
    model.fits = pyo.Constraint(
        expr=sum(weights[at] * model.take[at] for at in items) <= model.room
    )
    return model


def test_values_parameters_and_fixed_variables():
    model, solver = knapsack([6, 10, 12], [1, 2, 3], 5), pyo.SolverFactory("gmckp")
    results = solver.solve(model)
    assert solver.available() and pyo.check_optimal_termination(results)
    assert (model.worth(), results.problem.lower_bound, results.solver.name) == (122, 122, "gmckp")
    model.room = 4
    model.take[1].fix(1)
    results = solver.solve(model, load_solutions=False)
    assert model.take[2].value == 1
    model.solutions.load_from(results)
    assert [one.value for one in model.take.values()] == [1, 1, 0]
    model.room = 1
    assert solver.solve(model).solver.termination_condition == pyo.TerminationCondition.infeasible


def test_limits_and_a_warm_start():
    r = random.Random(1)
    weights = [r.getrandbits(46) for _ in range(70)]
    model, solver = knapsack(weights, weights, sum(weights[:35])), pyo.SolverFactory("gmckp")
    results = solver.solve(model, options={"node_limit": 5})
    assert results.solver.termination_condition == pyo.TerminationCondition.maxEvaluations
    assert results.problem.lower_bound == model.worth() < results.problem.upper_bound
    assert (
        solver.solve(model, timelimit=0).solver.termination_condition
        == pyo.TerminationCondition.maxTimeLimit
    )
    model.take.set_values({at: int(at < 35) for at in range(70)})
    solver.options["node_limit"] = 5
    assert pyo.check_optimal_termination(solver.solve(model, warmstart=True))


def test_refusals_use_its_names():
    model = knapsack([6, 10, 12], [1, 2, 3], 5)
    model.mix = pyo.Var(["flour", "sugar"], within=pyo.NonNegativeReals)
    model.rows = pyo.ConstraintList()
    model.rows.add(model.mix["flour"] + 2 * model.mix["sugar"] + model.take[0] >= 3.5)
    model.rows.add(3 * model.mix["flour"] + model.mix["sugar"] <= 4)
    with pytest.warns(UserWarning, match=r"mix\[flour\]"):
        assert pyo.SolverFactory("gmckp").solve(model).solver.name == "scipy.milp"
    with pytest.raises(gmckp.InputError, match=r"mix\[flour\]"):
        pyo.SolverFactory("gmckp", fallback=False).solve(model)
    model.rows.add(model.take[0] * model.take[1] <= 1)
    with pytest.raises(gmckp.InputError, match=r'"rows\[3\]" is not linear'):
        pyo.SolverFactory("gmckp").solve(model)
