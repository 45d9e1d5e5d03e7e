from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import milp

import gmckp
from gmckp import Budget, Limit, Problem, relax
from tests.oracle import PAPER, random_keywords


def test_the_relaxation_under_every_rule_equals_scipys():
    feasible = 0
    for seed in range(500):
        keywords = random_keywords(seed, rules="all", kinds=("ties", "small", "signed", "cents"))
        problem = Problem(**keywords)
        if not len(problem):
            continue
        model, relaxed = gmckp.to_milp(problem), relax(problem)
        found = milp(**model | {"integrality": None})
        assert (relaxed.objective is None) == (found.status == 2), seed
        if relaxed.objective is not None:
            sense, rows = 1 if problem.maximize is None else -1, model["constraints"]
            assert float(relaxed.objective) == pytest.approx(sense * found.fun + problem.constant)
            assert model["c"] @ relaxed.x == pytest.approx(found.fun)
            assert np.all(
                np.abs(np.clip(rows.A @ relaxed.x, rows.lb, rows.ub) - rows.A @ relaxed.x) < 1e-9
            )
            feasible += 1
    assert feasible > 250


def test_each_price_is_what_a_little_more_of_its_rule_changes():
    def problem(capacity=10, hours=Fraction(13, 2), most=3):
        budgets = [Budget([1, 4, 2, 0, 3], at_most=hours, name="hours")]
        limits = [Limit(["a", None, None, "a", "b"], at_most={"a": most}, at_least={"b": 1})]
        values = {"maximize": [9, 13, 6, 3, 1], "weight": [4, 2, 1, 3, 1], "copies": 2}
        return Problem(**values, capacity=capacity, budgets=budgets, limits=limits)

    relaxed, little = relax(problem()), Fraction(1, 1000)
    assert list(relaxed.prices) == ["capacity 10", 'at least 1 labelled "b"', "hours at most 6.5"]
    for words, moved in (
        ("capacity 10", problem(capacity=10 + little)),
        ("hours at most 6.5", problem(hours=Fraction(13, 2) + little)),
    ):
        assert relax(moved).objective - relaxed.objective == little * relaxed.prices[words]
    assert relaxed.price == relaxed.prices["capacity 10"]
    assert relaxed.prices['at least 1 labelled "b"'] < 0


def test_with_one_row_the_steps_over_many_rows_are_the_papers():
    for problem in (Problem(**PAPER), Problem(**PAPER, total=(0, 9))):
        relaxed = relax(problem)
        assert relaxed.objective == Fraction(488, 15)
        assert relaxed.fractional == {2: Fraction(13, 15), 4: Fraction(2, 15)}
        assert relaxed.prices == {"demand 60": Fraction(4, 15)}


def test_costs_that_differ_far_below_the_perturbation_are_told_apart():
    big = 10**60
    budgets = [Budget([big, big + 1, big + 2], at_least=big // 2)]
    for cheapest in range(3):
        costs = [big + 1 + item - (item == cheapest) for item in range(3)]
        relaxed = relax(Problem(minimize=costs, budgets=budgets))
        assert (relaxed.objective, list(relaxed.fractional)) == (big // 2, [cheapest])
