"""Copies beside computed floats, long sides and open counts, against exact arithmetic."""

import math
import random
import sys
import warnings

import pytest

import gmckp
from gmckp import Budget, Problem, certify, explain, frontier, solve, verify
from tests.oracle import ENGINES, Oracle, exact


def total(values, result):
    return sum(exact(v) * n for v, n in zip(values, result.copies.tolist(), strict=True))


@pytest.mark.parametrize(
    ("values", "weight", "capacity", "copies", "right"),
    [
        ([-0.1, 3 * 0.1, 3 * 0.1], [-1, 4, 3], 2, 10**9, 0.20000001333333337),
        ([-7 * 0.1, 0.1, 0.2, -3 * 0.1], [-6, 2, 2, -3], 18, 100, 1.8),
    ],
)
def test_noise_counts_once_a_copy(values, weight, capacity, copies, right, tmp_path):
    problem = Problem(maximize=values, weight=weight, capacity=capacity, copies=copies)
    result = solve(problem)
    assert result.status == "optimal"
    assert result.bound >= right
    assert result.objective == pytest.approx(right, abs=1e-12 * copies)
    assert solve(problem, engine="python").objective == right
    if copies < 1000:
        assert certify(problem, tmp_path / "proof").objective == right


def computed_floats(seed):
    r = random.Random(seed)
    size, unit = r.randint(2, 4), r.choice([0.1, 0.1, 1.1, 0.07, 1 / 3])

    def column(share):
        factor = unit if r.random() < share else 1
        return [r.randint(-7, 7) * factor for _ in range(size)]

    keywords = {r.choice(["minimize", "maximize"]): column(0.9), "weight": column(0.3)}
    keywords[r.choice(["demand", "capacity"])] = r.randint(-5, 20)
    keywords["copies"] = r.choice([5, 30, 100, 100, 1000])
    if r.random() < 0.3:
        keywords["budgets"] = [Budget(column(0.5), at_most=r.randint(0, 30))]
    return keywords


def test_computed_floats_with_copies_match_the_exact_engine(tmp_path):
    compared = 0
    for seed in range(250):
        keywords = computed_floats(seed)
        problem, sense = Problem(**keywords), 1 if "minimize" in keywords else -1
        values = keywords.get("minimize", keywords.get("maximize"))
        right, result = (
            solve(problem, engine="python", node_limit=300),
            solve(problem, node_limit=10**4),
        )
        if right.stop != "finished" or result.stop != "finished":
            continue
        assert result.status == right.status, seed
        if right.objective is None:
            continue
        compared += 1
        best, slack = total(values, right), 1e-12 * total(map(abs, values), result)
        assert sense * (best - exact(result.bound)) >= 0, seed
        assert abs(total(values, result) - best) <= slack, seed
        proved = certify(problem, tmp_path / "proof", node_limit=100)
        if proved.stop == "finished":
            assert total(values, proved) == best, seed
            assert verify(tmp_path / "proof", problem) == proved.objective
        if seed % 4 == 0:
            ours, theirs = (explain(problem, engine=one, node_limit=500) for one in ENGINES[::2])
            if ours.stop == theirs.stop == "finished":
                losses = [{one.item: one.loss for one in why.items} for why in (ours, theirs)]
                assert losses[0] == pytest.approx(losses[1], abs=1e-8), seed
    assert compared > 120


def test_frontiers_of_computed_floats_with_copies_match_enumeration():
    for seed in range(120):
        keywords = computed_floats(seed) | {"copies": 3}
        oracle = Oracle(keywords)
        reached = {(oracle.weight(one), oracle.objective(one)) for one in oracle.selections()}
        efficient, best = [], math.inf
        for weight, objective in sorted(
            reached, key=lambda point: (-oracle.direction * point[0], oracle.sense * point[1])
        ):
            if oracle.sense * objective < best:
                best = oracle.sense * objective
                efficient.append((float(weight), float(objective)))
        points = frontier(Problem(**keywords))
        assert sorted((one.weight, one.objective) for one in points) == sorted(efficient), seed


@pytest.mark.parametrize("engine", ENGINES)
def test_sides_that_compare_equal_keep_their_own_values(engine):
    for sides in ({"a": 2.0**60, "b": 2**60}, {"b": 2**60, "a": 2.0**60}):
        budget = Budget([1, 2**60 + 1], by=["a", "b"], at_most=sides)
        assert solve(Problem(maximize=[1, 1], budgets=[budget]), engine=engine).objective == 1


def test_an_open_count_is_as_good_as_a_large_one():
    stated = {"maximize": [3, 5], "weight": [2, 3], "capacity": 4, "copies": math.inf}
    wide, large = (Problem(**stated, choose=(1, most)) for most in (sys.maxsize, 1000))
    points = frontier(wide, between=(10, 20))
    assert len(points) == 11
    assert points == frontier(large, between=(10, 20))
    assert [rule.caveat for rule in explain(wide).rules] == ["at least"]
    heavy = Problem(**stated, choose=(1, sys.maxsize), total=5)
    assert solve(heavy).reason == solve(Problem(**stated, choose=(1, 1000), total=5)).reason


def test_copies_that_only_the_objective_bounds(tmp_path):
    for seed in range(40):
        r = random.Random(seed)
        cost, weight, ram = ([r.randint(low, 6) for _ in range(3)] for low in (1, 1, 0))
        stated = {"minimize": cost, "weight": weight, "demand": r.randint(1, 9)}
        stated["budgets"] = [Budget([1, *ram[1:]], at_least=r.randint(0, 9))]
        endless, ample = Problem(**stated, copies=math.inf), Problem(**stated, copies=40)
        lists = [[one.objective for one in gmckp.best(p, 8)] for p in (endless, ample)]
        assert lists[0] == lists[1], seed
        assert solve(endless, start=[30, 30, 30]).objective == lists[1][0]
        assert frontier(endless, between=(3, 20)) == frontier(ample, between=(3, 20)), seed
        assert gmckp.relax(endless).objective == gmckp.relax(ample).objective
        assert certify(endless, tmp_path / "proof").objective == lists[1][0]
        assert gmckp.to_milp(endless)["bounds"].ub.tolist() == [math.inf] * 3


@pytest.mark.parametrize(
    "stated",
    [
        {"weight": [100 * 1.1, 50 * 1.1], "capacity": 165},
        {"weight": [3, 4], "capacity": 0.7 * 3 * 10 / 3},
        {"budgets": [Budget([0.1 * 3, 0.3], at_most=0.6, name="hours")]},
    ],
)
def test_a_warning_where_only_noise_rules_out_a_better_selection(stated):
    with pytest.warns(UserWarning, match="only float noise rules out a better selection, of .* 5"):
        assert solve(Problem(maximize=[3, 2], **stated)).objective == 3


def test_no_warning_where_noise_changes_nothing():
    with warnings.catch_warnings(action="error"):
        assert solve(Problem(maximize=[3, 2], weight=[110 * 1.1, 55], capacity=165)).objective == 3
