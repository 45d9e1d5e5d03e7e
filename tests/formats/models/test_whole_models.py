"""Any model in bounded whole numbers is solved, and answered in its own variables."""

import itertools
import json
import pickle
import random
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import milp

import gmckp
from gmckp import InputError
from tests.formats.models.linear_models import INF
from tests.formats.models.whole_models import Case, from_model, keeps, objective

FAULTS = Path(__file__).parents[2] / "faults"
SHIFTED = """Maximize
 obj: 6 a + 5 b - c + 2 third + 10
Subject To
 cap: 5 a + 4 b + 6 c + 2 fixed <= 25
 hours: a + 2 b + 3 third <= 9
 define: 3 third - a - c = 0
Bounds
 2 <= a <= 4
 b <= 5
 -2 <= c <= 2
 fixed = 3.5
 third free
Generals
 a b c
End
"""


@pytest.fixture
def read(tmp_path):
    def from_text(text, **keywords):
        (tmp_path / "model.lp").write_text(text)
        return gmckp.read(tmp_path / "model.lp", **keywords)

    return from_text


@pytest.mark.parametrize(
    ("name", "optimum", "values"),
    [
        ("one-or-two", -32, [1, 2, 2]),
        ("unbounded", 1126790, [1, 0, 2, 0, 47, 1]),
        ("tied-pair", 11, [1, 1, 0]),
        ("slack-row", 13, [0, 1, 1]),
        ("helper", 13, [0, 1, 1, 1]),
        ("fixed-dummy", 140, [1, 1, 0, 0, 1, 0, 0, 1]),
        ("equal-weights", 9893120239781708, [1, 0, 0, 1]),
    ],
)
def test_files_of_each_kind(name, optimum, values):
    problem = gmckp.read(FAULTS / f"{name}.lp")
    result = gmckp.solve(problem)
    assert (result.objective, result.copies.tolist()) == (optimum, values)
    assert "capacity 0" not in str(result) and "capacity 0" not in gmckp.relax(problem).prices
    assert len(problem.budgets) == (name == "tied-pair")


def values_of(model, found):
    return dict(zip(model.columns, found.copies.tolist(), strict=True))


def test_the_best_selections_are_those_of_enumeration():
    feasible = 0
    for seed in range(200):
        case = Case(seed)
        model, ranking = case.model, case.ranking()[:3]
        problem = from_model(model)
        results = gmckp.best(problem, 3, engine=["auto", "bnb", "python"][seed % 3])
        assert [model.sense * one.objective for one in results] == list(map(float, ranking)), seed
        for one in results:
            values = values_of(model, one)
            assert keeps(model, values, 1e-9), seed
            assert objective(model, values) == pytest.approx(model.sense * one.objective), seed
            assert one.selected.tolist() == np.flatnonzero(one.copies).tolist()
            assert one.weight is None or one.weight == pytest.approx(problem.weight @ one.copies)
            for budget, used in zip(problem.budgets, one.used, strict=True):
                in_all = sum(used.values()) if isinstance(used, dict) else used
                assert in_all == pytest.approx(budget.weight @ one.copies), seed
        start = (results[-1].copies if len(problem) > 2 else results[-1]) if results else None
        result = gmckp.solve(problem, start=start)
        assert result.objective == (results[0].objective if results else None), seed
        assert (result.reason is None) == bool(results) and str(result)
        feasible += bool(results)
    assert 100 < feasible < 195


def test_rows_may_be_scaled_by_any_kind_of_number():
    for seed in range(60):
        case, r = Case(seed), random.Random(seed)

        def scaled(terms, *sides, r=r):
            kind, scale = r.choice([(float, 10), (Decimal, 8), (Fraction, 7), (int, 1)])
            low, high = (s if abs(s) == INF else kind(s) / scale for s in sides)
            return {name: kind(a) / scale for name, a in terms.items()}, low, high

        model = case.model._replace(rows=[scaled(*row) for row in case.model.rows])
        found = [model.sense * one.objective for one in gmckp.best(from_model(model), 2)]
        assert found == list(map(float, case.ranking()[:2])), seed


def test_every_way_out_keeps_the_optimum(tmp_path):
    for seed in range(30):
        case = Case(seed)
        problem, best = from_model(case.model), case.ranking()[:2]
        twins = [pickle.loads(pickle.dumps(problem))]
        for suffix in ("json", "lp", "mps"):
            gmckp.write(problem, tmp_path / f"a.{suffix}")
            twins.append(gmckp.read(tmp_path / f"a.{suffix}"))
        for twin in twins:
            results = gmckp.best(twin, 2)
            assert [case.model.sense * one.objective for one in results] == list(
                map(float, best)
            ), seed
            assert all(keeps(case.model, values_of(case.model, one), 1e-9) for one in results)
        assert gmckp.compare(problem).agree, seed
        relaxed = gmckp.relax(problem)
        if relaxed.objective is not None:
            assert problem.minimize @ relaxed.x == pytest.approx(float(relaxed.objective)), seed
            assert list(relaxed.fractional) == np.flatnonzero(relaxed.x % 1).tolist()


def test_a_variable_with_no_upper_bound_may_be_one_that_only_costs():
    for seed in range(30):
        r = random.Random(seed)
        costs, low = [r.randint(0, 6) for _ in "abc"], [r.choice([0, 0, 2, -1]) for _ in "abc"]
        rows = [
            ([r.randint(1, 4), r.randint(0, 4), r.randint(-1, 3)], r.randint(0, 5)) for _ in "12"
        ]
        constraints = [([a], side, INF) for a, side in rows]
        bounds = low, [INF, INF, 3]
        problem = gmckp.from_milp(costs, integrality=1, bounds=bounds, constraints=constraints)
        points = np.array(list(itertools.product(*map(range, low, [20, 20, 4]))))
        points = points[np.all([points @ a >= side for a, side in rows], axis=0)]
        ranking = np.sort(points @ costs)[:6].tolist()
        assert [one.objective for one in gmckp.best(problem, 6)] == ranking, seed
        assert gmckp.solve(problem, start=points[-1]).objective == ranking[0], seed
        assert round(milp(**gmckp.to_milp(problem)).fun) == ranking[0], seed
    with pytest.raises(InputError, match='needs an upper bound for "n0"'):
        gmckp.frontier(gmckp.read(FAULTS / "unbounded.lp"))
    assert gmckp.solve(gmckp.read(FAULTS / "unbounded.lp", demand=10**6)).weight >= 10**6


def test_bounds_follow_from_several_rows_in_turn():
    rows = [([[1, -1, 0]], 0, 2), ([[0, 1, -2]], -1, 1), ([[0, 0, 1]], -3, 4)]
    for cost, end, values in ((1, INF, [-7, -7, -3]), (-1, 2**63, [11, 9, 4])):
        problem = gmckp.from_milp([cost] * 3, integrality=1, bounds=(-end, end), constraints=rows)
        assert gmckp.solve(problem).copies.tolist() == values
        assert problem.weight is None  # moving a side would undo a bound


def test_a_far_lower_bound_does_not_widen_the_tolerance():
    for seed in range(10):
        r = np.random.default_rng(seed)
        costs, weights = np.append(-r.random(8) / 1e6, 1 / 3), np.append(r.integers(3, 30, 8), 0)
        rows = [([weights], -INF, 50), ([[1] + [0] * 7 + [2]], 0, INF)]
        optima = {
            gmckp.solve(
                gmckp.from_milp(costs, integrality=1, bounds=([0] * 8 + [low], 1), constraints=rows)
            ).objective
            for low in (0, -(10**12))
        }
        assert len(optima) == 1, seed


def test_helpers_may_be_defined_together_or_by_two_inequalities():
    rows = [([[-1, 1, 1]], 0, 0), ([[-3, 2, -2]], 2, INF), ([[6, -4, 4]], -4, INF)]
    bounds = [0, -INF, -1], [5, INF, INF]
    problem = gmckp.from_milp([0, -1, 0], integrality=[1, 0, 0], bounds=bounds, constraints=rows)
    assert gmckp.solve(problem).copies.tolist() == [2, 3, -1]


def test_every_figure_is_in_the_models_terms(read):
    problem = read(SHIFTED)
    assert (problem.capacity, problem.constant, problem.budgets[0].at_most) == (25, 10, 9)
    with ThreadPoolExecutor(1) as pool:
        (slim,) = gmckp.solve_many([problem], pool)
    for result in (gmckp.solve(problem), pickle.loads(pickle.dumps(slim))):
        assert result.copies.tolist() == [4, 1, -2, 2 / 3, 3.5]
        assert (result.objective, result.weight, result.used) == (127 / 3, 19, [8])
        lines = [line.split() for line in str(result).splitlines()]
        assert ["weight", "19", "(capacity", "25)"] in lines and ["hours", "8", "9"] in lines
        assert ["c", "-2", "-1", "6"] in lines and ["third", "2/3", "2", "0"] in lines
    assert list(gmckp.relax(problem).prices) == ["hours at most 9"]
    assert "from its lower bound" in gmckp.solve(read(SHIFTED, capacity=4)).reason


def test_a_frontier_is_that_of_the_other_capacities(read):
    points = gmckp.frontier(read(SHIFTED), between=(9, None))
    optima = {gmckp.solve(read(SHIFTED, capacity=most)).objective for most in range(9, 40)}
    assert [point.objective for point in points] == sorted(optima)
    for point in points:
        result = gmckp.solve(read(SHIFTED, capacity=point.weight), start=point)
        assert (result.weight, result.objective) == (point.weight, point.objective)


@pytest.mark.parametrize(
    ("start", "cause"),
    [
        (["a"], "start, item 0"),
        ([2, 0], "give each of the 5 variables a value"),
        ([1, 0, 0, Fraction(1, 3), 3.5], '"a" 1, which is not a whole number from 2 up'),
        ([2, 0, 1, 2, 3.5], '"third" 2, but its equation makes it 1'),
        ([4, 5, 2, 2, 3.5], "start weighs"),
    ],
)
def test_a_start_that_the_model_does_not_allow(read, start, cause):
    with pytest.raises(InputError, match=cause):
        gmckp.solve(read(SHIFTED), start=start)


def test_what_cannot_apply_is_refused_by_name(read, tmp_path):
    for keywords in ({"copies": 2}, {"total": 3}, {"exclude": ["a"]}):
        with pytest.raises(InputError, match=f"{next(iter(keywords))} cannot be set"):
            read(SHIFTED, **keywords)
    with pytest.raises(InputError, match="the paper's walk"):
        gmckp.Relaxation(read(SHIFTED))
    with pytest.raises(InputError, match="CSV cannot hold"):
        gmckp.write(read(SHIFTED), tmp_path / "a.csv")
    with pytest.raises(InputError, match='"third" has no bound on one side'):
        read(SHIFTED.replace("- c = 0", "- c <= 0"))
    gmckp.write(read(SHIFTED), tmp_path / "a.json")
    document = json.loads((tmp_path / "a.json").read_text())
    for spoiled in ([], {"floor": [0] * 5}, document["variables"] | {"helpers": [9]}):
        (tmp_path / "a.json").write_text(json.dumps(document | {"variables": spoiled}))
        with pytest.raises(InputError, match="variables: this is not as gmckp writes it"):
            gmckp.read(tmp_path / "a.json")


def groups_found(rows, size):
    constraints = [([np.isin(np.arange(size), items) * 1], *ends) for items, *ends in rows]
    problem = gmckp.from_milp([1] * size, integrality=1, bounds=(0, 1), constraints=constraints)
    return sorted(np.flatnonzero(problem.group == label).tolist() for label in problem.choose)


@pytest.mark.parametrize("count", [(1, 1), (0, 1), (1, 2)])
def test_the_groups_do_not_depend_on_the_order_of_the_rows(count):
    groups = np.arange(60).reshape(10, 6).tolist()
    across = [([0, 6], 1, 1), ([13, 19, 25], 0, 1), ([5, 59], 0, 1), (groups[7] + groups[8], 2, 2)]
    rows = [(items, *count) for items in groups] + across + [(range(0, 60, 6), 0, 4)]
    for seed in range(10):
        assert groups_found(random.Random(seed).sample(rows, len(rows)), 60) == groups


def test_rows_with_a_slack_variable_are_groups():
    rows = [
        ([[1, 1, 0, 0, 1, 0]], 1, 1),
        ([[0, 0, 1, 1, 0, 1]], 1, 1),
        ([[2, 3, 4, 5, 0, 0]], 0, 4),
    ]
    kinds = [1, 1, 1, 1, 0, 0]
    problem = gmckp.from_milp([-1, -2, -3, -4, 0, 0], integrality=kinds, constraints=rows)
    assert len(set(problem.group[:4])) == 2 and not problem.budgets and not problem.limits
    assert gmckp.solve(problem).copies.tolist() == [0, 0, 1, 0, 1, 0]
