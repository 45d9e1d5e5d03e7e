"""Every selection of each problem that version 0.2.0 saved, found by enumeration."""

import itertools
from fractions import Fraction
from functools import cache

from tests.oracle import Oracle
from tests.release.problems_0_2 import (
    COVER,
    FLAT_MATRIX,
    FLAT_TABLE,
    LISTED,
    POSITIONS,
    PROJECTS,
)

FLAT = LISTED | {"matrix": FLAT_MATRIX, "wide": FLAT_MATRIX, "table": FLAT_TABLE}
MOST_COVER = 9  # copies of one variable, which then meet both rows alone


@cache
def answers(name):
    """Each feasible selection's objective, best first. A selection is each item's amount."""
    if name == "shifted":
        pairs = itertools.product(range(-3, 6), repeat=2)
        values = [(x, y, Fraction(x + y, 2)) for x, y in pairs if 4 * x - y <= 19]
        return _cheapest_first(values, [-4, 3, -1])
    if name == "cover":
        ((rows, lows, _),) = COVER["constraints"]
        values = itertools.product(range(MOST_COVER + 1), repeat=3)
        met = (x for x in values if all(_dot(r, x) >= n for r, n in zip(rows, lows, strict=True)))
        return _cheapest_first(met, COVER["c"])
    keeps = {"positions": _fills_positions, "namesakes": _keeps_namesakes}.get(name)
    oracle = Oracle(PROJECTS if keeps else FLAT[name])
    return {
        amounts_of(items, len(oracle.objectives)): objective
        for items, objective in oracle.ranking().items()
        if keeps is None or keeps(items)
    }


def optimum(name):
    return next(iter(answers(name).values()), None)


def amounts_of(items, size):
    return tuple(map(items.count, range(size)))


def taken(result):
    """The selection of a Result or a Point, as `answers` has it."""
    return tuple(result.copies.ravel().tolist())


def _dot(row, values):
    return sum(entry * value for entry, value in zip(row, values, strict=True))


def _cheapest_first(selections, costs):
    return dict(sorted(((x, _dot(costs, x)) for x in selections), key=lambda pair: pair[1]))


def _fills_positions(items):
    ways = itertools.product(*(POSITIONS["group"][item].split("/") for item in items))
    return any(sorted(way) == sorted(POSITIONS["choose"]) for way in ways)


def _keeps_namesakes(items):
    has_lease, has_power = bool({2, 4} & set(items)), bool({1, 3} & set(items))
    return has_lease and (has_power or 0 not in items)
