"""`requires` and `conflicts`: rules between single items, checked and turned into rows."""

from collections.abc import Iterator
from itertools import chain
from typing import Any, TypeAlias

import numpy as np

from gmckp.errors import InputError
from gmckp.model.bounded import same_sides
from gmckp.model.labels import Roster
from gmckp.model.linear import Rows
from gmckp.numbers.column import Array

Tuples: TypeAlias = tuple[tuple[int, ...], ...]


def checked_requires(given: Any, roster: Roster, copies: Array | None) -> Tuples:
    pairs = tuple(_entries(given, "requires", roster, copies))
    for index, pair in enumerate(pairs):
        if len(pair) != 2:
            raise InputError(
                f"requires[{index}] must be a pair: an item, and the one that it needs"
            )
    return pairs


def checked_conflicts(given: Any, roster: Roster, copies: Array | None) -> Tuples:
    conflicts = tuple(_entries(given, "conflicts", roster, copies))
    for index, rivals in enumerate(conflicts):
        if len(rivals) < 2:
            raise InputError(f"conflicts[{index}] must list at least two items")
    return conflicts


def requires_rows(pairs: Tuples) -> Rows:
    """The first item less the second is at most 0."""
    rows = conflict_rows(pairs)
    rows.values[1::2] = -1
    return rows._replace(high=np.zeros(len(pairs), np.int64))


def conflict_rows(conflicts: Tuples) -> Rows:
    start = np.cumsum([0, *map(len, conflicts)], dtype=np.int64)
    columns = np.fromiter(chain.from_iterable(conflicts), np.int64, start[-1])
    values = np.ones(len(columns), np.int64)
    return Rows(start, columns, values, *same_sides(None, 1, len(conflicts)))


def _entries(
    given: Any, keyword: str, roster: Roster, copies: Array | None
) -> Iterator[tuple[int, ...]]:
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
        items = tuple(roster.find(one, place) for one in entry)
        if len(set(items)) < len(items):
            twice = next(item for at, item in enumerate(items) if item in items[:at])
            raise InputError(f"{place} has {roster.called(twice)} twice")
        for item in items:
            if copies is not None and copies[item] > 1:
                raise InputError(
                    f"{place}: {roster.called(item)} has several copies, "
                    f"and {keyword} is for items that have one"
                )
        yield items
