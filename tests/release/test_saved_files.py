"""Every kind of file that the first release saved still opens, whole."""

import io
import pickle
from fractions import Fraction
from pathlib import Path

import pytest

import gmckp
from gmckp import Problem
from tests.oracle import Oracle, exact
from tests.release.problems import EXACT, PLAIN, RULED

SAVED = Path(__file__).parent / "saved"
PROBLEMS = {"plain": PLAIN, "ruled": RULED, "exact": EXACT}


def unpickled(name):
    return pickle.loads((SAVED / f"{name}.pickle").read_bytes())


def statement(problem):
    """Every keyword of the first release, as plain values."""

    def listed(values, kind):
        return None if values is None else [kind(value) for value in values.tolist()]

    def caps(at_most):
        return {str(k): n for k, n in at_most.items()} if isinstance(at_most, dict) else at_most

    plain = ("demand", "capacity", "choose", "total", "include", "exclude", "constant")
    return (
        [listed(getattr(problem, name), exact) for name in ("minimize", "maximize", "weight")],
        [listed(getattr(problem, name), str) for name in ("group", "names")],
        [getattr(problem, name) for name in plain],
        [(listed(limit.by, str), caps(limit.at_most)) for limit in problem.limits],
    )


@pytest.mark.parametrize(
    "name", ["plain.json", "plain.csv", "plain.csv.gz", "ruled.json", "exact.json", "exact.csv"]
)
def test_json_and_csv_keep_every_keyword(name):
    expected = Problem(**PROBLEMS[name.partition(".")[0]])
    assert statement(gmckp.read(SAVED / name)) == statement(expected)


@pytest.mark.parametrize("name", ["plain.mps", "plain.lp", "ruled.mps", "ruled.lp"])
def test_model_files_keep_every_selection_and_its_objective(name):
    keywords, problem = PROBLEMS[name.partition(".")[0]], gmckp.read(SAVED / name)
    found = {tuple(result.selected): result.objective for result in gmckp.best(problem, 1000)}
    assert found == Oracle(keywords).ranking()
    assert problem.names[0] == ("x0_Ann_Lee" if "names" in keywords else "x0")
    assert problem.weight.tolist() == keywords["weight"]


@pytest.mark.parametrize("name", PROBLEMS)
def test_a_pickled_problem(name):
    problem, oracle = unpickled(name), Oracle(PROBLEMS[name])
    assert type(problem) is Problem
    assert statement(problem) == statement(Problem(**PROBLEMS[name]))
    assert not problem.weight.flags.writeable
    oracle.check(gmckp.solve(problem), oracle.ranking())


def test_pickled_results():
    oracle, others = Oracle(RULED), unpickled("others")
    for result in (unpickled("result"), others["slim"]):
        assert type(result) is gmckp.Result
        assert (result.status, result.stop) == (gmckp.Status.OPTIMAL, gmckp.Stop.FINISHED)
        oracle.check(result, oracle.ranking())
        assert result.stats.engine == "auto"
        for shown in (str(result), str(pickle.loads(pickle.dumps(result)))):
            assert "weight     17 (capacity 17)" in shown
            assert "GK     Ann Lee    8.5       6" in shown
    assert [result.objective for result in others["best"]] == [32, 31.5, 31.25]
    assert "under the demand of 999" in str(others["infeasible"])


def test_the_other_pickled_types():
    others = unpickled("others")
    assert others["relaxed"].objective == Fraction(488, 15)
    assert others["relaxed"].fractional == {2: Fraction(13, 15), 4: Fraction(2, 15)}
    assert others["comparison"].agree
    assert "The solvers agree." in str(others["comparison"])
    assert others["step"] == gmckp.Step(6, 9, Fraction(1, 12), 39, 29)
    assert others["progress"] == gmckp.Progress(1, 2, 1.0, 3, 0.5)
    assert isinstance(others["error"], gmckp.InputError)
    assert Problem(**RULED | {"limits": [others["limit"]]}).limits[0].at_most == {1: 1}


def test_pickled_points_and_a_pickled_relaxation():
    curves = unpickled("curves")
    for name, keywords in (("plain", PLAIN), ("forced", RULED), ("ruled", RULED)):
        oracle = Oracle(keywords)
        for point in curves[name]:
            items = point.selected.tolist()
            assert (oracle.weight(items), oracle.objective(items)) == (
                point.weight,
                point.objective,
            )
            assert set(items) >= set(keywords.get("include", []))
    fresh = gmckp.Relaxation(Problem(**PLAIN | {"demand": 70}))
    fresh.fix(4, 1)
    assert curves["walk"].result.objective == fresh.result.objective
    curves["walk"].set_rhs(60)
    assert curves["walk"].result.objective == Fraction(101, 3)


def test_a_cap_on_blank_labels_still_holds():
    saved = pickle.loads((SAVED / "blank-labels.pickle").read_bytes())
    assert gmckp.solve(saved).objective == 8
    unversioned = """{"maximize": [5, 4, 3], "weight": [1, 1, 1], "capacity": 3,
        "limits": [{"by": ["", "", "a"], "at_most": 1}]}"""
    assert gmckp.solve(gmckp.read(io.StringIO(unversioned))).objective == 8
