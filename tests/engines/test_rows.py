"""The engines for many rows, against enumeration and against other solvers."""

import math
import random
import threading
import time
from decimal import Decimal
from importlib.util import find_spec

import numpy as np
import pytest
from scipy.optimize import milp

import gmckp
from benchmarks.peers import Peer
from gmckp import Budget, Limit, Problem, best, solve
from gmckp.engines.common.tuning import RowsTuning
from gmckp.solving import exactly
from tests.oracle import ENGINES, Oracle, items_of, random_keywords
from tests.tuned import Tuned, lowered

COMPILED_KINDS = ("ties", "small", "signed", "even", "cents", "noisy", "floats", "edge")


def check_solve_and_best(tuned, keywords, k, **options):
    oracle, problem = Oracle(keywords), Problem(**keywords)
    ranking, result = oracle.ranking(), tuned.solve(problem, **options)
    oracle.check(result, ranking)
    assert (result.stop, result.reason is None) == ("finished", bool(ranking))
    results = tuned.best(problem, k, **options)
    assert len(set(map(items_of, results))) == len(results) == min(k, len(ranking))
    for place, result in enumerate(results):
        assert result.status == "optimal"
        oracle.check(result, ranking, place)


@pytest.mark.parametrize("engine", ENGINES)
def test_every_engine_equals_enumeration_under_every_rule(engine):
    first = 10_000 * ENGINES.index(engine)
    for seed in range(first, first + (1000 if engine == "auto" else 300)):
        keywords = random_keywords(seed, rules="all", most=8)
        check_solve_and_best(lowered(seed), keywords, [2, 5, 20][seed % 3], engine=engine)


def test_disturbed_floats_cost_time_and_never_an_answer():
    for seed in range(700):
        r = random.Random(seed)
        tuned = lowered(
            seed,
            disturbance=r.choice([1e-9, 1e-3, 0.3, 50, 1e200, math.nan]),
            most_steps=r.choice([1, 2, 200]),
        )
        check_solve_and_best(tuned, random_keywords(seed, "all", COMPILED_KINDS, most=8), 4)


def test_limits_gaps_and_starts_leave_every_claim_true_under_every_rule():
    stops = set()
    for seed in range(600):
        r, keywords = random.Random(seed), random_keywords(seed, rules="all", most=8)
        oracle, problem = Oracle(keywords), Problem(**keywords)
        ranking, tuned = oracle.ranking(), lowered(seed)
        limits = [
            ("node_limit", r.randint(0, 4)),
            ("gap", 0.2),
            ("time_limit", 0),
            ("memory_limit", 0),
        ]
        options = dict([r.choice(limits), ("engine", r.choice(ENGINES))])
        start = solve(Problem(**keywords), gap=1) if ranking and seed % 2 else None
        result = tuned.solve(problem, **options, start=start)
        oracle.check(result, ranking)
        assert result.stop != "gap" or result.gap <= 0.2
        assert start is None or oracle.sense * (result.objective - start.objective) <= 0
        for place, one in enumerate(tuned.best(problem, 3, **options)):
            oracle.check(one, ranking, place)
        stops.add(result.stop)
    assert stops == {"finished", "gap", "node_limit", "time_limit", "memory_limit"}


def medium(seed):
    """Too large to enumerate. A planted selection keeps every rule, and few kinds make ties."""
    r = np.random.default_rng(seed)
    size, top = r.choice([30, 60]), r.choice([4, 30, 300])
    weight, copies = r.integers(1, top, size), r.integers(1, r.choice([2, 2, 5]), size)
    copies[:6] = 1
    planted = r.integers(0, copies + 1) * (r.random(size) < 0.8)
    planted[:6] = 0, 1, 0, 1, 0, 0
    value = [r.integers(-2, top, size), weight + top // 4, weight + r.integers(0, 3, size)][
        seed % 3
    ]
    used = int(weight @ planted)
    keywords = {"maximize": value, "weight": weight, "capacity": used, "copies": copies}
    group, label = r.integers(0, r.choice([1, 2, 8]), size), r.integers(0, 4, size)
    other = r.integers(-top // 3, top, size)
    counts = dict(enumerate(np.bincount(group, planted).astype(int).tolist()))
    rules = [
        {
            "group": group,
            "choose": {g: (n - min(n, seed % 2), n) for g, n in counts.items() if g in group},
        },
        {"demand": used - seed % 2 * 3},
        {"total": int(planted.sum())},
        {"limits": [Limit(label, at_most=int(np.bincount(label, planted).max()), at_least=0)]},
        {"budgets": [Budget(other, at_most=int(other @ planted))]},
        {
            "budgets": [
                Budget(weight, by=label, at_least=int(np.bincount(label, weight * planted).min()))
            ]
        },
        {"requires": [(0, 1), (2, 3)], "conflicts": [(1, 4, 5)]},
    ]
    for rule in rules:
        keywords |= rule if r.random() < 0.4 else {}
    return Problem(**keywords)


def milp_optimum(problem):
    return round(-milp(**gmckp.to_milp(problem), options={"mip_rel_gap": 0}).fun)


def test_medium_problems_equal_scipy_whatever_the_tuning():
    switches = [name for name, value in RowsTuning()._asdict().items() if value is True]
    for seed in range(100):
        problem = medium(seed)
        optimum = milp_optimum(problem)
        assert solve(problem).objective == optimum, seed
        for tuned in (lowered(seed, turn=5000), Tuned(**{switches[seed % len(switches)]: False})):
            result = tuned.solve(problem, node_limit=20_000)
            assert (result.objective or -math.inf) <= optimum <= result.bound, seed
            assert result.status != "optimal" or result.objective == optimum, seed
            assert result.objective is None or solve(problem, start=result).objective == optimum


@pytest.mark.skipif(find_spec("ortools") is None, reason="needs ortools")
def test_medium_problems_equal_cp_sat():
    with Peer("CP-SAT") as peer:
        for seed in range(1000, 1060):
            problem = medium(seed)
            answer = peer.solve(problem, 2)
            result = solve(problem)
            assert result.status == "optimal"
            theirs = problem.maximize[answer.selected].sum()
            assert result.objective == theirs if answer.proved else result.objective >= theirs


def budgets(seed, rows, size):
    r = np.random.default_rng(seed)
    weights = r.integers(1, 1000, (rows, size))
    value = weights.sum(axis=0) // rows + r.integers(1, 200, size)
    return Problem(maximize=value, budgets=[Budget(w, at_most=int(w.sum()) // 3) for w in weights])


def test_the_objectives_do_not_depend_on_the_threads():
    tuned, before = Tuned(first_threads=0, turn=2000, most_ways=100), threading.active_count()
    for seed in range(8):
        problem = budgets(seed, 4, 40)
        lists = [[r.objective for r in tuned.best(problem, 5, threads=n)] for n in (1, 2, 5)]
        assert lists[0] == lists[1] == lists[2]
        assert tuned.solve(problem, threads=3).objective == lists[0][0] == solve(problem).objective
    assert threading.active_count() == before


def test_threads_keep_only_what_was_itself_checked(monkeypatch):
    """The exact check of rounded rows runs in Python, where another thread can step in."""

    def slow_check(*arguments, check=exactly._fits):
        time.sleep(0.0005)
        return check(*arguments)

    monkeypatch.setattr(exactly, "_fits", slow_check)
    weight = [1 + Decimal(f"{item % 3}e-25") for item in range(12)]
    keywords = {"maximize": [10 + item % 3 + item // 3 for item in range(12)], "weight": weight}
    keywords |= {"capacity": 4 + Decimal("3e-25"), "budgets": [Budget(range(12), at_most=30)]}
    oracle, tuned = Oracle(keywords), Tuned(first_threads=0, turn=1, first_turn=1, most_ways=0)
    ranking = oracle.ranking()
    for place, result in enumerate(tuned.best(Problem(**keywords), 40, threads=4)):
        oracle.check(result, ranking, place)


@pytest.mark.parametrize("engine", ["auto", "python"])
def test_a_search_that_is_stopped_has_a_selection_and_a_true_bound(engine):
    problem, seen = budgets(1, 30, 200) if engine == "auto" else budgets(1, 5, 60), []
    options = {"engine": engine, "threads": 2}

    def enough(progress):
        seen.append(progress)
        return progress.objective is not None and len(seen) > 2

    result = solve(problem, **options, on_progress=enough)
    assert (result.status, result.stop) == ("feasible", "interrupted")
    assert seen[-1].objective <= result.objective <= result.bound <= seen[-1].bound
    assert all(
        used <= budget.at_most for used, budget in zip(result.used, problem.budgets, strict=True)
    )
    assert solve(problem, **options, gap=0.1).stop == "gap"


def test_identical_items_are_not_tried_one_by_one():
    kinds = np.arange(900) % 3
    budget = Budget(np.array([7, 11, 4])[kinds], at_most=1999)
    values = {"maximize": np.array([13, 22, 29])[kinds], "weight": np.array([6, 10, 15])[kinds]}
    result = solve(Problem(**values, capacity=2501, budgets=[budget]), node_limit=50_000)
    merged = {name: column[:3] for name, column in values.items()}
    budget = Budget([7, 11, 4], at_most=1999)
    assert result.status == "optimal"
    assert result.objective == milp_optimum(
        Problem(**merged, capacity=2501, budgets=[budget], copies=300)
    )


@pytest.mark.parametrize(
    "rule", [{"include": [0], "exclude": [1]}, {"copies": 3}, {"copies": math.inf}]
)
def test_forced_items_and_copies_keep_the_dynamic_program(rule):
    weight = np.random.default_rng(1).integers(100, 1000, 300)
    result = solve(Problem(maximize=weight + 100, weight=weight, capacity=20_011, **rule))
    assert (result.status, result.stats.states > 0) == ("optimal", True)


@pytest.mark.parametrize("family", ["strong", "subset", "concave"])
def test_tied_and_correlated_data_is_proved_under_caps_and_for_the_k_best(family):
    base = gmckp.generate(family, groups=200, size=10, seed=2)
    keywords = {"maximize": base.maximize, "weight": base.weight, "group": base.group}
    capped = Problem(
        **keywords, capacity=base.capacity, limits=[Limit(np.arange(2000) * 7 % 11, 24)]
    )
    result, ranking = solve(capped, node_limit=10**6), best(base, 10, node_limit=10**6)
    assert {one.status for one in (result, *ranking)} == {"optimal"}
    assert result.objective <= ranking[0].objective == solve(base).objective


def test_the_tree_and_lawlers_method_list_the_same_objectives():
    problem = gmckp.generate("weak", groups=30, size=8, choose=(1, 2), seed=5)
    lists = [Tuned(tree_a_place=work).best(problem, 200) for work in (0, 10**6)]
    assert [one.objective for one in lists[0]] == [one.objective for one in lists[1]]
    assert lists[0][0].stats.states > lists[1][0].stats.states


def test_thousands_of_rows():
    r = np.random.default_rng(3)
    value, weight = r.integers(1, 1000, (2, 6000))
    pairs = r.permutation(6000).reshape(-1, 2).tolist()
    rules = {"conflicts": pairs[:1500], "requires": pairs[1500:]}
    problem = Problem(maximize=value, weight=weight, capacity=100_000, **rules)
    assert solve(problem).objective == milp_optimum(problem)
    assert solve(problem, memory_limit=10_000).stop == "memory_limit"


def test_an_optimum_at_the_very_end_of_the_range():
    sides = {"weight": [1, 1, 1], "demand": 1, "capacity": 2}
    result = solve(Problem(maximize=[2**59, 2**59, 1], choose=2, **sides))
    assert (result.status, result.objective) == ("optimal", 2**60)
