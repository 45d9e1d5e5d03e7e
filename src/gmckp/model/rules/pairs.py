"""`requires` and `conflicts`: rules between single items."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, combinations, pairwise, product
from typing import Any, TypeAlias

import numpy as np

from gmckp import kernels
from gmckp.errors import InputError
from gmckp.model.item_names import ItemNames
from gmckp.model.naming import Naming
from gmckp.model.outline import Outline
from gmckp.model.rules.rule import Rule
from gmckp.numbers.column import Array, Indices
from gmckp.numbers.sparse import Rows, counting_rows

if kernels.COMPILED:
    from gmckp.numbers.short import from_plain_pairs

Tuples: TypeAlias = tuple[tuple[int, ...], ...]

FEW_WAYS = 64  # to take one item of each name; with more, a conflict is stated by pairs
MOST_PAIRS = 1_000_000


class Requires(Rule):
    """Each row is an item less those of which it needs one: several, if they share a name."""

    keyword = "requires"

    def __init__(self, given: Any, names: ItemNames, copies: Array | None) -> None:
        rows = _plain_pairs(given, names.size, copies, 0)
        self.rows = rows or listed_rows(list(_requirements(given, names, copies)), None, 0)
        self.rows.values[:] = -1
        self.rows.values[self.rows.start[:-1]] = 1

    def values(self, naming: Naming) -> list[Any]:
        names = naming.names
        return [
            (item, str(names[needed]) if others and names is not None else needed)
            for item, needed, *others in _tuples(self.rows)
        ]

    def describe(self, row: int, side: int, naming: Naming) -> str:
        item, needed = self.rows.entries(row)[0][:2].tolist()
        return f"{naming.item(item)} needs {naming.item(needed)}"

    def contradictions(self, outline: Outline) -> Iterator[str]:
        needs = defaultdict[int, list[int]](list)
        for item, needed, *others in _tuples(self.rows):
            needs[item] += [] if others else [needed]
        forced = np.flatnonzero(outline.fewest).tolist()
        cause = outline.brought_by = dict(zip(forced, forced, strict=True))
        for item in forced:
            for needed in needs[item]:
                if needed not in cause:
                    cause[needed] = cause[item]
                    forced.append(needed)
        for item in sorted(forced):
            if outline.copies[item] and not outline.allowed[item]:
                yield f"{outline.why_taken(item)}, which is excluded"


class Conflicts(Rule):
    """At most one item of each row. A name that several share conflicts through each of them."""

    keyword = "conflicts"

    def __init__(self, given: Any, names: ItemNames, copies: Array | None) -> None:
        rows = _plain_pairs(given, names.size, copies, 1)
        self.rows = rows or listed_rows(list(_rivals(given, names, copies)), None, 1)

    def values(self, naming: Naming) -> list[Any]:
        return _tuples(self.rows)

    def describe(self, row: int, side: int, naming: Naming) -> str:
        return f"at most one of {naming.some(self.rows.entries(row)[0].tolist())}"

    def contradictions(self, outline: Outline) -> Iterator[str]:
        taken = outline.fewest.copy()
        taken[list(outline.brought_by)] = 1
        for row, _, _ in self.rows.broken(taken):
            items = self.rows.entries(row)[0]
            both = items[taken[items] > 0][:2].tolist()
            (first, second), (one, other) = (
                map(outline.naming.item, both),
                map(outline.why_taken, both),
            )
            yield f"{first} conflicts with {second}, but {one}, and {other}"


def listed_rows(tuples: Sequence[Sequence[int]], low: int | None, high: int | None) -> Rows:
    """A row that counts the items of each tuple."""
    start = np.cumsum([0, *map(len, tuples)], dtype=np.int64)
    columns = np.fromiter(chain.from_iterable(tuples), np.int64, start[-1])
    return counting_rows(start, columns, low, high)


def _tuples(rows: Rows) -> list[tuple[int, ...]]:
    columns = rows.columns.tolist()
    return [tuple(columns[first:end]) for first, end in pairwise(rows.start.tolist())]


def _plain_pairs(given: Any, size: int, copies: Array | None, high: int) -> Rows | None:
    """The rows, found without a loop, if these are sound pairs of indices; or else None."""
    columns: Indices
    if isinstance(given, np.ndarray) and given.dtype.kind == "i" and given.shape[1:] == (2,):
        columns = given.astype(np.int64, order="C").ravel()
    elif type(given) is list and kernels.COMPILED:
        if (columns := from_plain_pairs(given)) is None:
            return None
    else:
        return None
    outside = columns.view(np.uint64) >= size
    if np.count_nonzero(outside) or np.count_nonzero(columns[::2] == columns[1::2]):
        return None
    if copies is not None and (copies[columns] > 1).any():
        return None
    return counting_rows(np.arange(0, len(columns) + 1, 2), columns, None, high)


def _requirements(given: Any, names: ItemNames, copies: Array | None) -> Iterator[tuple[int, ...]]:
    for index, pair in enumerate(_entries(given, "requires", names, copies)):
        if len(pair) != 2:
            raise InputError(
                f"requires[{index}] must be a pair: an item, and the one that it needs"
            )
        if len(pair[0]) * len(pair[1]) > MOST_PAIRS:
            raise _too_many(f"requires[{index}]")
        yield from ((item, *pair[1]) for item in pair[0])


def _rivals(given: Any, names: ItemNames, copies: Array | None) -> Iterator[tuple[int, ...]]:
    for index, rivals in enumerate(_entries(given, "conflicts", names, copies)):
        if len(rivals) < 2:
            raise InputError(f"conflicts[{index}] must list at least two items")
        if math.prod(map(len, rivals)) <= FEW_WAYS:
            yield from product(*rivals)
            continue
        if sum(len(one) * len(other) for one, other in combinations(rivals, 2)) > MOST_PAIRS:
            raise _too_many(f"conflicts[{index}]")
        yield from (pair for both in combinations(rivals, 2) for pair in product(*both))


def _too_many(place: str) -> InputError:
    return InputError(
        f"{place}: so many items share these names that they would make over {MOST_PAIRS:,} "
        "pairs; solve each case apart, with include and exclude"
    )


def _entries(given: Any, keyword: str, names: ItemNames, copies: Array | None) -> Iterator[Tuples]:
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
        members = tuple(names.find(one, place) for one in entry)
        items = list(chain.from_iterable(members))
        if len(set(items)) < len(items):
            twice = next(item for at, item in enumerate(items) if item in items[:at])
            raise InputError(f"{place} has {names.called(twice)} twice")
        for item in items:
            if copies is not None and copies[item] > 1:
                raise InputError(
                    f"{place}: {names.called(item)} has several copies, "
                    f"and {keyword} is for items that have one"
                )
        yield members
