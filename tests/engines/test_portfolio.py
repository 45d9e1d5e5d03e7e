"""Presolve, the sparse tree and the heuristics, each forced on, against independent answers."""

import math
import random
import threading

import numpy as np
import pytest
from scipy.optimize import milp

import gmckp
from benchmarks.everyday import cases
from gmckp import Budget, Problem, solve
from tests.engines.structured import structured
from tests.oracle import FAULTS
from tests.tuned import Tuned

AT_ONCE = {"first_try": 0, "heuristics_wait": 0, "least_turn": 300}
NONE = {
    **dict.fromkeys(["presolving", "parts", "cuts", "merging", "networks", "remainders"], False),
    **dict.fromkeys(["dense_share", "blocks_share", "patterns_share", "one_row_share"], 0),
    **dict.fromkeys(["conflicts_share", "priced_share", "bags_share"], 0),
    **dict.fromkeys(["local_share", "neighbourhood_share"], 0),
    "restart": 2,
    "symmetry": False,
}
TECHNIQUES = {
    "sparse tree": {},
    "cuts": {"cuts": True},
    "restarts": {"restart": 0, "cuts": True},
    "presolve": {"presolving": True, "merging": True},
    "networks": {"networks": True},
    "parts": {"presolving": True, "parts": True},
    "blocks": {"presolving": True, "blocks_share": 1000},
    "the row that matters": {"one_row_share": 1000},
    "both trees": {"dense_share": 1, "turn": 50, "first_turn": 1, "least_turn": 1},
    "heuristics": {"local_share": 3, "neighbourhood_share": 10, "least_turn": 1},
}


def forced(technique, **changes):
    return Tuned(**AT_ONCE | NONE | TECHNIQUES[technique] | changes)


def check(tuned, case, k, **options):
    result = tuned.solve(case.problem, **options)
    assert result.status == ("optimal" if case.costs else "infeasible")
    assert [result.objective] == (case.costs[:1] or [None])
    results = tuned.best(case.problem, k, **options)
    assert [one.objective for one in results] == case.costs[:k]
    assert len({one.copies.tobytes() for one in results}) == len(results)
    assert all(case.feasible(one.copies) for one in [result, *results] if case.costs)


def check_technique(technique, seeds):
    for seed in seeds:
        check(forced(technique), structured(seed), 2 + seed % 7)


def check_disturbed(seeds):
    for seed in seeds:
        r = random.Random(seed)
        disturbance = r.choice([1e-9, 1e-3, 0.3, 50, 1e200, math.nan])
        check(
            forced(r.choice(list(TECHNIQUES)), disturbance=disturbance, cuts=True),
            structured(seed),
            3,
        )


@pytest.mark.parametrize("technique", TECHNIQUES)
def test_each_technique_equals_enumeration(technique):
    first = 1000 * list(TECHNIQUES).index(technique)
    check_technique(technique, range(first, first + 150))


def test_disturbed_floats_change_no_answer():
    check_disturbed(range(20_000, 20_400))


def milp_optimum(problem):
    found = milp(**gmckp.to_milp(problem), options={"mip_rel_gap": 0})
    return found.fun and round(found.fun) * (1 if problem.maximize is None else -1)


def test_medium_problems_equal_scipy_under_each_technique():
    for seed in range(60):
        problem = structured(seed, 30, enumerate_all=False).problem
        optimum, technique = milp_optimum(problem), list(TECHNIQUES)[seed % len(TECHNIQUES)]
        for tuned in (Tuned(), Tuned(**AT_ONCE, first_helper=0), forced(technique, cuts=True)):
            result = tuned.solve(problem, threads=3)
            assert (result.objective, result.stop) == (optimum, "finished"), seed


EVERYDAY = {kind: keywords for _, kind, keywords in cases(7)}
SLOW = {"bundle_auction"}


@pytest.mark.parametrize("kind", sorted(EVERYDAY.keys() - SLOW))
def test_an_everyday_problem_is_proved_in_few_nodes(kind):
    assert solve(Problem(**EVERYDAY[kind]), node_limit=200_000, threads=1).stop == "finished"


@pytest.mark.parametrize(
    "kind", ["chain", "one_job_too_many", "tasks_to_people", "sites_and_a_total"]
)
def test_an_objective_of_long_floats_is_proved_in_as_few(kind):
    keywords = EVERYDAY[kind]
    sense = "maximize" if "maximize" in keywords else "minimize"
    floats = keywords[sense] + np.random.default_rng(0).random(len(keywords[sense]))
    result = solve(Problem(**keywords | {sense: floats}), node_limit=2000, threads=1)
    rounded = solve(Problem(**keywords | {sense: floats.round(7)}))
    assert (result.stop, result.status) == ("finished", rounded.status)
    assert result.objective == pytest.approx(rounded.objective, abs=1e-3)


def test_long_floats_in_listed_blocks_equal_the_exact_engine():
    for seed in range(300):
        r, problem = np.random.default_rng(seed), structured(seed).problem
        problem = problem.replace(minimize=problem.minimize * r.uniform(0.9, 1.1, len(problem)))
        tuned = forced("blocks", patterns_share=1000 * (seed % 2))
        exact = solve(problem, engine="python").objective
        assert tuned.solve(problem).objective == (exact and pytest.approx(exact, rel=1e-11))


@pytest.mark.parametrize(
    ("name", "keywords", "optimum"),
    [
        ("sites30.csv", {"maximize": "payoff", "budgets": {("outlay", "site"): 1200}}, 49530),
        (
            "equal-bags.csv",
            {
                "maximize": "value",
                "group": "name",
                "choose": (0, 1),
                "budgets": {("kg", "bag"): 84},
            },
            325,
        ),
        (
            "machines.csv",
            {
                "minimize": "price",
                "copies": 1000,
                "budgets": {"cores": (1001, None), "ram": (3333, None)},
            },
            21.6762,
        ),
        ("stack.lp", {}, -133.5),
    ],
)
def test_problems_that_a_plain_tree_cannot_prove(name, keywords, optimum):
    result = solve(gmckp.read(FAULTS / name, **keywords), node_limit=50_000, threads=1)
    assert (result.status, result.objective) == ("optimal", optimum)


def test_how_a_rule_is_spelled_does_not_change_the_search():
    weight = np.random.default_rng(3).integers(1, 1000, 200)
    capacity, value = int(weight.sum()) // 2, weight + 100
    plain = solve(Problem(maximize=value, weight=weight, capacity=capacity))
    budget = solve(
        Problem(maximize=value, budgets=[Budget(weight, at_most=capacity)]), node_limit=200
    )
    assert (budget.status, budget.objective) == ("optimal", plain.objective)


def test_one_thread_repeats_itself_and_reports_what_its_heuristics_find():
    r, runs = np.random.default_rng(0), []
    pairs = [(a, b) for a, b in r.integers(0, 300, (1500, 2)).tolist() if a != b]
    problem = Problem(maximize=r.integers(50, 100, 300), conflicts=pairs)
    for _ in range(2):
        result = solve(problem, node_limit=100, threads=1)
        runs.append((result.selected.tolist(), result.bound, result.stats.steps_up))
    assert runs[0] == runs[1]
    assert result.status == "feasible"
    seen, before = [], threading.active_count()

    def stop_at_a_selection(progress):
        seen.append(threading.get_ident())
        return progress.objective is not None

    assert solve(problem, threads=2, on_progress=stop_at_a_selection).objective is not None
    assert (set(seen), threading.active_count()) == ({threading.get_ident()}, before)


def test_a_doubt_is_still_weighed_after_a_task_gives_up(monkeypatch):
    """Rounding lets the first two items fit together, and they do not."""

    def settled_in_mid_turn(board, _):
        board.incumbents.doubted = board.incumbents.lower_bound = -(10**6)
        board.tick()
        yield 0

    monkeypatch.setattr("gmckp.engines.portfolio.entry.solve", settled_in_mid_turn)
    budgets = [Budget([0.5, 0.5000000000000001, 1e-30, 0.4], at_most=1)]
    problem = Problem(maximize=[5, 6, 1, 3], weight=[1, 1, 2, 1], capacity=2, budgets=budgets)
    result = Tuned(**AT_ONCE).solve(problem)
    assert (result.status, result.objective) == ("optimal", 9)


def test_many_budgets_keep_their_own_prices():
    weights = np.random.default_rng(2).integers(1, 50, (12, 30))
    budgets = [Budget(row, at_most=300, name=f"b{at}") for at, row in enumerate(weights)]
    problem = Problem(maximize=weights.sum(axis=0), budgets=budgets)
    relaxed = gmckp.relax(problem)
    assert 300 * sum(relaxed.prices.values()) <= relaxed.objective
    assert {words.split()[0] for words in relaxed.prices} == {budget.name for budget in budgets}


@pytest.mark.parametrize(
    "kind",
    [
        "sites",
        "one_job_too_many",
        "groups_as_pairs",
        "overlapping_jobs",
        "exact_spend",
        "prices_end_in_99",
    ],
)
def test_certificates_use_parts_and_cuts(kind, tmp_path):
    problem = Problem(**EVERYDAY[kind])
    result = gmckp.certify(problem, tmp_path / "proof", node_limit=5000)
    assert result.stop == "finished"
    assert gmckp.verify(tmp_path / "proof", problem) == result.objective


def test_certificates_of_structured_problems_are_accepted(tmp_path):
    for seed in range(30_000, 30_200):
        case = structured(seed)
        gmckp.certify(case.problem, tmp_path / "proof")
        assert [gmckp.verify(tmp_path / "proof", case.problem)] == (case.costs[:1] or [None])


def test_a_frontier_goes_on_where_the_dense_tree_gives_up():
    keywords = EVERYDAY["groups_as_pairs"]
    points = gmckp.frontier(Problem(**keywords), between=(980, 1000))
    grouped = {name: keywords[name] for name in ("maximize", "weight", "capacity")}
    expected = gmckp.frontier(
        Problem(**grouped, group=np.arange(120) // 6, choose=(0, 1)), between=(980, 1000)
    )
    assert [(one.weight, one.objective) for one in points] == [
        (one.weight, one.objective) for one in expected
    ]
    assert points
