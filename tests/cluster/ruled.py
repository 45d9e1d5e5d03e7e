"""Seeded tables that mix the rules, and an exact check that shares no code with the solver."""

from collections import defaultdict
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd

KINDS = {
    "whole": lambda values: values,
    "tied": lambda values: values // 200,
    "multiples": lambda values: 50 * values,
    "cents": lambda values: values / 100,
    "decimals": lambda values: np.array([Decimal(int(v)) / 1000 for v in values], object),
    "long": lambda values: np.sqrt(np.abs(values) + 0.5) * np.sign(values) * 1000,
}


def exact(value):
    return Fraction(str(value))


def offers(customers):
    """At most one of four offers each, under a budget and caps that all bind."""
    gain, outlay, hours = np.random.default_rng(customers).integers(1, 1000, (3, 4 * customers))
    columns = {"customer": np.arange(customers).repeat(4), "offer": list("abcd") * customers}
    table = pd.DataFrame(columns | {"gain": gain, "outlay": outlay, "hours": hours // 20})
    keywords = {"maximize": "gain", "weight": "outlay", "group": "customer", "choose": (0, 1)}
    return table, keywords | {"capacity": 100 * customers, "limits": {"offer": customers // 10}}


def mixed(seed, groups):
    """A table and its keywords. The bounds lie around a random selection, and mostly admit it."""
    r = np.random.default_rng(seed)
    sizes = r.integers(2, 5, groups)
    group, size = np.arange(groups).repeat(sizes), sizes.sum()
    table = pd.DataFrame({"customer": group})
    for title in ("gain", "outlay", "hours"):
        least = -300 if r.random() < 0.2 else 1
        table[title] = KINDS[r.choice(list(KINDS))](r.integers(least, 1000, size))
    table["offer"] = r.choice(
        ["a", "b", "c", "rare", "", None], size, p=[0.3, 0.3, 0.28] + [0.04] * 3
    )
    table["region"] = np.sort(r.integers(0, 3, groups)).repeat(sizes)
    keywords = {
        r.choice(["minimize", "maximize"]).item(): "gain",
        "constant": int(r.choice([0, 7])),
    }
    choose = [1, (0, 1), (1, 2), 2, None][r.integers(5)]
    if choose is None:
        x = r.random(size) < 0.4
    else:
        keywords |= {"group": "customer", "choose": choose}
        counts = r.integers(np.min(choose), np.max(choose) + 1, groups).repeat(sizes)
        x = pd.Series(r.random(size)).groupby(group).rank().to_numpy() <= counts
    taken = table[x]

    def around(used, count=False):
        used = float(used)
        slack = abs(used) * r.choice([0.02, 0.1, 0.1, 0.3]) + 1
        used *= r.choice([1] * 12 + [0.2, 3])
        low, high = (
            max(0, round(end)) if count else round(end, 2) for end in (used - slack, used + slack)
        )
        return [high, high, (low, None), (low, high)][r.integers(4)]

    if r.random() < 0.7:
        sides = around(taken.outlay.sum())
        low, high = sides if isinstance(sides, tuple) else (None, sides)
        keywords |= {"weight": "outlay", "demand": low, "capacity": high}
    limits, budgets = {}, {}
    if r.random() < 0.3:
        keywords["total"] = (max(0, len(taken) - r.integers(3)), len(taken) + r.integers(2))
    if r.random() < 0.3:
        limits["offer"] = len(taken) // 3 + 1
    elif r.random() < 0.5:
        present = sorted(set(table.offer.dropna()) - {""})
        limits["offer"] = {one: around((taken.offer == one).sum(), True) for one in present[1:]}
    if r.random() < 0.4:
        budgets["hours"] = around(taken.hours.sum())
    if r.random() < 0.3:
        by_region = {one: taken.outlay[taken.region == one].sum() for one in set(table.region)}
        budgets["outlay", "region"] = {one: around(used) for one, used in by_region.items()}
    elif r.random() < 0.3:
        budgets["hours", "offer"] = abs(float(taken.hours.sum())) // 3
    if r.random() < 0.15:
        table = table.sample(frac=1, random_state=seed, ignore_index=True)
    return table, keywords | {"limits": limits, "budgets": budgets}


def sums_by(table, rows, column, by):
    """For each label of the table, the sum over the rows (dictionaries)."""
    sums = defaultdict(Fraction)
    for row in rows:
        sums[by and row[by]] += exact(row[column]) if column else 1
    labels = [None] if by is None else set(table[by].dropna()) - {""}
    return {label: sums[label] for label in labels}


def bounded_sums(keywords):
    """Each rule as its column, the column of its labels, and its bounds."""
    if "group" in keywords:
        yield None, keywords["group"], tuple(np.broadcast_to(keywords["choose"], 2))
    if "weight" in keywords:
        yield keywords["weight"], None, (keywords.get("demand"), keywords.get("capacity"))
    if "total" in keywords:
        yield None, None, keywords["total"]
    yield from ((None, by, bounds) for by, bounds in keywords.get("limits", {}).items())
    for key, bounds in keywords.get("budgets", {}).items():
        yield *(key if isinstance(key, tuple) else (key, None)), bounds


def fits(table, keywords, rows):
    for column, by, bounds in bounded_sums(keywords):
        for label, used in sums_by(table, rows, column, by).items():
            own = bounds.get(label, (None, None)) if isinstance(bounds, dict) else bounds
            low, high = own if isinstance(own, tuple) else (None, own)
            if (low is not None and used < exact(low)) or (high is not None and used > exact(high)):
                return False
    return True
