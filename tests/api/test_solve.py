import pickle
import random
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import milp

import gmckp
from gmckp import InputError, Problem, solve
from gmckp.api.generate import FAMILIES
from tests.oracle import ENGINES, PAPER, Oracle, random_keywords
from tests.tuned import lowered


@pytest.mark.parametrize("engine", ENGINES)
def test_the_papers_optimum(paper, engine):
    result = solve(paper, engine=engine)
    assert (result.status, result.stop, result.objective, result.bound) == (
        "optimal",
        "finished",
        34,
        34,
    )
    assert result.selected.tolist() in ([1, 2, 7, 9, 10], [1, 4, 7, 8, 9])
    assert type(result.objective) is type(result.weight) is int


@pytest.mark.parametrize("first", range(0, 3000, 1000))
def test_every_engine_equals_enumeration(first):
    for seed in range(first, first + 700):
        keywords = random_keywords(seed)
        oracle, problem = Oracle(keywords), Problem(**keywords)
        ranking = oracle.ranking()
        tuned = lowered(seed)
        for engine in ENGINES:
            result = tuned.solve(problem, engine=engine, threads=1)
            assert result.stop == "finished", seed
            oracle.check(result, ranking)


def test_limits_gaps_and_starts_leave_every_claim_true():
    stops = set()
    for seed in range(800):
        r, keywords = random.Random(seed), random_keywords(seed, rules=seed % 3 == 0)
        oracle, options = Oracle(keywords), {"engine": r.choice(ENGINES), "threads": 1}
        ranking = oracle.ranking()
        name, value = r.choice(
            [("node_limit", r.randint(0, 4)), ("gap", 0.2), ("time_limit", 0), ("memory_limit", 0)]
        )
        start = r.choice([None, list(r.choice(list(ranking)))]) if len(ranking) > 2 else None
        tuned = lowered(seed)
        result = tuned.solve(Problem(**keywords), **options, **{name: value}, start=start)
        oracle.check(result, ranking)
        stops.add(result.stop)
        if result.stop == "gap":
            assert result.gap <= 0.2
        if start is not None:
            found = ranking[tuple(result.selected.tolist())]
            assert oracle.sense * (found - ranking[tuple(start)]) <= 0
    assert stops >= {"finished", "gap", "node_limit", "time_limit"}


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("shape", [(12, 6, 1), (3, 10, 3), (6, 5, (1, 3))])
def test_the_optimum_and_relaxation_equal_scipys(family, shape):
    problem = gmckp.generate(family, groups=shape[0], size=shape[1], choose=shape[2], seed=5)
    model = gmckp.to_milp(problem)
    assert solve(problem).objective == round(-milp(**model, options={"mip_rel_gap": 0}).fun)
    relaxed = milp(**model | {"integrality": None})
    assert float(gmckp.relax(problem).objective) == pytest.approx(-relaxed.fun, rel=1e-9)


def test_public_cases_reach_their_known_optima(public_cases):
    for case, read in public_cases:
        problem, slow = read(), case["file"].startswith("jooken")
        result = solve(problem, time_limit=0.05 if slow else None)
        if case["optimum"] is None:
            assert result.status == "infeasible"
        elif result.status == "optimal":
            assert result.objective == pytest.approx(case["optimum"], rel=0, abs=1e-9), case
        else:
            assert slow
            assert result.objective <= case["optimum"] <= result.bound
            assert problem.weight[result.x].sum() == result.weight <= problem.capacity
        if "best" in case:
            objectives = [one.objective for one in gmckp.best(problem, len(case["best"]))]
            assert objectives == pytest.approx(case["best"], rel=0, abs=1e-9)


def test_the_tree_alone_proves_the_real_cases(public_cases):
    starts = ("fantasy", "radio", "pisinger/knapPI_1", "pisinger/knapPI_2")
    for case, read in public_cases:
        if case["file"].startswith(starts) and case["optimum"] is not None:
            result = solve(read(), engine="bnb")
            assert (result.status, result.stats.engine, result.stats.states) == (
                "optimal",
                "bnb",
                0,
            )
            assert result.objective == pytest.approx(case["optimum"], rel=0, abs=1e-9)


def test_pisingers_hard_classes_reach_their_published_optima(data):
    for path in sorted(data.glob("pisinger-hard/*")):
        optima = [int(line[2:]) for line in path.read_text().splitlines() if line[:2] == "z "]
        for number in range(1, 101, 11):
            assert solve(gmckp.read(path, instance=number)).objective == optima[number - 1]


def test_a_float_means_its_shortest_decimal():
    result = solve(Problem(maximize=[1, 1], weight=[0.1, 0.2], capacity=0.3))
    assert (result.objective, result.weight) == (2, 0.3)
    assert solve(Problem(maximize=[1, 1], weight=[0.1 + 0.2, 0.7], capacity=1)).objective == 1
    narrow = np.array([0.1, 0.2], dtype=np.float32)
    assert solve(Problem(maximize=[1, 1], weight=narrow, capacity=0.3)).objective == 2


@pytest.mark.parametrize("groups", [10, 2000])
@pytest.mark.parametrize("divisor", [97, 1 / 0.1])
def test_long_floats_stay_compiled_and_exactly_feasible(groups, divisor):
    whole = gmckp.generate("uncorrelated", groups=groups, size=8, choose=2, seed=2)
    weight, capacity = whole.weight * (1 / divisor), whole.capacity / divisor
    shape = {"group": whole.group, "choose": 2, "maximize": whole.maximize / 97}
    result = solve(Problem(**shape, weight=weight, capacity=capacity))
    assert (result.status, result.stats.engine) == ("optimal", "auto")
    assert sum(Fraction(repr(w)) for w in weight[result.x].tolist()) <= Fraction(repr(capacity))
    loose, tight = (
        solve(
            Problem(
                **shape | {"maximize": whole.maximize},
                weight=whole.weight,
                capacity=whole.capacity - less,
            )
        )
        for less in (0, 1)
    )
    assert tight.objective <= round(result.objective * 97) <= loose.objective


def test_numbers_beyond_64_bits_go_to_the_python_engine():
    big = [2**70 + 1, 2**71, 3]
    result = solve(Problem(maximize=big, weight=big, capacity=2**71 + 2))
    assert (result.objective, result.stats.engine) == (2**71, "python")


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"demand": 128}, "the heaviest selection weighs 127, under the demand of 128"),
        (
            {"demand": None, "capacity": 20},
            "the lightest selection weighs 27, over the capacity of 20",
        ),
        ({"choose": 7}, 'group "A" has 6 items, too few to choose 7'),
    ],
)
def test_an_infeasible_problem_gives_its_numbers(change, reason):
    result = solve(Problem(**PAPER | change))
    assert (result.status, result.reason, result.objective) == ("infeasible", reason, None)
    assert not result.x.any()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"engine": "pyton"}, 'did you mean "python"'),
        ({"time_limit": -1}, "time_limit: -1 is negative"),
        ({"gap": float("nan")}, "gap: nan is not a finite"),
        ({"node_limit": 1.5}, "node_limit: 1.5 is not a whole"),
        ({"threads": 0}, "threads"),
        ({"start": [0, 1, 6, 7, 8]}, "start weighs 27, against a demand of 60"),
        ({"start": [4, 5, 10, 11]}, 'start takes 2 from group "B", not 3'),
        ({"start": [True, False]}, "start has length 2"),
        ({"start": [99]}, "there is no item 99"),
    ],
)
def test_bad_options_are_named(paper, options, message):
    with pytest.raises(InputError, match=message):
        solve(paper, **options)


def test_a_result_reads_well_and_pickles(paper):
    result = pickle.loads(pickle.dumps(solve(pickle.loads(pickle.dumps(paper)))))
    assert str(result).startswith(
        "status     optimal\nobjective  34 (least)\nweight     64 (demand 60)"
    )
    assert len(str(solve(gmckp.generate("weak", groups=5000, seed=1))).splitlines()) < 45


def test_names_stay_text_on_a_terminal_and_in_a_notebook():
    result = solve(Problem(maximize=[1, 1], weight=[1, 1], capacity=2, names=["<b>$x$", "\x1b[2J"]))
    assert "\\x1b[2J" in str(result)
    assert "&lt;b&gt;<span>$</span>x" in result._repr_html_()


def test_calls_from_several_threads_do_not_disturb_each_other():
    problems = [gmckp.generate("weak", groups=40, size=12, choose=3, seed=s) for s in range(60)]
    with ThreadPoolExecutor(4) as pool:
        together = [result.selected.tolist() for result in pool.map(solve, problems)]
    assert together == [solve(problem).selected.tolist() for problem in problems]


def test_correlated_floats_that_are_multiples_of_a_unit_stay_compiled():
    for seed in range(4):
        weight = np.random.default_rng(seed).integers(1, 1000, 1000)
        shape = {"weight": weight, "capacity": weight.sum() // 2}
        result = solve(Problem(maximize=(weight + 100) / 3, **shape))
        assert (result.status, result.stats.engine) == ("optimal", "auto")
        assert (
            round(3 * result.objective) == solve(Problem(maximize=weight + 100, **shape)).objective
        )


def test_fractions_with_no_small_common_denominator():
    r = random.Random(1)
    values = [Fraction(r.randint(1, 10**6), r.randint(1, 10**6)) for _ in range(1200)]
    problem = Problem(maximize=values, weight=[r.randint(1, 99) for _ in values], capacity=500)
    assert solve(problem).selected.tolist() == solve(problem, engine="python").selected.tolist()
