"""The sieve and the compiled corners, against the searches that do without them."""

import math

import numpy as np
import pytest

import gmckp
from gmckp import Problem
from gmckp.api.generate import FAMILIES
from gmckp.engines.one_row.entry import Search
from gmckp.model.inside import model_of
from gmckp.presolve.standardize import standardize
from gmckp.solving import curve
from gmckp.solving.options import make_watch
from tests.tuned import Tuned

WHOLE = Tuned(sieve_groups=10**9, sieve_loose=10**9)


def sievable(seed):
    """Groups that give at most one item, or none at all; some sorted, so that samples mislead."""
    r = np.random.default_rng(seed)
    size, top = r.choice([40, 400, 3000]), r.choice([5, 1000, 2**44])
    weight = r.integers(-top // 5 * (seed % 2), top, size)
    value = [r.integers(-top // 5, top, size), weight + r.integers(0, top // 5 + 1, size)][
        seed % 3 == 0
    ]
    order = value.argsort() if seed % 5 == 0 else np.arange(size)
    keywords = {r.choice(["minimize", "maximize"]): value[order], "weight": weight[order]}
    groups = size
    if seed % 4:
        group = np.sort(r.integers(0, size // r.choice([2, 8]), size))
        counts = [[1], [(0, 1)], [0, 1, 1, (0, 1)]][seed % 4 - 1]
        choose = {label: counts[r.integers(len(counts))] for label in set(group.tolist())}
        keywords, groups = keywords | {"group": group, "choose": choose}, len(choose)
    side = "capacity" if "maximize" in keywords else "demand"
    return Problem(**keywords, **{side: int(r.uniform(0.05, 0.7) * groups * top * 0.8)})


def ends_sifted(problem, tuned):
    """Whether the search got by with what the sieve left."""
    form = standardize(model_of(problem), rounding=False)
    search = Search(form, make_watch(tuning=tuned.tuning))
    search.solve(math.inf, 2**30, lambda: None)
    return search.bracket.sifted


def sifting(seed, **changes):
    deviations, core = [0, 0.3, 3][seed % 7 % 3], [1, 24][seed % 11 % 2]
    changes |= {"deviations": deviations, "first_core": core, "most_left": 0.6}
    return Tuned(sieve_groups=0, sieve_loose=0, **changes)


def test_the_sieve_is_enough_for_some_of_these_problems_and_not_for_others():
    problems = {seed: sievable(seed) for seed in range(300) if seed % 3}
    verdicts = [ends_sifted(problem, sifting(seed)) for seed, problem in problems.items()]
    assert 30 < sum(verdicts) < len(verdicts) - 30


def test_the_portable_loops_take_the_same_steps_as_the_vector_ones():
    for seed in range(300):
        results = [sifting(seed, avx2=avx2).solve(sievable(seed)) for avx2 in (True, False)]
        first, second = ((r.selected.tolist(), r.stats.nodes, r.stats.states) for r in results)
        assert first == second, seed


def test_threads_sift_parts_to_the_same_selection():
    for seed in range(150):
        problem, tuned = sievable(seed), sifting(seed, shard_items=700)
        one, three = (tuned.solve(problem, threads=threads) for threads in (1, 3))
        assert one.objective == WHOLE.solve(problem).objective, seed
        assert one.selected.tolist() == three.selected.tolist(), seed


def test_the_sieve_changes_no_optimum_however_wrong_its_sample():
    for seed in range(600):
        problem, tuned = sievable(seed), sifting(seed, avx2=seed % 13 > 5)
        expected, result = WHOLE.solve(problem), tuned.solve(problem)
        assert (result.status, result.objective) == (expected.status, expected.objective), seed
        if expected.objective is not None:
            assert gmckp.solve(problem, start=result, node_limit=0).objective == result.objective
            early = tuned.solve(problem, node_limit=2)
            ends = sorted([early.bound, early.objective])
            assert ends[0] <= expected.objective <= ends[1], seed


@pytest.mark.parametrize("family", FAMILIES)
def test_the_grid_has_the_same_optima(family):
    problem = gmckp.generate(family, groups=5000, size=10, seed=3)
    assert gmckp.solve(problem).objective == WHOLE.solve(problem).objective


@pytest.mark.parametrize("choose", [1, (0, 1), 3, (2, 5), (0, 8)])
def test_the_compiled_corners_are_those_of_the_papers_walk(choose, monkeypatch):
    r = np.random.default_rng(1)
    problems = [
        Problem(
            minimize=r.integers(-top // 3, top, 240) / 4,
            weight=r.integers(-top // 3, top, 240),
            group=np.arange(240) // 8,
            choose=choose,
            demand=0,
        )
        for top in (3, 10, 10**6)
    ]
    compiled = [gmckp.frontier(problem, relaxed=True) for problem in problems]
    monkeypatch.setattr(curve.Form, "compact", False)
    assert [gmckp.frontier(problem, relaxed=True) for problem in problems] == compiled
