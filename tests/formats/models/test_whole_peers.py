"""Whole-number models that PuLP and SCIP write have the optimum that other solvers find."""

import pickle
import subprocess
import sys

import pytest
from scipy.optimize import milp

import gmckp
from tests.formats.models.test_model_peers import or_none, write_with_pulp
from tests.formats.models.whole_models import Case, as_milp, keeps, objective

# A helper's own coefficient is 1 or -1, so that it is whole and CP-SAT can take it.
MODELS = [Case(seed, size=12, pivots=(1, -1)).model for seed in range(40)]

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:pulp")

# In a process of its own, because its copy of HiGHS clashes with highspy's.
CP_SAT = """
import pickle, sys
try:
    from ortools.sat.python import cp_model
except ModuleNotFoundError:
    sys.exit()
def ends(low, high):
    return int(max(low, -10**7)), int(min(high, 10**7))
optima = []
for sense, columns, rows in pickle.load(sys.stdin.buffer):
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    x = {name: model.new_int_var(*ends(low, high), name) for name, _, _, low, high in columns}
    for terms, low, high in rows:
        model.add_linear_constraint(sum(a * x[name] for name, a in terms.items()), *ends(low, high))
    total = sum(cost * x[name] for name, cost, *_ in columns)
    model.minimize(sense * total)
    solver.parameters.num_workers = 1
    status = solver.solve(model)
    assert status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    optima.append(solver.value(total) if status == cp_model.OPTIMAL else None)
pickle.dump(optima, sys.stdout.buffer)
"""


def write_with_scip(model, path):
    scip = pytest.importorskip("pyscipopt")
    stated = scip.Model()
    stated.hideOutput()
    x = {
        name: stated.addVar(name, "CI"[one.kind], or_none(one.low), or_none(one.high), one.cost)
        for name, one in model.columns.items()
    }
    (stated.setMinimize if model.sense > 0 else stated.setMaximize)()
    for at, (terms, low, high) in enumerate(model.rows):
        total = scip.quicksum(factor * x[name] for name, factor in terms.items())
        stated.addCons(scip.ExprCons(total, or_none(low), or_none(high)), f"r{at}")
    stated.writeProblem(str(path), verbose=False)


@pytest.fixture(scope="module", params=[write_with_pulp, write_with_scip])
def optima(request, tmp_path_factory):
    """gmckp's, from LP and from MPS alike, with values that keep the original rows."""
    folder, found = tmp_path_factory.mktemp("models"), []
    for seed, model in enumerate(MODELS):
        both = set()
        for path in (folder / "a.lp", folder / "a.mps"):
            request.param(model, path)
            problem = gmckp.read(path)
            result = gmckp.solve(problem)
            both.add(result.objective)
            if result.status != "infeasible":
                values = dict(zip(problem.names.tolist(), result.copies.tolist(), strict=True))
                assert result.status == "optimal" and keeps(model, values), seed
                assert objective(model, values) == result.objective, seed
        (optimum,) = both
        found.append(optimum)
    assert 2 * found.count(None) < len(found)
    return found


def test_scipy_finds_the_same_optima(optima):
    for seed, (model, optimum) in enumerate(zip(MODELS, optima, strict=True)):
        found = milp(**as_milp(model), options={"mip_rel_gap": 0})
        assert optimum == (None if found.status == 2 else model.sense * round(found.fun)), seed


@pytest.fixture(scope="module")
def cp_sat_optima():
    sent = [
        (model.sense, [(name, *one) for name, one in model.columns.items()], model.rows)
        for model in MODELS
    ]
    command = [sys.executable, "-c", CP_SAT]
    done = subprocess.run(command, input=pickle.dumps(sent), stdout=subprocess.PIPE, check=True)
    if not done.stdout:
        pytest.skip("ortools is not installed")
    return pickle.loads(done.stdout)


def test_cp_sat_finds_the_same_optima(optima, cp_sat_optima):
    assert optima == cp_sat_optima
