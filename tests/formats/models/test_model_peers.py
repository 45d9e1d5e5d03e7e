"""MPS and LP files that other programs read or write mean the same to them and to us."""

import pickle
import subprocess
import sys
from importlib.metadata import version

import pytest

import gmckp
from gmckp.formats.models.draft import CONSTANT
from gmckp.formats.models.files import READERS, linear_text
from tests.formats.models.linear_models import (
    INF,
    Column,
    Plain,
    linear,
    meaning,
    plain,
    random_model,
)

SEEDS = range(60)

pytestmark = [
    pytest.mark.parametrize("suffix", [".mps", ".lp"]),
    pytest.mark.filterwarnings("ignore::DeprecationWarning:pulp"),
]


def same(first, second):
    """To ten places, because the others work out a range in floats."""

    def rounded(value):
        return round(float(value), 10)

    return meaning(first, rounded) == meaning(second, rounded)


def ours(path):
    return plain(READERS[path.suffix](path.read_text()))


def or_none(end):
    return None if end in (INF, -INF) else end


def without_dummy(model, name):
    """With the constant in place of the variable that stands for it."""
    columns = dict(model.columns)
    constant = columns.pop(name).cost if name in columns else model.constant
    rows = [row for row in model.rows if name not in row[0]]
    return Plain(model.sense, constant, columns, rows)


def through_highs(source, target):
    """What HiGHS reads in one file, which it then writes to another."""
    highspy = pytest.importorskip("highspy")
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    assert solver.readModel(str(source)) == highspy.HighsStatus.kOk
    solver.writeModel(str(target))
    lp = solver.getLp()
    kinds = list(map(int, lp.integrality_)) or [0] * lp.num_col_
    columns = map(Column, lp.col_cost_, kinds, lp.col_lower_, lp.col_upper_)
    rows = [({}, *sides) for sides in zip(lp.row_lower_, lp.row_upper_, strict=True)]
    matrix = lp.a_matrix_
    for index, name in enumerate(lp.col_names_):
        for at in range(matrix.start_[index], matrix.start_[index + 1]):
            rows[matrix.index_[at]][0][name] = matrix.value_[at]
    return Plain(int(lp.sense_), lp.offset_, dict(zip(lp.col_names_, columns, strict=True)), rows)


def through_scip(source, target):
    solver = pytest.importorskip("pyscipopt").Model()
    solver.hideOutput()
    solver.readProblem(str(source))
    solver.writeProblem(str(target), verbose=False)

    def ends(*pair):
        return [end if abs(end) < solver.infinity() else end * INF for end in pair]

    columns = {
        x.name: Column(
            x.getObj(), x.vtype() != "CONTINUOUS", *ends(x.getLbOriginal(), x.getUbOriginal())
        )
        for x in solver.getVars()
    }
    rows = [
        (solver.getValsLinear(row), *ends(solver.getLhs(row), solver.getRhs(row)))
        for row in solver.getConss()
    ]
    sense = 1 if solver.getObjectiveSense() == "minimize" else -1
    return Plain(sense, solver.getObjoffset(), columns, rows)


@pytest.mark.parametrize("back", [".mps", ".lp"])
@pytest.mark.parametrize(("through", "kinds"), [(through_highs, (0, 1, 2)), (through_scip, (0, 1))])
def test_solvers_read_our_files_and_we_read_theirs(through, kinds, suffix, back, tmp_path):
    source, target = tmp_path / f"ours{suffix}", tmp_path / f"theirs{back}"
    for seed in SEEDS:
        model = random_model(seed, kinds=kinds)
        source.write_text(linear_text(linear(model), suffix))
        assert same(without_dummy(through(source, target), CONSTANT), model), seed
        if not (through is through_highs and back == ".mps" and highs_miswrites(model)):
            assert same(ours(target), model), seed


def highs_miswrites(model):
    """Before 1.16, its MPS has a semi-continuous variable with equal bounds as a fixed one."""
    release = tuple(map(int, version("highspy").split(".")[:2]))
    columns = model.columns.values()
    return release < (1, 16) and any(one.kind == 2 and one.low == one.high for one in columns)


def write_with_pulp(model, path):
    pulp = pytest.importorskip("pulp")
    stated = pulp.LpProblem("model", model.sense)
    x = {
        name: pulp.LpVariable(
            name, or_none(one.low), or_none(one.high), "Integer" if one.kind else "Continuous"
        )
        for name, one in model.columns.items()
    }
    stated += pulp.lpSum(one.cost * x[name] for name, one in model.columns.items())
    for terms, low, high in model.rows:
        total = pulp.lpSum(value * x[name] for name, value in terms.items())
        if low > -INF:
            stated += total >= low
        if high < INF:
            stated += total <= high
    (stated.writeLP if path.suffix == ".lp" else stated.writeMPS)(str(path))


def test_files_from_pulp(suffix, tmp_path):
    for seed in SEEDS:
        model = random_model(seed, name="pick_{}")._replace(constant=0)  # PuLP writes none
        write_with_pulp(model, tmp_path / f"a{suffix}")
        assert same(ours(tmp_path / f"a{suffix}"), model), seed


def write_with_pyomo(model, path):
    pyomo = pytest.importorskip("pyomo.environ")
    stated = pyomo.ConcreteModel()
    stated.x, stated.rows = pyomo.Var(range(len(model.columns))), pyomo.ConstraintList()
    x = dict(zip(model.columns, stated.x.values(), strict=True))
    for name, one in model.columns.items():
        x[name].domain = pyomo.Integers if one.kind else pyomo.Reals
        x[name].bounds = or_none(one.low), or_none(one.high)
    total = sum(one.cost * x[name] for name, one in model.columns.items())
    stated.goal = pyomo.Objective(expr=total + model.constant, sense=model.sense)
    for terms, low, high in model.rows:
        total = sum(value * x[name] for name, value in terms.items())
        stated.rows.add((or_none(low), total, or_none(high)))
    stated.write(str(path), io_options={"symbolic_solver_labels": True})


def test_files_from_pyomo(suffix, tmp_path):
    for seed in SEEDS:
        model = random_model(seed, name="x({})")
        write_with_pyomo(model, tmp_path / f"a{suffix}")
        assert same(without_dummy(ours(tmp_path / f"a{suffix}"), "ONE_VAR_CONSTANT"), model), seed


def test_pyomos_constant_is_recognised(suffix, tmp_path):
    columns = {"a": Column(5, 1, 0, 1), "b": Column(4, 1, 0, 1)}
    model = Plain(-1, 10, columns, [({"a": 2, "b": 3}, -INF, 4)])
    write_with_pyomo(model, tmp_path / f"a{suffix}")
    assert gmckp.solve(gmckp.read(tmp_path / f"a{suffix}")).objective == 15


# In a process of its own, because its copy of HiGHS clashes with highspy's.
OR_TOOLS = """
import pickle, sys
try:
    from ortools.linear_solver.pywraplp import Solver
except ModuleNotFoundError:
    sys.exit()
texts = []
for sense, constant, columns, rows in pickle.load(sys.stdin.buffer):
    solver = Solver.CreateSolver("SAT")
    x = {name: solver.Var(low, high, bool(kind), name) for name, _, kind, low, high in columns}
    total = sum(cost * x[name] for name, cost, *_ in columns) + constant
    (solver.Minimize if sense > 0 else solver.Maximize)(total)
    for terms, low, high in rows:
        row = solver.Constraint(low, high)
        for name, value in terms.items():
            row.SetCoefficient(x[name], value)
    if sys.argv[1] == ".lp":
        texts.append(solver.ExportModelAsLpFormat(False))
    else:
        texts.append(solver.ExportModelAsMpsFormat(False, False))
pickle.dump(texts, sys.stdout.buffer)
"""


def as_or_tools_states_lp(model):
    """It leaves out an unused variable, and the -inf of a continuous one with an upper bound."""
    columns = {
        name: one._replace(low=0) if (one.kind, one.low) == (0, -INF) and one.high < INF else one
        for name, one in model.columns.items()
        if name != "unused"
    }
    return model._replace(columns=columns)


def test_files_from_or_tools(suffix):
    models = [random_model(seed, name="x[{},a]") for seed in SEEDS]
    models[0].columns["unused"] = Column(0, 1, 0, 1)
    sent = [
        (sense, constant, [(name, *one) for name, one in columns.items()], rows)
        for sense, constant, columns, rows in models
    ]
    command = [sys.executable, "-c", OR_TOOLS, suffix]
    done = subprocess.run(command, input=pickle.dumps(sent), stdout=subprocess.PIPE, check=True)
    if not done.stdout:
        pytest.skip("ortools is not installed")
    for seed, (model, text) in enumerate(zip(models, pickle.loads(done.stdout), strict=True)):
        found = without_dummy(plain(READERS[suffix](text)), "Constant")
        expected = as_or_tools_states_lp(model) if suffix == ".lp" else model
        assert same(found, expected), seed
