import math
import random
from itertools import pairwise

import numpy as np
import pytest

import gmckp
from gmckp import InputError, Problem, frontier
from tests.oracle import Oracle, items_of, random_keywords, shown

POINTS = [
    *[(27, 28), (39, 29), (49, 30), (58, 32), (64, 34), (66, 35), (73, 36), (79, 38), (83, 40)],
    *[(85, 41), (87, 42), (89, 43), (93, 44), (97, 46), (98, 48), (100, 49), (104, 50)],
    *[(108, 52), (110, 53), (112, 54), (118, 56), (121, 60), (127, 62)],
]


def pairs(points):
    return [(point.weight, point.objective) for point in points]


def test_the_papers_points_and_corners(paper):
    assert pairs(frontier(paper)) == POINTS
    corners = [point.weight for point in frontier(paper, relaxed=True)]
    assert corners == [27, 39, 49, 58, 73, 79, 93, 118, 127]


def efficient(oracle):
    found = {(oracle.weight(items), oracle.objective(items)) for items in oracle.selections()}
    kept = []
    for weight, objective in sorted(
        found, key=lambda p: (-oracle.direction * p[0], oracle.sense * p[1])
    ):
        if not kept or oracle.sense * (objective - kept[-1][1]) < 0:
            kept.append((weight, objective))
    return sorted(kept)


def test_the_frontier_equals_enumeration():
    for seed in range(1200):
        r, keywords = random.Random(seed), random_keywords(seed, rules=seed % 3 == 0, most=8)
        oracle, between = Oracle(keywords), None
        expected = efficient(oracle)
        if expected and seed % 2:
            between = sorted(r.choice(expected)[0] + r.randint(-1, 1) for _ in "lh")
            expected = [point for point in expected if between[0] <= point[0] <= between[1]]
        points = frontier(Problem(**keywords), between=between)
        assert pairs(points) == [
            (shown(w, oracle.weights), shown(o, oracle.objectives)) for w, o in expected
        ], seed
        allowed = set(oracle.selections())
        for point, figures in list(zip(points, expected, strict=True))[::3]:
            items = tuple(point.selected.tolist())
            assert items in allowed
            assert (oracle.weight(items), oracle.objective(items)) == figures


def test_the_corners_are_the_hull_of_the_points():
    for seed in range(400):
        keywords = random_keywords(seed, kinds=("ties", "small", "signed"))
        oracle, problem = Oracle(keywords), Problem(**keywords)
        points, corners = efficient(oracle), pairs(frontier(problem, relaxed=True))
        assert set(corners) <= set(points)
        assert corners[:1] + corners[-1:] == points[:1] + points[-1:]
        for (w0, o0), (w1, o1) in pairwise(corners):
            for weight, objective in points:
                above = oracle.sense * ((objective - o0) * (w1 - w0) - (o1 - o0) * (weight - w0))
                assert above > 0 or (above == 0 and w0 <= weight <= w1)


def test_a_frontier_too_large_points_to_between():
    problem = gmckp.generate("uncorrelated", groups=200, seed=1)
    with pytest.raises(InputError, match=r"too large for the memory limit.*between"):
        frontier(problem, memory_limit=200_000)
    window = problem.capacity - 500, problem.capacity
    points = frontier(problem, memory_limit=200_000, between=window)
    assert points[-1].objective == gmckp.solve(problem).objective
    with pytest.raises(TimeoutError):
        frontier(problem, time_limit=0)


def test_the_frontier_under_every_rule_equals_enumeration():
    checked = 0
    for seed in range(500):
        keywords = random_keywords(seed, rules="all", most=7)
        if (
            "weight" not in keywords
            or math.inf in np.atleast_1d(keywords.get("copies", 1)).tolist()
        ):
            continue
        oracle, problem = Oracle(keywords), Problem(**keywords)
        both = problem.demand is not None and problem.capacity is not None
        direction = oracle.sense if both else 1 if problem.capacity is None else -1
        varied = "demand" if direction > 0 else "capacity"
        loose = Oracle(keywords | {varied: -direction * 10**400})
        loose.direction, loose.selections = direction, loose.ranking().keys
        expected, points = efficient(loose), frontier(problem)
        assert pairs(points) == [
            (shown(w, oracle.weights), shown(o, oracle.objectives)) for w, o in expected
        ], seed
        for point, figures in list(zip(points, expected, strict=True))[::3]:
            assert (oracle.weight(items_of(point)), oracle.objective(items_of(point))) == figures
        checked += len(points) > 1
    assert checked > 150


def test_any_number_of_copies_is_not_held_to_the_capacity_given():
    problem = Problem(maximize=[5, 2], weight=[2, 1], capacity=2, copies=math.inf)
    points = frontier(problem, between=(5, 6))
    assert [(p.weight, p.objective, p.copies.tolist()) for p in points] == [
        (5, 12, [2, 1]),
        (6, 15, [3, 0]),
    ]
    with pytest.raises(InputError, match=r"no end.*between"):
        frontier(problem)
    with pytest.raises(InputError, match="this problem has none"):
        frontier(Problem(maximize=[1], choose=1))


def test_the_corners_under_rules_trace_the_relaxation():
    bends = 0
    for seed in range(250):
        keywords = random_keywords(seed, rules="all", kinds=("ties", "small", "signed"))
        keywords.pop("demand", None)
        if (
            "capacity" not in keywords
            or math.inf in np.atleast_1d(keywords.get("copies", 1)).tolist()
        ):
            continue
        corners = pairs(frontier(Problem(**keywords), relaxed=True))
        slopes = [(o1 - o0) / (w1 - w0) for (w0, o0), (w1, o1) in pairwise(corners)]
        assert all(abs(one) > abs(other) > 0 for one, other in pairwise(slopes))
        middles = [((w0 + w1) / 2, (o0 + o1) / 2) for (w0, o0), (w1, o1) in pairwise(corners)]
        for weight, objective in middles + [(w + 99, o) for w, o in corners[-1:]]:
            relaxed = gmckp.relax(Problem(**keywords | {"capacity": weight}))
            assert relaxed.objective == pytest.approx(objective)
        for weight, _ in corners[:1]:
            assert gmckp.relax(Problem(**keywords | {"capacity": weight - 1e-6})).objective is None
        bends += len(slopes) > 1
    assert bends > 20


def test_under_rules_the_objectives_tolerance_adds_and_drops_no_point():
    for keywords in (
        {"maximize": [1e20, 0.1, 0.2, 0.3], "weight": [1, 3, 2, 1], "group": [0, 1, 1, 1]},
        {"maximize": [0.1 * 3, 0.5, 0.1, 0.4], "weight": [2, 3, 2, 3]},
    ):
        keywords |= {"capacity": 0, "total": (0, 4)}
        weights = [point.weight for point in frontier(Problem(**keywords))]
        assert weights == [weight for weight, _ in efficient(Oracle(keywords))]
