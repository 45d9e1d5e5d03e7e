"""`requires` and `conflicts`: rules between single items, checked and turned into rows."""

import math
from collections.abc import Iterator
from itertools import chain, combinations, product
from typing import Any, TypeAlias

import numpy as np

from gmckp.errors import InputError
from gmckp.model.bounded import same_sides
from gmckp.model.item_names import ItemNames
from gmckp.model.linear import Rows
from gmckp.numbers.column import Array

Tuples: TypeAlias = tuple[tuple[int, ...], ...]

FEW_WAYS = 64  # to take one item of each name; with more, a conflict is stated by pairs
MOST_PAIRS = 1_000_000


def checked_requires(given: Any, item_names: ItemNames, copies: Array | None) -> Tuples:
    """Each is an item, and then the items of which it needs one: several, if they share a name."""
    found = []
    for index, pair in enumerate(_entries(given, "requires", item_names, copies)):
        if len(pair) != 2:
            raise InputError(
                f"requires[{index}] must be a pair: an item, and the one that it needs"
            )
        if len(pair[0]) * len(pair[1]) > MOST_PAIRS:
            raise _too_many(f"requires[{index}]")
        found += [(item, *pair[1]) for item in pair[0]]
    return tuple(found)


def checked_conflicts(given: Any, item_names: ItemNames, copies: Array | None) -> Tuples:
    """A name that several items share conflicts through each of them."""
    found: list[tuple[int, ...]] = []
    for index, rivals in enumerate(_entries(given, "conflicts", item_names, copies)):
        if len(rivals) < 2:
            raise InputError(f"conflicts[{index}] must list at least two items")
        if math.prod(map(len, rivals)) <= FEW_WAYS:
            found += product(*rivals)
            continue
        if sum(len(one) * len(other) for one, other in combinations(rivals, 2)) > MOST_PAIRS:
            raise _too_many(f"conflicts[{index}]")
        found += [pair for both in combinations(rivals, 2) for pair in product(*both)]
    return tuple(found)


def _too_many(place: str) -> InputError:
    return InputError(
        f"{place}: so many items share these names that they would make over {MOST_PAIRS:,} "
        "pairs; solve each case apart, with include and exclude"
    )


def requires_rows(requires: Tuples) -> Rows:
    """The first item less the others is at most 0."""
    rows = conflict_rows(requires)
    rows.values[:] = -1
    rows.values[rows.start[:-1]] = 1
    return rows._replace(high=np.zeros(len(requires), np.int64))


def someone_rows(namesakes: Tuples) -> Rows:
    """At least one of each."""
    low, high = same_sides(1, None, len(namesakes))
    return conflict_rows(namesakes)._replace(low=low, high=high)


def conflict_rows(conflicts: Tuples) -> Rows:
    start = np.cumsum([0, *map(len, conflicts)], dtype=np.int64)
    columns = np.fromiter(chain.from_iterable(conflicts), np.int64, start[-1])
    values = np.ones(len(columns), np.int64)
    return Rows(start, columns, values, *same_sides(None, 1, len(conflicts)))


def _entries(
    given: Any, keyword: str, item_names: ItemNames, copies: Array | None
) -> Iterator[Tuples]:
    # A set has no order, which a conflict does not need.
    unusable = (str, bytes, dict) + ((set, frozenset) if keyword == "requires" else ())
    if isinstance(given, str | bytes | dict) or not np.iterable(given):
        raise InputError(f"{keyword} must be a list of tuples of items, not {given!r:.60}")
    for index, entry in enumerate(given):
        place = f"{keyword}[{index}]"
        if isinstance(entry, unusable) or not np.iterable(entry):
            raise InputError(
                f'{place} must be a tuple of items, not {entry!r:.60}; write [("A", "B")]'
            )
        members = tuple(item_names.find(one, place) for one in entry)
        items = list(chain.from_iterable(members))
        if len(set(items)) < len(items):
            twice = next(item for at, item in enumerate(items) if item in items[:at])
            raise InputError(f"{place} has {item_names.called(twice)} twice")
        for item in items:
            if copies is not None and copies[item] > 1:
                raise InputError(
                    f"{place}: {item_names.called(item)} has several copies, "
                    f"and {keyword} is for items that have one"
                )
        yield members
