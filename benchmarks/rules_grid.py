"""The rules grid: 45 cases in six families, defined in docs/benchmarks.md. All maximise.

Where the definition leaves a choice:

- A case's first weight is its `weight`, and the others are `budgets`.
- In the correlated `budgets` cases the weights are independent, and only the value follows them:
  it is the mean of the item's weights, rounded down, plus U(199). So it is in `stock`.
- A bound that is not whole, such as n/12 or n/40, is rounded down, but for the caps of `suppliers`.
- Labels are drawn uniformly: a region once a customer, any other once an item.
"""

import zlib
from functools import partial
from itertools import product

import numpy as np

from gmckp import Budget, Limit

OFFER_DEPTHS = np.linspace(0.05, 0.30, 5)


def uniform(r, most, shape):
    return r.integers(1, most + 1, shape)


def correlated(r, weights):
    return weights.sum(axis=0) // len(weights) + uniform(r, 199, weights.shape[1])


def under(weights, capacities):
    """The keywords for some weighted rows, each with its ceiling."""
    first, *others = zip(weights, map(int, capacities), strict=True)
    keywords = {"weight": first[0], "capacity": first[1]}
    return keywords | ({"budgets": [Budget(w, at_most=c) for w, c in others]} if others else {})


def offers(r, customers, rule):
    each = len(OFFER_DEPTHS)
    size = r.lognormal(3, 0.8, (customers, 1))
    lift = r.beta(2, 8, (customers, 1)) * OFFER_DEPTHS ** r.uniform(0.3, 1, (customers, 1))
    lift *= r.lognormal(0, 0.15, (customers, each))
    value = np.rint(1000 * size * lift).astype(np.int64)
    weight = np.rint(100 * size * OFFER_DEPTHS * (1 + lift) + 1).astype(np.int64)
    capacity = int(weight[:, each // 2].sum()) * 2 // 5
    keywords = {"maximize": value.ravel(), "weight": weight.ravel(), "capacity": capacity}
    keywords |= {"group": np.arange(customers).repeat(each), "choose": (0, 1)}
    if rule == "caps":
        offer = np.tile(np.arange(each), customers)
        return keywords | {"limits": [Limit(offer, at_most=customers // 12)]}
    if rule == "total":
        return keywords | {"total": (0, customers // 4)}
    region = r.integers(0, 4, customers).repeat(each)
    return keywords | {"budgets": [Budget(weight.ravel(), by=region, at_most=capacity * 26 // 100)]}


def suppliers(r, groups, labels, families):
    value, weight = uniform(r, 999, (2, 8 * groups))
    limits = [
        Limit(r.integers(0, labels, 8 * groups), at_most=-(-tenths * groups // (10 * labels)))
        for tenths in (11, 12)[:families]
    ]
    keywords = {"maximize": value, "weight": weight, "capacity": 300 * groups, "limits": limits}
    return keywords | {"group": np.arange(groups).repeat(8), "choose": 1}


def budgets(r, rows, kind, groups, size, choose):
    weights = uniform(r, 999, (rows, groups * size))
    value = correlated(r, weights) if kind == "correlated" else uniform(r, 999, groups * size)
    keywords = {"maximize": value, "group": np.arange(groups).repeat(size), "choose": choose}
    return keywords | under(weights, [400 * groups * choose] * rows)


def projects(r, size):
    outlays = uniform(r, 999, (3, size))
    value = np.rint(outlays.sum(axis=0) * r.uniform(0.5, 2, size)).astype(np.int64)
    limits = [Limit(r.integers(0, 10, size), at_least=size // 40)]
    requires, conflicts = r.permutation(size)[: 4 * (size // 10)].reshape(2, -1, 2)
    keywords = {"maximize": value, "limits": limits, "requires": requires, "conflicts": conflicts}
    return keywords | under(outlays, [150 * size] * 3)


def exact(r, groups):
    value, weight = uniform(r, 999, (2, 10 * groups))
    keywords = {"maximize": value, "group": np.arange(groups).repeat(10), "choose": 1}
    return keywords | {"weight": weight, "demand": 300 * groups, "capacity": 300 * groups}


def stock(r, size, rows):
    weights = uniform(r, 999, (rows, size))
    value, copies = correlated(r, weights), uniform(r, 50, size)
    return {"maximize": value, "copies": copies} | under(weights, weights @ copies // 3)


def dense(r, size, rows):
    """Not of the grid: as `stock`, with one copy of each item."""
    weights = uniform(r, 999, (rows, size))
    return {"maximize": correlated(r, weights)} | under(weights, weights.sum(axis=1) // 3)


def recipes():
    """Each case's name, and the function that makes its keywords from a random generator."""
    for n, rule in product((100, 1000, 10_000), ("caps", "total", "regions")):
        yield f"offers {n} {rule}", partial(offers, customers=n, rule=rule)
    for (n, labels), k in product(((50, 10), (200, 20), (200, 50), (1000, 100)), (1, 2)):
        yield f"suppliers {n} {k}x{labels}", partial(suppliers, groups=n, labels=labels, families=k)
    shapes = (20, 10, 1), (100, 10, 1), (10, 20, 6)
    for m, kind, (n, size, choose) in product((2, 3, 5), ("uncorrelated", "correlated"), shapes):
        make = partial(budgets, rows=m, kind=kind, groups=n, size=size, choose=choose)
        yield f"budgets {m} {kind} {n}x{size},{choose}", make
    for n in (50, 200, 1000):
        yield f"projects {n}", partial(projects, size=n)
    for n in (20, 100, 1000):
        yield f"exact {n}", partial(exact, groups=n)
    for n, m in product((50, 1000), (1, 2)):
        yield f"stock {n}x{m}", partial(stock, size=n, rows=m)


def cases(seed):
    """Each case's name, and its keywords for Problem. Every case has a stream of its own."""
    for name, make in recipes():
        yield name, make(np.random.default_rng([seed, zlib.crc32(name.encode())]))
