import re

import numpy as np
import pytest
from scipy.optimize import milp

import gmckp
from benchmarks.everyday import drawn
from benchmarks.everyday_kinds import sites
from gmckp import Limit, Problem, best, solve
from gmckp.engines.common.incumbents import Incumbents
from gmckp.engines.common.outcome import Stopped
from gmckp.report.status import Stop
from tests.oracle import ENGINES, PAPER, Oracle, random_keywords
from tests.tuned import lowered


def test_the_papers_five_best(paper):
    assert [result.objective for result in best(paper, 5)] == [34, 34, 35, 36, 36]


@pytest.mark.parametrize("first", range(0, 2000, 1000))
def test_rules_and_the_k_best_equal_enumeration(first):
    for seed in range(first, first + 600):
        keywords = random_keywords(seed, rules=seed % 4 > 0)
        oracle, problem = Oracle(keywords), Problem(**keywords)
        ranking, k = oracle.ranking(), [2, 5, 20][seed // 3 % 3]
        options = {"engine": ENGINES[seed % 3], "threads": 1}
        tuned = lowered(seed)
        result = tuned.solve(problem, **options)
        oracle.check(result, ranking)
        assert (result.stop, result.reason is None) == ("finished", bool(ranking)), seed
        results = tuned.best(problem, k, **options)
        assert len({tuple(r.selected) for r in results}) == len(results) == min(k, len(ranking)), (
            seed
        )
        for place, result in enumerate(results):
            assert result.status == "optimal"
            oracle.check(result, ranking, place)


def test_at_a_limit_only_the_proved_places_say_optimal():
    statuses = set()
    for seed in range(400):
        keywords = random_keywords(seed, rules=True, kinds=("small", "signed"))
        oracle = Oracle(keywords)
        for place, result in enumerate(best(Problem(**keywords), 8, node_limit=seed % 20)):
            oracle.check(result, oracle.ranking(), place)
            statuses.add((result.status, result.stop))
    assert {("optimal", "node_limit"), ("feasible", "node_limit")} <= statuses


@pytest.mark.parametrize("seed", range(6))
def test_tight_caps_on_medium_problems_equal_scipy(seed):
    base = gmckp.generate("uncorrelated", groups=6, size=25, choose=(1, 3), seed=seed)
    limits = [
        Limit([item * 7 % 16 for item in range(150)], 1),
        Limit([item % 3 for item in range(150)], 5),
    ]
    problem = Problem(
        maximize=base.maximize,
        weight=base.weight,
        group=base.group,
        choose=(1, 3),
        capacity=base.capacity,
        total=13,
        limits=limits,
    )
    found = milp(**gmckp.to_milp(problem), options={"mip_rel_gap": 0})
    assert solve(problem).objective == round(-found.fun)


@pytest.mark.parametrize(
    ("rules", "reason"),
    [
        ({"include": [0, 1, 2]}, 'include has 3 items of group "A", which gives at most 2'),
        ({"exclude": [6, 7, 8, 9]}, 'exclude leaves 2 items of group "B", too few to choose 3'),
        ({"total": 4}, "the total is 4, but the groups give 5 in all"),
        ({"limits": [Limit(["x", "y"] * 6, 2)]}, "admits 4 items, but 5 must be chosen"),
        (
            {"include": [0, 2], "limits": [Limit(range(12), {0: 0})]},
            'labelled "0", over its limit of 0',
        ),
        (
            {"include": [0, 1, 6, 7]},
            "with include .* the heaviest selection weighs 48, under the demand of 60",
        ),
        (
            {"include": [0, 1], "exclude": [10, 11]},
            r"with include \(.*\) and exclude \(.*\), the heaviest",
        ),
        (
            {"limits": [Limit(["p"] * 7 + list("qrstu"), 1)]},
            "the counts to choose together with the limit of 1",
        ),
    ],
)
def test_a_clash_is_named(rules, reason):
    result = solve(Problem(**PAPER, **rules))
    assert result.status == "infeasible"
    assert re.search(reason, result.reason)


@pytest.mark.parametrize("rule", [{"exclude": [0]}, {"total": (0, 990)}])
def test_ties_that_rounding_blurs_are_not_enumerated(rule):
    noisy = Problem(maximize=[1] * 1000, weight=[0.1 * 3] * 1000, capacity=3, **rule)
    result = solve(noisy, node_limit=5000)
    assert (result.status, result.objective, result.weight) == ("optimal", 9, 2.7)
    thirds = Problem(maximize=[1 / 3] * 1000, weight=[1] * 1000, capacity=600, **rule)
    result = solve(thirds, node_limit=5000)
    assert (result.status, len(result.selected)) == ("optimal", 600)


def test_a_binding_total_on_correlated_data():
    weight = np.random.default_rng(0).integers(1, 1000, 200)
    groups = {"group": np.arange(200) % 20, "choose": (0, 10), "total": 66}
    problem = Problem(maximize=weight + 100, weight=weight, capacity=weight.sum() // 2, **groups)
    result = solve(problem, node_limit=200_000)
    assert (result.status, result.objective) == ("optimal", problem.capacity + 66 * 100)


def test_the_lists_of_independent_parts_count_toward_the_memory_limit():
    problem = Problem(**drawn(sites, 1, scale=10))
    assert {result.stop for result in best(problem, 100, memory_limit=20 * 10**6)} == {
        "memory_limit"
    }
    assert {result.stop for result in best(problem, 3, memory_limit=20 * 10**6)} == {"finished"}


def test_a_long_list_keeps_to_the_memory_limit():
    problem = gmckp.generate("weak", groups=50, seed=1)
    assert {result.stop for result in best(problem, 50_000, memory_limit=300_000)} == {
        "memory_limit"
    }


def test_a_total_over_thousands_of_groups_equals_its_sorted_answer():
    value = np.random.default_rng(1).integers(1, 10**6, (2000, 5))
    groups = {"group": np.arange(2000).repeat(5), "choose": (0, 1), "total": 700}
    problem = Problem(maximize=value.ravel(), weight=np.ones(10_000), capacity=900, **groups)
    result = solve(problem, node_limit=100_000)
    assert (result.status, result.objective) == ("optimal", np.sort(value.max(1))[-700:].sum())


@pytest.mark.parametrize("shape", ["parts", "add-ons", "one row"])
def test_a_list_that_is_cut_short_on_its_way_up_claims_only_what_it_holds(shape, monkeypatch):
    """The time runs out while selections that have been found are handed over, after so many."""
    r, size = np.random.default_rng(4), 60
    value, weight = r.integers(1, 999, (2, size))
    rules = {
        "parts": {"budgets": [gmckp.Budget(weight, by=np.arange(size) // 6, at_most=1200)]},
        "add-ons": {"requires": [(j, j + 1) for j in range(0, size, 2)]},
        "one row": {},
    }[shape]
    linked = {} if shape == "parts" else {"weight": weight, "capacity": 9000}
    problem = Problem(maximize=value, **rules, **linked)
    whole = [result.objective for result in best(problem, 300)]
    for most in (1, 7, 150):

        def require_room(incumbents, items, most=most):
            if items == size and len(incumbents) >= most:
                raise Stopped(Stop.TIME_LIMIT)

        monkeypatch.setattr(Incumbents, "require_room", require_room)
        results = best(problem, 300)
        proved = [result.objective for result in results if result.status == "optimal"]
        assert (len(results), results[-1].stop) == (most, "time_limit")
        assert proved == whole[: len(proved)]
        assert all(result.bound >= true for result, true in zip(results, whole, strict=False))
