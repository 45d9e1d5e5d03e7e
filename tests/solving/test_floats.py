"""Floats with more digits than 64-bit sums can hold, against exact arithmetic."""

import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

import gmckp
from gmckp import Problem, best, solve
from tests.oracle import FAULTS, Oracle, exact, random_keywords


def compiled_optimum(problem, **options):
    result = solve(problem, node_limit=10**6, **options)
    assert (result.status, result.stats.engine) == ("optimal", "auto")
    return result


def test_a_prohibitive_cost_does_not_widen_the_tolerance():
    problem = Problem(minimize=[1e13, 9.99, 1.01], weight=[1, 10, 1], demand=1)
    assert compiled_optimum(problem).objective == 1.01
    problem = Problem(minimize=[1e300, 9.99, 1 / 3], weight=[1, 10, 1], demand=1)
    assert [result.objective for result in best(problem, 4)] == [1 / 3, 9.99, 9.99 + 1 / 3, 1e300]


@pytest.mark.parametrize("column", ["objective", "weight"])
def test_one_coefficient_far_out_of_scale(column):
    for seed in range(1200):
        r = random.Random(seed)
        keywords = random_keywords(seed, seed % 3 == 0, ("cents", "noisy", "floats"), most=8)
        values = keywords.get(column, keywords.get("minimize", keywords.get("maximize")))
        if values:
            size = r.choice([1, r.random()]) * 10.0 ** r.choice(
                [r.randint(8, 20), r.randint(8, 300)]
            )
            keywords |= {key: list(values) for key in keywords if keywords[key] is values}
            name = (
                column
                if column == "weight"
                else "minimize"
                if "minimize" in keywords
                else "maximize"
            )
            keywords[name][r.randrange(len(values))] = r.choice([-1, 1]) * size
        oracle, problem = Oracle(keywords), Problem(**keywords)
        ranking, result = oracle.ranking(), solve(problem)
        oracle.check(result, ranking)
        assert (result.stop, result.stats.engine) == ("finished", "auto"), seed
        results = best(problem, 6)
        assert len({tuple(one.selected) for one in results}) == min(6, len(ranking)), seed
        for place, one in enumerate(results):
            assert one.status == "optimal"
            oracle.check(one, ranking, place)


def test_huge_coefficients_that_cancel_and_the_ends_of_the_range():
    numbers = [1e300, -1e300, 1e13, -1e13, 5e-324, -2e-310, 1.7e308, 0.0, 1 / 3, 0.1, -0.7]
    for seed in range(1500):
        r, keywords = random.Random(seed), random_keywords(seed, kinds=("small",), most=7)
        for name in sorted({"minimize", "maximize", *["weight"] * (seed % 2)} & keywords.keys()):
            keywords[name] = [
                r.choice(numbers[: r.randint(4, 11)][::-1][:6]) for _ in keywords[name]
            ]
        oracle, result = Oracle(keywords), solve(Problem(**keywords))
        ranking, items = oracle.ranking(), tuple(result.selected.tolist())
        assert result.status == ("optimal" if ranking else "infeasible")
        if ranking:
            assert abs(ranking[items] - next(iter(ranking.values()))) <= oracle.tolerance(items)


def test_floats_that_fit_64_bits_have_no_tolerance():
    for low, high in ((1e15 + 1, 1e15 + 2), (0.3, 0.1 + 0.2)):
        for values in ([low, high], [high, low]):
            result = solve(Problem(maximize=values, weight=[1, 1], capacity=1))
            assert result.objective == result.bound == high


def test_computed_floats_with_ties():
    problem = gmckp.read(FAULTS / "tied-floats.csv.gz", choose=(0, 1), capacity=10007)
    assert compiled_optimum(problem).objective == pytest.approx(66.0740557277423, rel=1e-12)
    assert solve(problem, gap=1e-9, node_limit=10**6).gap <= 1e-9


@pytest.mark.parametrize("seed", range(3))
def test_multiples_of_a_unit_tie_as_their_integers_do(seed):
    r = np.random.default_rng(seed)
    cost, weight = r.integers(1, 4, 500), r.integers(1, 101, 500)
    rest = {"weight": weight, "demand": 14_500, "group": np.arange(500) // 5, "choose": (1, 3)}
    found = compiled_optimum(Problem(minimize=cost * 1.1, **rest, total=200))
    assert cost[found.x].sum() == solve(Problem(minimize=cost, **rest, total=200)).objective
    weight = weight[:200]
    found = compiled_optimum(
        Problem(maximize=(weight + 10) * 0.1, weight=weight * 0.1, choose=66, capacity=400)
    )
    assert weight[found.x].sum() == 4000
    assert sum(map(exact, (weight * 0.1)[found.x].tolist())) <= 400


def test_an_exclusion_keeps_long_floats_compiled():
    r = np.random.default_rng(1)
    value, weight = r.choice(r.random(30), 1000), r.integers(1, 60, 1000) * 0.1
    found = compiled_optimum(Problem(maximize=value, weight=weight, capacity=700, exclude=[0]))
    rest = compiled_optimum(Problem(maximize=value[1:], weight=weight[1:], capacity=700))
    assert found.objective == pytest.approx(rest.objective, rel=2e-12)


@pytest.mark.parametrize("engine", ["auto", "python"])
def test_a_gap_is_never_wider_than_the_one_asked_for(engine):
    constants, stopped = [0.5, -0.9, Decimal("-20.75"), Fraction(-1, 3)], 0
    for seed in range(700):
        r, keywords = random.Random(seed), random_keywords(seed, kinds=("ties", "small", "floats"))
        optimum = next(iter(Oracle(keywords | {"constant": 0}).ranking().values()), 0)
        keywords["constant"] = exact(r.choice(constants)) - round(optimum) * (seed % 2)
        gap = r.choice([0.05, 0.5, 0.9, 3])
        result = solve(Problem(**keywords), gap=gap, engine=engine)
        stopped += result.stop == "gap"
        assert result.status == "infeasible" or result.gap <= gap, seed
    assert stopped > 20


def test_a_sum_too_long_for_the_time_limit_is_still_the_nearest_float():
    r = random.Random(1)
    value, weight = (
        [Fraction(r.getrandbits(300), r.getrandbits(300)) for _ in range(700)] for _ in "vw"
    )
    problem = Problem(maximize=value, weight=weight, capacity=400)
    result = solve(problem, time_limit=0)
    assert (result.status, result.stop) == ("feasible", "time_limit")
    assert result.objective == float(sum(problem.maximize[result.x])) <= result.bound
    assert result.weight == float(sum(problem.weight[result.x])) <= 400
