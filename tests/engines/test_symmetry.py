"""Labels that can trade places are tried in one order, and an optimum is always kept."""

import random
from itertools import combinations

import numpy as np
import pytest

from gmckp import Budget, Fee, Problem, solve
from gmckp.engines.portfolio import sparse
from tests.engines.structured import case_of
from tests.engines.test_portfolio import check, forced
from tests.engines.test_specialists import days, row_of


def labelled(r):
    """Items by labels, with a switch for each label. Some cases are only nearly symmetric."""
    items, labels = r.choice([(5, 2), (3, 3), (4, 3), (2, 4), (3, 4), (2, 5)])
    size = (items + 1) * labels
    columns = r.sample(range(size), size) if r.random() < 0.3 else range(size)
    *lines, switches = grid = np.reshape(columns, (-1, labels))
    cost = np.zeros(size, int)
    cost[grid] = [[r.choice([0, 0, r.randint(-6, 6)])] for _ in lines] + [[r.randint(-1, 5)]]
    sides = r.choice([[(1, 1)], [(1, 1), (None, 1)], [(1, 1), (None, 1), (2, 2), (1, None)]])
    rows = [row_of(size, dict.fromkeys(line, 1), *r.choice(sides)) for line in lines]

    def for_each_label(values, *bounds, shift=0):
        """With a shift, the last entry is the next label's, and only rotations are symmetries."""
        for label in range(labels):
            own = [grid[line, label] for line in values]
            own[-1] = grid[list(values)[-1], (label + shift) % labels]
            rows.append(row_of(size, dict(zip(own, values.values(), strict=True)), *bounds))

    for a, b in combinations(range(items), 2):
        if r.random() < 0.4:
            for_each_label({a: 1, b: 1}, None, 1, shift=r.random() < 0.1)
    weights = {item: r.randint(1, 4) for item in range(items)}
    if (way := r.random()) < 0.3:
        for_each_label(weights | {items: -r.randint(3, 7)}, None, 0)
    elif way < 0.5:  # a switch that adds room, or takes it, and that no item needs
        for_each_label(weights | {items: r.choice([-3, 2])}, None, r.randint(2, 5))
    else:
        for item in r.sample(range(items), r.choice([items, items, items - 1])):
            for_each_label({item: 1, items: -1}, None, 0)
    if r.random() < 0.3:
        rows.append(row_of(size, dict.fromkeys(switches, 1), *r.choice([(1, 2), (2, None)])))
    if r.random() < 0.25:
        cost[r.randrange(size)] += r.choice([-1, 1])
    if r.random() < 0.15:
        rows.pop(r.randrange(len(rows)))
    return case_of(cost, [1] * size, rows)


def check_symmetric(make, seeds):
    for seed in seeds:
        r = random.Random(seed)
        check(forced("sparse tree", symmetry=True, presolving=r.random() < 0.5), make(r), 3)


@pytest.mark.parametrize(("make", "least"), [(labelled, 30), (days, 5)])
def test_one_order_of_the_labels_equals_enumeration(make, least, monkeypatch):
    tables, in_one_order = [], sparse.in_one_order
    monkeypatch.setattr(
        sparse, "in_one_order", lambda program: tables.append(in_one_order(program)) or tables[-1]
    )
    check_symmetric(make, range(200))
    assert sum(table is not None for table in tables) >= least


def test_a_graph_with_no_triangle_that_needs_four_colours_is_proved_in_few_nodes():
    """Grötzsch's graph, with twelve colours on offer."""
    ring = [(node, (node + step) % 5) for node in range(5) for step in (1, 4)]
    edges = [(a + copy, b) for a, b in ring for copy in (0, 5)] + [(10, 5 + a) for a in range(5)]
    node, colour = np.indices((11, 12)).reshape(2, -1)
    apart = [(12 * a + one, 12 * b + one) for a, b in edges for one in range(12)]
    problem = Problem(minimize=0 * node, group=node, conflicts=apart, rules=[Fee(colour, 1)])
    result = forced("cuts", presolving=True, symmetry=True).solve(problem, node_limit=100)
    assert (result.status, result.objective) == ("optimal", 4)


def test_vans_of_two_sizes_are_each_put_in_order():
    """Each small van holds one parcel for 4, and each large one holds two for 7."""
    parcel, van = np.indices((9, 12)).reshape(2, -1)
    room, fee = (dict(enumerate([small] * 6 + [large] * 6)) for small, large in ((70, 110), (4, 7)))
    rules = [Budget(40 + parcel, by=van, at_most=room), Fee(van, fee)]
    result = solve(Problem(minimize=0 * van, group=parcel, rules=rules), node_limit=2000, threads=1)
    assert (result.status, result.objective) == ("optimal", 4 * 7 + 4)
