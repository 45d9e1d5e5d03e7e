"""Clusters of items that weigh nearly the same, and a bound for each count taken from one.

The relaxation fills the demand with a fraction of a heavy item, so its bound can be far from any
selection. Once it is known how many items each cluster gives, little is left to round.

At any price, a selection costs at least the price times the demand, plus its items' priced costs;
and so many items of one cluster have at least the sum of that many least priced costs. Those sums
are kept here for a range of prices, since different counts are best refuted at different ones.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gmckp.numbers.column import Array, Indices
from gmckp.presolve.form import Form

MOST_CLUSTERS = 48
APART = 32  # a gap between clusters is this many times the usual gap between neighbours
NARROW = 4  # a cluster's weights are this many times their spread
# Of the root price. The first few refute the most: too costly, too light, and far from the root.
MULTIPLES = np.array([0, 2**30, 1, 0.25, 0.5, 0.7, 0.85, 1.2, 1.4, 2, 4])


class Clusters(NamedTuple):
    form: Form  # each cluster is a group, heaviest first, and the other items are the last group
    order: Indices  # the original index of each of its items
    weights: Array  # one for each cluster
    spread: float  # the widest cluster's
    sums: list[Array]  # for each cluster, a row for each count and a column for each price
    rest: Array  # the part of each bound that no count changes, less all that floats can be off

    def with_counts(self, counts: tuple[int, ...]) -> Form:
        low, high = np.array([*counts, 0]), np.array([*counts, self.form.high[-1]])
        return replace(self.form, low=low, high=high)


def clusters_of(form: Form, price: float) -> Clusters | None:
    """Find the clusters, if the items are under no count and the heaviest lie in a few of them."""
    if not form.free_groups().all() or len(form.cost) < 2:
        return None
    order = form.weight.argsort()
    runs = _heavy_runs(form.weight[order])
    if not 0 < len(runs) <= MOST_CLUSTERS:
        return None
    members = [order[first:end] for first, end in runs]
    members.append(np.setdiff1d(order, np.concatenate(members), assume_unique=True))
    sizes, order = np.array([len(items) for items in members]), np.concatenate(members)
    cost, weight, start = form.cost[order], form.weight[order], np.r_[0, sizes.cumsum()]
    grouped = replace(form, cost=cost, weight=weight, start=start, low=0 * sizes, high=sizes)

    prices = price * MULTIPLES
    *priced, others = np.split(cost[:, None] - weight[:, None] * prices, start[1:-1])
    zeros = np.zeros((1, len(prices)))
    sums = [np.concatenate((zeros, np.sort(some, axis=0).cumsum(axis=0))) for some in priced]
    rest = prices * form.demand + others.clip(max=0).sum(axis=0) - _error(grouped, prices)
    lightest, heaviest = weight[start[:-2]], weight[start[1:-1] - 1]
    spread = max(1.0, float((heaviest - lightest).max()))
    return Clusters(grouped, order, lightest.astype(float), spread, sums, rest)


def _heavy_runs(weights: Array) -> list[tuple[int, int]]:
    """Runs of the sorted weights, from the greatest magnitude down to the first that is wide."""
    gaps = np.diff(weights)
    usual = max(1, int(np.sort(gaps)[3 * len(gaps) // 4]))
    ends = np.r_[0, np.flatnonzero(gaps > APART * usual) + 1, len(weights)]
    low, high = weights[ends[:-1]], weights[ends[1:] - 1]
    runs = []
    for run in (-np.maximum(high, -low)).argsort():
        if NARROW * int(high[run] - low[run]) >= min(abs(low[run]), abs(high[run])):
            break
        runs.append((ends[run], ends[run + 1]))
    return runs


def _error(form: Form, prices: Array) -> Array:
    """Bound the rounding error of any dual bound, at each price.

    A bound is a sum with one term an item, in some order, and a few more for each group. Making a
    term, or adding one, errs by at most 2**-53 of the sum of all magnitudes, four times over.
    """
    cost, weight = np.abs(form.cost).sum(dtype=float), np.abs(form.weight).sum(dtype=float)
    roundings = len(form.cost) + 4 * len(form.low) + 8
    error: Array = roundings * 2.0**-52 * (cost + prices * (weight + abs(form.demand)))
    return error
