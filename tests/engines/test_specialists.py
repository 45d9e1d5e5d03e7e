"""The engines for one structure each, against enumeration: with ties, signs, floors and further
rows.
"""

import math
import random
from itertools import combinations

import numpy as np
import pytest
from scipy.optimize import milp

from gmckp import Budget, Limit, Problem, solve
from gmckp.engines.portfolio import patterns, plan, shares, specialists
from tests.engines.structured import case_of
from tests.engines.test_portfolio import check, forced


def row_of(size, entries, low=None, high=None):
    row = np.zeros(size, np.int64)
    row[list(entries)] = list(entries.values())
    return row, low, high


def numbers(r, count, low=1):
    top = r.choice([3, 30, 30, 5000, 10**12])
    return [r.randint(low * top // 3 if low < 0 else low, top) for _ in range(count)]


def further_rows(r, size):
    rows = []
    for _ in range(r.choice([0, 0, 0, 1, 2])):
        items = r.sample(range(size), r.randint(2, size))
        values = r.choice([[1] * len(items), numbers(r, len(items), r.choice([1, -1]))])
        side = sum(values) // r.choice([2, 3, 5])
        sides = r.choice([(None, side), (side // 2, None), (side // 2, side)])
        rows.append(
            row_of(
                size,
                dict(zip(items, values, strict=True)),
                *(sorted(sides) if None not in sides else sides),
            )
        )
    return rows


def budget(r, size, items, weights):
    return row_of(
        size, dict(zip(items, weights, strict=True)), high=sum(weights) // r.choice([2, 3])
    )


def conflicts(r):
    size, density = r.randint(8, 13), r.choice([0.25, 0.5])
    pairs = [pair for pair in combinations(range(size), 2) if r.random() < density]
    rows = [row_of(size, dict.fromkeys(pair, 1), high=1) for pair in [(0, 1), *pairs]]
    weights = numbers(r, size)
    if r.random() < 0.8:
        rows.append(budget(r, size, range(size), weights))
    if r.random() < 0.3:
        rows.append(row_of(size, dict.fromkeys(range(4), 1), *[r.randint(1, 2)] * 2))
    gains = r.choice([numbers(r, size), numbers(r, size, -1), np.add(weights, 2)])
    return case_of(-np.array(gains), [1] * size, rows + further_rows(r, size))


def assignment(r, is_bags=False):
    bags, items = r.choice([(2, 6), (2, 7), (3, 4), (3, 5)])
    size, shared = bags * items, numbers(r, items)
    needed = [r.choice([None, 1] if r.random() < 0.5 else [None]) for _ in range(items)]
    rows = [
        row_of(size, dict.fromkeys(range(j, size, items), 1), needed[j], 1) for j in range(items)
    ]
    for bag in range(bags):
        weights = shared if is_bags else numbers(r, items, r.choice([1, 1, 1, -1]))
        row, _, high = budget(r, size, range(bag * items, (bag + 1) * items), weights)
        rows.append((row, None, high) if is_bags or r.random() < 0.8 else (row, high // 2, None))
    gains = numbers(r, items if is_bags else size, r.choice([1, 1, -1])) * (bags if is_bags else 1)
    return case_of(-np.array(gains), [1] * size, rows + further_rows(r, size)[: r.randint(0, 1)])


def requires(r):
    items, bonuses = r.randint(5, 7), r.randint(5, 7)
    size = items + bonuses
    pairs = [
        (items + j, one)
        for j in range(bonuses)
        for one in r.sample(range(items), r.choice([2, 2, 3]))
    ]
    pairs += [r.sample(range(size), 2) for _ in range(r.randint(1, 4))]
    rows = [row_of(size, {one: 1, other: -1}, high=0) for one, other in pairs]
    rows += [
        budget(r, size, range(items), numbers(r, items)) for _ in range(r.choice([0, 1, 1, 2]))
    ]
    gains = np.array(numbers(r, size, -1))
    return case_of(-gains, [1] * size, rows + further_rows(r, size)[:1])


def network(r, is_dear=False):
    vertices, size = r.randint(3, 5), r.randint(6, 8)
    copies, matrix = (
        [1 if is_dear else r.randint(1, 3) for _ in range(size)],
        np.zeros((vertices + 1, size), np.int64),
    )
    for column in range(size):
        matrix[r.sample(range(vertices + 1), 2), column] = 1, -1
    planted, rows = [r.randint(0, most) for most in copies], []
    for row in matrix[1:] * [[r.choice([1, -1])] for _ in range(vertices)]:
        used = int(row @ planted) + r.choice([0] * 6 + [2, -2])
        rows.append(
            (row, *r.choice([(used, used), (None, used), (used, None), (used - 1, used + 1)]))
        )
    cost = np.array(numbers(r, size, -1)) - r.choice([0, 2])
    if is_dear:
        cost += np.array([r.randint(-(2**57), 2**57) for _ in range(size)])
    return case_of(cost, copies, rows)


def many_copies(r):
    size = r.randint(2, 4)
    weights, copies = (
        [r.choice([1, 6]) * r.randint(1, 12) for _ in range(size)],
        [r.randint(3, 9) for _ in range(size)],
    )
    side = r.randint(0, np.dot(weights, copies))
    sides = r.choice([(side, side), (side, side + 2), (side, None), (None, side)])
    return case_of(
        np.array(numbers(r, size, r.choice([1, -1]))) * r.choice([1, -1]),
        copies,
        [(np.array(weights), *sides)],
    )


def days(r):
    """Blocks that are equal, or nearly so, with a fee or an overrun each, and some loose items."""
    count, items, most = r.choice([(2, 4, 1), (3, 3, 1), (4, 2, 1), (2, 3, 2), (3, 2, 2)])
    width, loose = items + 1, r.randint(0, 1)
    size = count * width + loose
    weights, costs = np.add(numbers(r, items, r.choice([1, 1, -1])), 1), numbers(r, width, -1)
    side, rows = int(weights.sum()) * most // 2, []
    last, sides = r.choice(
        [(-side, (None, 0)), (-1 - side // 3, (None, side)), (1 + side // 3, (side, 2 * abs(side)))]
    )
    has_group = r.random() < 0.4
    for first in range(0, count * width, width):
        rows.append(row_of(size, dict(enumerate([*weights, last], first)), *sides))
        if has_group:
            rows.append(row_of(size, dict.fromkeys(range(first, first + 2), 1), 1, 1))
    for item in range(items):
        across = dict.fromkeys([*range(item, count * width, width)], 1)
        across |= {size - 1: 1} if loose and r.random() < 0.5 else {}
        rows.append(row_of(size, across, *r.choice([(None, 1), (1, 1), (1, None), (None, 2)])))
    cost, copies = costs * count + [r.randint(-5, 5)] * loose, [most] * size
    odd, change = r.randrange(count * width), r.random()
    cost[odd] += change < 0.2
    copies[odd] += 0.2 < change < 0.3
    if 0.3 < change < 0.5:
        row, low, high = rows.pop(0)
        rows.insert(0, (row, low, high + r.randint(1, 1 + abs(side))))
    return case_of(np.array(cost), copies, rows + further_rows(r, size)[:1])


ALONE = {"sparse_share": 0, "heuristics_wait": 10**9}
FAMILIES = {
    "conflicts": (conflicts, ALONE | {"conflicts_share": 1}, specialists, "ConflictSearch"),
    "budgets by label": (assignment, ALONE | {"priced_share": 1}, specialists, "by_priced_tree"),
    "bags": (
        lambda r: assignment(r, True),
        {"bags_share": 1000, "sparse_share": 1e-6},
        shares,
        "by_bags",
    ),
    "requires": (requires, ALONE | {"priced_share": 1}, specialists, "by_priced_tree"),
    "patterns": (days, {"patterns_share": 1000, "sparse_share": 1e-6}, patterns, "_search"),
    "many copies": (many_copies, {"remainders": True}, plan, "by_remainders"),
    "network": (network, {"networks": True}, specialists, "by_network"),
}


def check_family(family, seeds):
    make, changes = FAMILIES[family][:2]
    for seed in seeds:
        r = random.Random(seed)
        tuned = forced(
            "sparse tree",
            **changes,
            presolving=r.random() < 0.5,
            least_turn=r.choice([1, 30_000]),
            disturbance=r.choice([0, 0, 0.3, math.nan]),
        )
        check(tuned, make(r), 2 + seed % 5)


@pytest.mark.parametrize("family", FAMILIES)
def test_each_specialist_equals_enumeration(family, monkeypatch):
    module, name = FAMILIES[family][2:]
    task, calls = getattr(module, name), []
    monkeypatch.setattr(module, name, lambda *given: calls.append(1) or task(*given))
    check_family(family, range(200))
    assert len(calls) > 50


def test_a_network_with_costs_near_the_limit_equals_enumeration():
    for seed in range(300):
        check(forced("networks"), network(random.Random(seed), is_dear=True), 2)


def weekly_menu(seed, noise):
    r, (day, dish) = np.random.default_rng(seed), np.indices((7, 60)).reshape(2, -1)
    price, energy, protein = r.integers([100, 100, 2], [900, 600, 40], (60, 3)).T
    return Problem(
        minimize=(price + noise * r.random(60))[dish] if noise else price[dish],
        group=3 * day + dish % 3,
        limits=[Limit(dish, at_most=2)],
        budgets=[
            Budget(energy[dish], by=day, at_least=1000, at_most=1200),
            Budget(protein[dish], by=day, at_least=70),
        ],
    )


def cheapest_week(problem, seed):
    """By scipy, over every day's three dishes that meet the day's bounds."""
    _, energy, protein = (
        np.random.default_rng(seed).integers([100, 100, 2], [900, 600, 40], (60, 3)).T
    )
    meals = (3 * np.indices((20, 20, 20)).reshape(3, -1).T) + np.arange(3)
    meals = meals[(abs(energy[meals].sum(1) - 1100) <= 100) & (protein[meals].sum(1) >= 70)]
    uses = (meals[:, :, None] == np.arange(60)).sum(axis=1).T
    rules = [(uses, 0, 2), (np.ones(len(meals)), 7, 7)]
    cost = problem.minimize[meals].sum(axis=1)
    return milp(cost, integrality=1, constraints=rules, options={"mip_rel_gap": 0}).fun


@pytest.mark.parametrize(("seed", "noise"), [(0, 0), (1, 0), (2, 0.9), (3, 0.9)])
def test_a_week_of_equal_days_is_proved_in_few_nodes(seed, noise):
    problem = weekly_menu(seed, noise)
    result = solve(problem, node_limit=30_000, threads=1)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(cheapest_week(problem, seed), rel=1e-9)


def test_the_trees_of_several_threads_share_no_table(monkeypatch):
    """A tree rewrites its table as it begins, while another may be in the middle of a turn."""
    tables, make = [], specialists.ConflictTree
    monkeypatch.setattr(
        specialists, "ConflictTree", lambda table, graph: tables.append(table) or make(table, graph)
    )
    r = np.random.default_rng(0)
    pairs = np.argwhere(np.triu(r.random((150, 150)) < 0.25, 1)).tolist()
    problem = Problem(maximize=r.integers(90, 100, 150), conflicts=pairs)
    forced("sparse tree", conflicts_share=1, first_helper=0).solve(problem, threads=3)
    assert len(set(map(id, tables))) == len(tables) > 2
