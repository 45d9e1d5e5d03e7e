"""Clusters of like items and long subset sums, against enumeration and a dense program."""

from pathlib import Path

import numpy as np
import pytest

import gmckp
from gmckp import Problem
from gmckp.engines.one_row import counts, driver
from tests.tuned import Tuned

EAGER = {"first_poll": 1, "patience": 0, "first_core": 2, "first_turn": 1}


def clustered(seed, size, scale, spread):
    """Values and weights in a few tight clusters, with some light items or none."""
    r = np.random.default_rng(seed)
    centres = [r.integers(scale // 8, scale, r.integers(1, 5)), scale >> np.arange(3)][seed % 2]
    centre = r.choice([*centres, *[0] * (seed % 3)], size)
    value, weight = centre + r.integers(1, spread + 1, (2, size))
    return value * r.choice([1, 1, 3]), weight, int(weight.sum() * r.uniform(0.05, 0.7))


def all_sums(values):
    sums = np.zeros(1, np.int64)
    for value in values:
        sums = np.concatenate((sums, sums + value))
    return sums


def dense_optimum(value, weight, capacity):
    best = np.zeros(capacity + 1, np.int64)
    for gain, size in zip(value, weight, strict=True):
        best[size:] = np.maximum(best[size:], best[: max(0, len(best) - size)] + gain)
    return best[-1]


@pytest.fixture
def proofs(monkeypatch):
    """The branching on counts runs to its end at once. Lists whether it proved the optimum."""
    verdicts, steps = [], counts.CountSearch.steps

    def noted(search):
        yield from steps(search)
        verdicts.append(search.bound > search.cutoff)

    monkeypatch.setattr(driver, "COUNTS_SHARE", 10**12)
    monkeypatch.setattr(counts.CountSearch, "steps", noted)
    monkeypatch.setattr(counts, "BLOCK", 16)
    return verdicts


def test_counts_of_clusters_equal_enumeration_in_either_sense_and_at_any_size(proofs):
    for seed in range(500):
        scale, spread = [(10**4, 9), (10**10, 300), (2**52, 5), (2**52, 2**30)][seed // 6 % 4]
        value, weight, limit = clustered(seed, 17, scale, spread)
        weight = weight * np.where(np.arange(17) < seed % 7 - 4, -1, 1)
        values, weights = all_sums(value), all_sums(weight)
        most = Tuned(**EAGER).solve(Problem(maximize=value, weight=weight, capacity=limit))
        assert (most.status, most.objective) == ("optimal", values[weights <= limit].max()), seed
        if weights.max() >= limit:
            least = Tuned(**EAGER).solve(Problem(minimize=value, weight=weight, demand=limit))
            assert (least.status, least.objective) == ("optimal", values[weights >= limit].min())
    assert sum(proofs) > 300


def test_counts_of_larger_clusters_equal_a_dense_program(proofs):
    for seed in range(100):
        value, weight, capacity = clustered(seed, 60, 3000, 12)
        problem = Problem(maximize=value, weight=weight, capacity=capacity)
        optimum = dense_optimum(value, weight, capacity)
        assert Tuned(**EAGER).solve(problem).objective == optimum, seed
        loose = Tuned(**EAGER).solve(problem, gap=1e-3)
        assert loose.objective <= optimum <= loose.bound <= loose.objective * 1001 // 1000, seed
    assert sum(proofs) > 50


def test_with_no_memory_for_the_counts_the_tree_goes_on(proofs):
    for seed in range(20):
        value, weight, capacity = clustered(seed, 17, 10**6, 50)
        problem = Problem(maximize=value, weight=weight, capacity=capacity)
        result = Tuned(**EAGER).solve(problem, memory_limit=1000)
        assert result.objective == all_sums(value)[all_sums(weight) <= capacity].max()
    assert False in proofs


def test_clusters_need_few_states():
    r = np.random.default_rng(0)
    centres = np.repeat([0, *(1_003_000_000 >> np.arange(5))], 100)
    value, weight = centres + r.integers(1, 200, (2, 600))
    problem = Problem(maximize=value, weight=weight, capacity=2 * 10**9)
    result = gmckp.solve(problem)
    assert result.status == "optimal"
    assert result.stats.states < 10**6
    assert Tuned(clusters=False).solve(problem, node_limit=result.stats.nodes * 10).gap > 0


def test_two_half_lists_equal_enumeration_and_hold_fewer_states():
    states = np.zeros(2)
    for seed in range(150):
        r = np.random.default_rng(seed)
        weight = r.integers(1, 2 ** r.choice([20, 50]), 18)
        value = weight + r.integers(0, r.choice([1, 2**10]), 18)
        keywords = {"maximize": value, "weight": weight, "capacity": int(weight.sum()) // 3}
        fits = all_sums(weight) <= keywords["capacity"]
        if seed % 2:
            keywords |= {"group": np.arange(18) // 3, "choose": (0, 2)}
            for group in range(6):
                fits &= all_sums(keywords["group"] == group) <= 2
        for place, first in enumerate((4, 10**9)):
            tuned = Tuned(first_half=first, tree_share=0, pairing=False, split=False)
            result = tuned.solve(Problem(**keywords))
            assert result.objective == value[result.x].sum() == all_sums(value)[fits].max(), seed
            states[place] += result.stats.states
    assert 2 * states[0] < states[1]


def test_the_greatest_product_of_prime_powers_under_a_limit():
    path = Path(__file__).parents[1] / "faults" / "prime-powers.csv"
    columns = {"maximize": "log", "weight": "log", "group": "prime"}
    result = gmckp.solve(gmckp.read(path, **columns, capacity=39.84521523211086))
    assert (result.status, result.objective) == ("optimal", 39.845215053365855)
