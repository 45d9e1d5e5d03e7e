"""Presolve, the sparse tree and the heuristics, each forced on, against independent answers."""

import math
import random

import pytest

from tests.engines.structured import structured
from tests.tuned import Tuned

AT_ONCE = {"first_try": 0, "heuristics_wait": 0, "least_turn": 300}
NONE = {
    **dict.fromkeys(["presolving", "parts", "cuts", "merging", "networks"], False),
    **dict.fromkeys(["dense_share", "blocks_share", "one_row_share"], 0),
    **dict.fromkeys(["conflicts_share", "priced_share", "bags_share"], 0),
    **dict.fromkeys(["local_share", "neighbourhood_share"], 0),
    "restart": 2,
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
    check_technique(technique, range(first, first + 200))


def test_disturbed_floats_change_no_answer():
    check_disturbed(range(20_000, 20_400))
