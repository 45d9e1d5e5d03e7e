"""Budgets whose items all need one switch."""

import random

import numpy as np

from gmckp import Budget, Fee, Problem
from gmckp.engines.portfolio import plan
from tests.engines.structured import case_of
from tests.engines.test_portfolio import check, forced
from tests.engines.test_specialists import further_rows, row_of


def depots(r):
    """Two depots with a switch each. A need may be missing or reversed, or have copies."""
    items = r.choice([3, 4])
    size, rows = 2 * items + 2, []
    copies = [r.choice([1] * 9 + [2]) for _ in range(size)]
    for depot in range(2):
        own, switch = range(depot * items, (depot + 1) * items), 2 * items + depot
        for item in own:
            sign, sides = r.choice([(1, (None, 0)), (-1, (0, None))] * 12 + [(-1, (None, 0))])
            if r.random() < 0.97:
                rows.append(row_of(size, {item: sign, switch: -sign}, *sides))
        weights = {item: r.choice([-2, *range(1, 12), *range(3, 9)]) for item in own}
        rows.append(row_of(size, weights, r.choice([None] * 5 + [0, 3]), r.randint(8, 16)))
    rows += [row_of(size, {item: 1, items + item: 1}, None, 1) for item in range(items)]
    cost = [r.randint(-9, 1) for _ in range(2 * items)] + [r.randint(-1, 9) for _ in range(2)]
    return case_of(np.array(cost), copies, rows + further_rows(r, size)[:1])


def check_depots(seeds):
    for seed in seeds:
        check(forced("presolve", priced_share=seed % 2), depots(random.Random(seed)), 5)


def test_switched_budgets_equal_enumeration(monkeypatch):
    found, switched = [], plan.with_switched_budgets
    monkeypatch.setattr(
        plan, "with_switched_budgets", lambda program: found.append(switched(program)) or found[-1]
    )
    check_depots(range(200))
    assert sum(one is not None for one in found) > 50


def test_the_relaxation_pays_for_all_the_room_that_it_uses():
    """A load of 155 needs four vans of 50, and without the switches one would seem enough."""
    parcel, van = np.indices((10, 8)).reshape(2, -1)
    rules = [Budget(11 + parcel, by=van, at_most=50), Fee(van, 1)]
    problem = Problem(minimize=0 * van, group=parcel, rules=rules)
    assert forced("presolve").solve(problem, node_limit=1, threads=1).bound == 4
