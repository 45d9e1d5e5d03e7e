"""The compiled engine on problems too large to enumerate, against a dense dynamic program."""

import random
from fractions import Fraction

import numpy as np
import pytest

import gmckp
from gmckp.engines.common.tuning import Tuning
from gmckp.numbers.sums import exact_sum
from tests.tuned import Tuned, lowered

VALUES = [  # as a function of the weight
    lambda r, w: r.randint(-40, 40),
    lambda r, w: w + r.randint(-2, 2),
    lambda r, w: w + 7,
    lambda r, w: w - 7,
    lambda r, w: w,
    lambda r, w: 2 * w + 5 * r.randint(0, 2),
    lambda r, w: int((40 * w) ** 0.5),
]


SETTINGS = Tuning()._asdict() | Tuning().kernel._asdict()


def medium(seed):
    r = random.Random(seed)
    value, top, step = r.choice(VALUES), r.choice([4, 15, 60]), r.choice([1, 1, 3])
    count = r.choice([1, 1, 3, 12])
    groups = []
    for _ in range(count):
        weights = [step * r.randint(0, top) for _ in range(r.randint(1, 70 // count))]
        low = r.randint(0, len(weights))
        counts = r.choice([(low, low), (0, 1), (0, len(weights)), (low // 2, low)])
        groups.append(([(value(r, w), w) for w in weights], counts))
    return groups, r.randint(0, sum(w for items, _ in groups for _, w in items) * 2 // 3)


def dense_optimum(groups, capacity):
    best = np.zeros(capacity + 1)
    for items, (low, high) in groups:
        table = np.full((high + 1, capacity + 1), -np.inf)
        table[0] = best
        for value, weight in items:
            if weight <= capacity:
                moved = table[:-1, : capacity + 1 - weight] + value
                table[1:, weight:] = np.maximum(table[1:, weight:], moved)
        best = table[low:].max(axis=0)
    return best[-1] if best[-1] > -np.inf else None


def problem_of(groups, capacity, factor=1):
    rows = [(v * factor, w * factor, g) for g, (items, _) in enumerate(groups) for v, w in items]
    value, weight, group = zip(*rows, strict=True)
    choose = {g: counts for g, (_, counts) in enumerate(groups)}
    return gmckp.Problem(
        maximize=value, weight=weight, group=group, choose=choose, capacity=capacity * factor
    )


def test_every_prune_is_exact_with_its_threshold_lowered():
    for seed in range(2500):
        groups, capacity = medium(seed)
        optimum = dense_optimum(groups, capacity)
        factor = [1, 1, 2**28 + 1, 2**45 + 1][seed % 4]  # up to the edge of the kernels' range
        problem = problem_of(groups, capacity, factor)
        tuned = lowered(seed)
        result = tuned.solve(problem, threads=1)
        assert result.objective == (None if optimum is None else int(optimum) * factor), seed
        if optimum is not None:
            assert tuned.solve(problem, start=result.x, node_limit=0).objective == result.objective
            assert problem.maximize[result.x].sum() == result.objective == result.bound


@pytest.mark.parametrize(
    "switch", [name for name, value in SETTINGS.items() if isinstance(value, bool)]
)
def test_no_technique_changes_the_answer(switch):
    tuned = Tuned(**{switch: not SETTINGS[switch]})
    for seed in range(150):
        groups, capacity = medium(seed)
        result = tuned.solve(problem_of(groups, capacity), node_limit=20_000)
        if result.stop == "finished":
            assert result.objective == dense_optimum(groups, capacity)
        else:
            assert result.objective <= dense_optimum(groups, capacity) <= result.bound


@pytest.mark.parametrize("family", ["uncorrelated", "weak", "zigzag", "concave"])
def test_the_engines_agree_and_the_tree_steps_both_ways(family):
    problem = gmckp.generate(family, groups=25, size=10, choose=2, seed=4)
    results = [gmckp.solve(problem, engine=engine) for engine in ("auto", "bnb", "python")]
    assert len({result.objective for result in results}) == 1
    for stats in (results[1].stats, results[2].stats):
        assert stats.steps_up > 0 < stats.steps_down
        assert stats.steps_up + stats.steps_down <= 2 * stats.nodes


def test_floats_are_summed_as_their_shortest_decimals():
    r = np.random.default_rng(1)
    for power in range(-20, 20):
        parts = r.normal(size=500) * 10.0**power, r.random(99).round(3), 2.0 ** np.arange(-60, 60)
        values = np.concatenate(parts)
        assert exact_sum(values) == sum(Fraction(repr(value)) for value in values.tolist())
