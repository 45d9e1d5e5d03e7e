"""The float figures that a proof under rules rests on, against exact arithmetic."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest

from gmckp.cluster.rules import tasks
from gmckp.cluster.rules.choice import cheapest
from gmckp.cluster.rules.partition import Entries, Sheet, keys_at
from gmckp.presolve.scaling import Counts


@pytest.mark.parametrize("families", [1, 2, 9])
@pytest.mark.parametrize("scale", [1e-320, 1e-8, 1, 1e50])
def test_no_key_is_above_its_true_value_even_where_the_terms_cancel(families, scale):
    r, size = np.random.default_rng(families), 200
    prices, values = scale * r.uniform(-1, 1, families), r.uniform(-1, 1, (families, size))
    cost = prices @ values
    entries = [Entries(np.full(size, row), own, own) for row, own in enumerate(values)]
    keys = keys_at(Sheet(0, None, cost, cost, None, 1.0, entries), prices)
    for key, own, column in zip(keys.tolist(), cost.tolist(), values.T.tolist(), strict=True):
        charges = (Fraction(p) * Fraction(str(v)) for p, v in zip(prices, column, strict=True))
        true = Fraction(str(own)) - sum(charges)
        assert true - 1e-13 * scale - 1e-90 <= key <= true


@pytest.mark.parametrize("seed", range(10))
def test_the_cheapest_choice_and_its_losses_against_enumeration(seed):
    r = np.random.default_rng(seed)
    sizes = r.integers(1, 7, 30)
    low, high = np.sort(r.integers(0, sizes + 1, (2, 30)), axis=0)
    start, keys = np.append(0, sizes.cumsum()), r.integers(-4, 5, sizes.sum()).astype(float)
    choice, total = cheapest(keys, Counts(start, low, high)), 0
    for first, size, least, most in zip(start, sizes, low, high, strict=False):
        items = range(first, first + size)
        subsets = (s for n in range(least, most + 1) for s in itertools.combinations(items, n))
        sums = {subset: keys[list(subset)].sum() for subset in subsets}
        best = sums[tuple(item for item in items if choice.chosen[item])]
        assert best == min(sums.values())
        for item in items:
            others = [sums[s] for s in sums if (item in s) != choice.chosen[item]]
            assert choice.loss[item] == min(others, default=math.inf) - best
        total += best
    assert total - 1e-9 < choice.least() <= total


@pytest.mark.parametrize("seed", range(10))
def test_the_bound_at_other_prices_holds_for_every_change_of_a_held_item(seed):
    r = np.random.default_rng(seed)
    cost, values = r.uniform(-1, 1, (2, 9))
    counts = Counts(np.arange(0, 10, 3), np.ones(3, int), np.ones(3, int))
    entries = [Entries(np.zeros(9, int), values, values)]
    sheet = Sheet(0, counts, cost, cost, np.zeros(9), 1.0, entries)
    priced, core = tasks.price(sheet, np.array([0.0])), np.sort(r.permutation(9)[:4])
    least, loss = tasks.bound(sheet, priced, core, np.array([1.0]))
    base = set(priced.choice.chosen.nonzero()[0])
    outside = [
        (cost - values)[list(selection)].sum()
        for selection in itertools.product(*np.arange(9).reshape(3, 3))
        if base.symmetric_difference(selection) - set(core)
    ]
    assert least + loss == pytest.approx(min(outside))
    assert least + loss <= min(outside)
