"""Small problems with the structure that presolve and the cuts look for, and their enumeration."""

import random
from typing import NamedTuple

import numpy as np

from gmckp import Budget, Problem


class Case(NamedTuple):
    problem: Problem
    costs: list[int]  # of every feasible selection, least first
    feasible: object  # tells whether some amounts keep every row


def structured(seed, size=12, enumerate_all=True):
    """Rows of several shapes over a few blocks. A planted selection keeps most of them."""
    r = random.Random(seed)
    copied = r.random() < 0.3
    size = r.randint(size * 2 // 3, size) * (3 - copied) // 3
    copies = [r.choice([1, 1, 2, 4]) if copied else 1 for _ in range(size)]
    planted = [r.randint(0, most) * (r.random() < 0.75) for most in copies]
    top = r.choice([3, 20, 20, 1000, 10**9 if enumerate_all else 100])
    cuts = sorted(r.sample(range(1, size), r.choice([0, 1, 2, 3])))
    blocks = [list(range(a, b)) for a, b in zip([0, *cuts], [*cuts, size], strict=True)]
    rows = []

    def add(entries, sides="h", slack=0):
        row = np.zeros(size, np.int64)
        row[list(entries)] = list(entries.values())
        used = int(row @ planted) + (r.choice([-1, 1]) if r.random() < 0.02 else 0)
        low = used - r.randint(0, slack) if "l" in sides else None
        rows.append((row, low, used + r.randint(0, slack) if "h" in sides else None))

    def knapsack(items):
        step, signs = r.choice([1, 1, 5]), r.choice([[1], [1], [1, 1, -1]])
        entries = {
            j: r.choice(signs) * step * r.randint(1, top) + (r.random() < 0.1) for j in items
        }
        add(entries, r.choice(["h", "h", "l", "lh"]), r.choice([0, top // 2, top]))

    def logic(entries, high):
        row = np.zeros(size, np.int64)
        row[list(entries)] = list(entries.values())
        if row @ planted <= high or r.random() < 0.1:
            rows.append((row, None, high))

    def chain(items):
        for one, other in zip(items[1:], items, strict=False):
            logic({one: 1, other: -1}, 0)

    def pairs(items):
        for _ in range(r.randint(1, 3 * len(items)) if len(items) > 1 else 0):
            one, other = r.sample(items, 2)
            needs = r.random() < 0.2
            logic({one: 1, other: -1 if needs else 1}, 0 if needs else 1)

    def counts(items):
        for _ in range(r.randint(1, len(items))):
            some = r.sample(items, r.randint(1, min(len(items), 4)))
            add(dict.fromkeys(some, 1), r.choice(["h", "l", "lh"]), r.choice([0, 0, 1]))

    def switches(items):
        if len(items) > 3:
            logic(dict.fromkeys(items[:2], 1), 1)
            for switch in items[:2]:
                logic(dict.fromkeys(items[2:], -1) | {switch: r.randint(1, 3)}, 0)

    shapes = r.sample([knapsack, knapsack, chain, pairs, counts, switches], r.randint(1, 3))
    for block in blocks:
        for shape in r.sample(shapes, r.randint(1, len(shapes))):
            shape(block)
    for _ in range(r.choice([0, 1, 1, 1, 2, 3])):
        knapsack(range(size))
    if not rows:
        knapsack(range(size))
    low, high = r.choice([(-top, 0), (-top, top // 2), (0, top)])
    cost = np.array([r.randint(low, high) for _ in range(size)])
    cost = cost if r.random() < 0.8 else -rows[-1][0] - r.randint(0, 2)
    return case_of(cost, copies, rows, enumerate_all)


def case_of(cost, copies, rows, enumerate_all=True):
    budgets = [Budget(row, at_least=low, at_most=high) for row, low, high in rows]
    matrix = np.array([row for row, _, _ in rows])
    lows = [-(2**62) if low is None else low for _, low, _ in rows]
    highs = [2**62 if high is None else high for _, _, high in rows]

    def feasible(amounts):
        sums = amounts @ matrix.T
        return ((sums >= lows) & (sums <= highs)).all(axis=-1)

    costs = []
    if enumerate_all:
        every = np.indices(np.add(copies, 1)).reshape(len(copies), -1).T
        costs = np.sort(every[feasible(every)] @ cost).tolist()
    return Case(Problem(minimize=cost, copies=copies, budgets=budgets), costs, feasible)
