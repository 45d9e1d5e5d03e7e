"""Every kind of file that version 0.2.0 saved still opens, whole."""

import itertools
import json
import pickle
from fractions import Fraction
from functools import cache
from pathlib import Path

import numpy as np
import pytest

import gmckp
from gmckp import Problem
from tests.oracle import Oracle, exact
from tests.release.answers_0_2 import FLAT, amounts_of, answers, optimum, taken
from tests.release.problems_0_2 import (
    BY_COLUMN,
    BY_OPTION,
    COVER,
    HOURS,
    LISTED,
    NAMES,
    PROBLEMS,
    SHIFTED,
    TABLE,
    WIDE,
)

SAVED = Path(__file__).parent / "saved-0.2"
STATED = [*PROBLEMS, "table", "wide", "shifted", "cover"]
PICKLED = [*STATED, "shifted.lp", "shifted.mps", "cover.lp", "budgets.mps", "copies.lp"]
CERTIFIED = [name for name in STATED if name not in ("table", "wide")]
MODELS = [f"{name}.{kind}" for name in CERTIFIED if name != "exact" for kind in ("lp", "mps")]
KEYWORDS = """minimize maximize weight demand capacity group choose names total include exclude
constant copies requires conflicts""".split()  # noqa: SIM905


@cache
def unpickled(name):
    return pickle.loads((SAVED / f"{name}.pickle").read_bytes())


def stem(name):
    return name.partition(".")[0]


def made_today(name):
    if name in PROBLEMS:
        return Problem(**PROBLEMS[name])
    if name in ("table", "wide"):
        return gmckp.read(TABLE, **BY_COLUMN) if name == "table" else gmckp.read(WIDE, **BY_OPTION)
    return gmckp.from_milp(**SHIFTED if name == "shifted" else COVER)


def statement(problem):
    """Every keyword of version 0.2.0, as flat lists of exact numbers and of text."""

    def plain(value):
        if isinstance(value, np.ndarray):
            return plain(value.ravel().tolist())
        if isinstance(value, list | tuple):
            return list(map(plain, value))
        if isinstance(value, dict):
            return {str(label): plain(entry) for label, entry in value.items()}
        return value if value is None or isinstance(value, str) or value == np.inf else exact(value)

    def rule(one, *fields):
        return [plain(getattr(one, field)) for field in ("by", "at_least", "at_most", *fields)]

    return {keyword: plain(getattr(problem, keyword)) for keyword in KEYWORDS} | {
        "limits": list(map(rule, problem.limits)),
        "budgets": [rule(budget, "weight", "name") for budget in problem.budgets],
    }


def assert_is_listed(result, name):
    assert float(result.objective) == float(answers(name)[taken(result)])


def assert_keeps_every_selection(problem, name):
    """Only the best is compared where selections are endless."""
    expected = answers(name)
    results = gmckp.best(problem, 1 if name == "cover" else len(expected) + 1)
    assert len(set(map(taken, results))) == (1 if name == "cover" else len(expected))
    for result, objective in zip(results, expected.values(), strict=False):
        assert_is_listed(result, name)
        assert float(result.objective) == float(objective)


def assert_is_best(result, name):
    assert type(result) is gmckp.Result
    assert result.stop is gmckp.Stop.FINISHED
    if optimum(name) is None:
        assert (result.status, result.objective, result.used) == ("infeasible", None, None)
        return
    assert (result.status, result.gap) == ("optimal", 0)
    assert float(result.objective) == float(optimum(name))
    assert_is_listed(result, name)
    assert result.x.ravel().nonzero()[0].tolist() == result.selected.tolist()
    assert result.selected.tolist() == np.flatnonzero(taken(result)).tolist()


@pytest.mark.parametrize("name", STATED)
def test_json_keeps_every_keyword_and_selection(name):
    path = SAVED / f"{name}.json"
    version = 1 if name == "plain" else 2
    assert json.loads(path.read_bytes())["format_version"] == version
    problem = gmckp.read(path)
    assert gmckp.solve(problem).x.ndim == (2 if name in ("matrix", "wide") else 1)
    assert_keeps_every_selection(problem, name)
    if name not in ("shifted", "cover"):  # what a model's rows become may change
        assert statement(problem) == statement(made_today(name))


@pytest.mark.parametrize("name", ["plain.csv", "weightless.csv", "matrix.csv", "wide.csv", *MODELS])
def test_csv_and_model_files_keep_every_selection_and_its_objective(name):
    assert_keeps_every_selection(gmckp.read(SAVED / name), stem(name))


@pytest.mark.parametrize("name", CERTIFIED)
def test_a_certificate_still_proves_its_problem_and_no_other(name):
    proof = SAVED / f"{name}.vipr"
    for problem in (made_today(name), gmckp.read(SAVED / f"{name}.json")):
        proved = gmckp.verify(proof, problem)
        assert proved == optimum(name) or proved == float(optimum(name))
    with pytest.raises(gmckp.InputError):
        gmckp.verify(proof, made_today("table"))


@pytest.mark.parametrize("name", PICKLED)
def test_a_pickled_problem(name):
    problem = unpickled("problems")[name]
    assert type(problem) is Problem
    assert_keeps_every_selection(problem, stem(name))
    assert statement(pickle.loads(pickle.dumps(problem))) == statement(problem)
    if name in STATED and name not in ("shifted", "cover"):
        assert statement(problem) == statement(made_today(name))
    assert gmckp.solve(problem).x.shape == (
        (3, 2) if name in ("matrix", "wide") else (len(problem),)
    )


@pytest.mark.parametrize("kind", ["whole", "slim"])  # `solve_many` drops the problem of a slim one
def test_pickled_results(kind):
    saved = unpickled("results")[kind]
    for results in (saved, pickle.loads(pickle.dumps(saved))):
        assert list(results) == PICKLED
        for name, result in results.items():
            assert_is_best(result, stem(name))
            assert result.status in str(result)
            assert result.status in result._repr_html_()
            assert isinstance(result.stats, gmckp.Stats)
            if name in FLAT and name != "clash":
                items = [item for item, n in enumerate(taken(result)) for _ in range(n)]
                assert result.used == Oracle(FLAT[name]).used(items)
        assert results["matrix"].copies.shape == results["wide"].x.shape == (3, 2)
        assert results["plain"].groups == ["aabbcc"[item] for item in results["plain"].selected]
        assert results["positions"].groups == ["Ops", "Sales", "IT"]
        assert (results["weightless"].weight, results["shifted"].weight) == (None, 19)
        assert "protein at least 45 and fat at most 15" in results["clash"].reason
        assert results["clash"].reason in str(results["clash"])
        assert "C1:call" in str(results["wide"])
        for words in ("payoff", "Café", 'outlay per site for "North"'):
            assert words in str(results["table"])


def test_pickled_lists_of_the_best_and_a_search_that_was_stopped():
    results = unpickled("results")
    assert [one.objective for one in results["best"]] == list(answers("copies").values())[:4]
    for result in results["best"]:
        assert_is_listed(result, "copies")
    for result in results["differing"]:
        assert_is_listed(result, "budgets")
    for earlier, later in itertools.combinations(results["differing"], 2):
        assert len(set(earlier.selected) - set(later.selected)) >= 2
    assert results["stopped"].stop is gmckp.Stop.NODE_LIMIT
    assert results["stopped"].bound >= optimum("budgets")
    assert "node limit" in str(results["stopped"])


@pytest.mark.parametrize("name", ["budgets", "copies", "matrix"])
def test_a_pickled_explanation(name):
    why = unpickled("explanations")[name]
    assert (type(why), why.stop, len(why.items)) == (gmckp.Explanation, "finished", 3)
    assert_is_best(why.result, name)
    for one in why.items:
        reversed_ = (value for x, value in answers(name).items() if bool(x[one.item]) != one.chosen)
        assert (type(one), one.caveat) == (gmckp.Reversal, None)
        assert one.loss == optimum(name) - next(reversed_) == optimum(name) - one.result.objective
        assert_is_listed(one.result, name)
    assert all(one.rule in str(why) and one.gain > 0 for one in why.rules)
    assert "<table" in why._repr_html_()


def test_pickled_explanations_of_rules_of_a_clash_and_of_a_model():
    saved = unpickled("explanations")
    without_hours = LISTED["budgets"] | {"budgets": LISTED["budgets"]["budgets"][1:]}
    gain = max(Oracle(without_hours).ranking().values()) - optimum("budgets")
    assert saved["budgets"].rules[0] == gmckp.RuleEffect("hours from 100 to 500", gain)
    assert [one.change for one in saved["clash"].rules] == [-5, 4]
    assert "lower it by 5, to 40" in str(saved["clash"])
    assert_is_best(saved["shifted"].result, "shifted")
    assert "-25.5" in str(saved["shifted"])


@pytest.mark.parametrize("name", ["plain", "budgets", "copies", "matrix"])
def test_pickled_points_are_the_efficient_ones(name):
    oracle, points = Oracle(FLAT[name]), unpickled("curves")["points"][name]
    figures = {
        amounts_of(items, len(oracle.weights)): (oracle.weight(items), oracle.objective(items))
        for items in oracle.selections()
    }
    efficient = []
    for weight, objective in sorted(figures.values(), key=lambda pair: (pair[0], -pair[1])):
        if not efficient or objective > efficient[-1][1]:
            efficient.append((weight, objective))
    assert [(point.weight, point.objective) for point in points] == efficient
    assert [figures[taken(point)] for point in points] == efficient
    assert points[-1].selected.tolist() == np.flatnonzero(taken(points[-1])).tolist()


def test_pickled_points_of_a_model_and_corners_of_a_relaxation():
    curves = unpickled("curves")
    for point in curves["points"]["shifted"]:
        x, y, helper = taken(point)
        assert (point.weight, point.objective) == (4 * x - y, 3 * y - 4 * x - helper)
        assert 2 * helper == x + y
    oracle = Oracle(LISTED["plain"])
    assert len(curves["corners"]) > 1
    for point in curves["corners"]:
        items = point.selected.tolist()
        assert (point.weight, point.objective) == (oracle.weight(items), oracle.objective(items))


def test_pickled_relaxations():
    curves = unpickled("curves")
    for name, saved in curves["relaxed"].items():
        today = gmckp.relax(made_today(name))
        assert type(saved) is gmckp.RelaxedResult
        assert (saved.objective, saved.x.shape) == (today.objective, today.x.shape)
    ruled = curves["relaxed"]["budgets"]
    assert (ruled.objective, ruled.price) == (Fraction(48876, 29), Fraction(2, 29))
    assert ruled.prices["hours at most 500"] == Fraction(65, 29)
    assert ruled.x @ HOURS == pytest.approx(500)
    assert ruled.fractional[3] == Fraction(3, 5)
    walk = pickle.loads(pickle.dumps(curves["walk"]))
    assert all(type(step) is gmckp.Step for step in walk.steps)
    held = Problem(**LISTED["plain"] | {"capacity": 800, "exclude": [NAMES[0]]})
    assert walk.result.objective == gmckp.relax(held).objective
    walk.unfix(NAMES[0])
    walk.set_rhs(1000)
    assert walk.result.objective == curves["relaxed"]["plain"].objective


def test_the_other_pickled_types():
    others = unpickled("others")
    comparison = others["comparison"]
    assert comparison.gmckp.objective == comparison.milp.objective == optimum("budgets")
    assert comparison.agree
    assert "The solvers agree." in str(comparison)
    assert (type(others["progress"]), others["progress"].gap) == (gmckp.Progress, 0)
    assert isinstance(others["error"], gmckp.InputError)
    for name, keyword, place in (("budgets", "budget", 1), ("floors", "limit", 0)):
        rules = list(LISTED[name][f"{keyword}s"])
        rules[place] = others[keyword]
        restated = Problem(**LISTED[name] | {f"{keyword}s": rules})
        assert statement(restated) == statement(made_today(name))


def test_the_pickled_figures_of_a_cluster():
    """It was saved without `selected`, a graph of tasks that only the same Dask can load."""
    result = unpickled("cluster")
    assert type(result) is gmckp.cluster.ClusterResult
    assert (result.status, result.objective, result.weight) == ("optimal", optimum("table"), 720)
    assert result.used == [410, {"North": 400, "South": 200, "East": 120}]
    assert (result.rounds, result.gathered) == (1, 6)
    assert 'outlay per site for "East"' in str(result)
