"""Sparse rows with a low and a high side, and what a selection uses of each, exactly.

As in a Problem, an array is int64, float64 or Python numbers, and a float means its shortest
decimal form. A side that is absent is an infinite float.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gmckp.numbers.column import Array, Indices, Mask, exact_array, joined, largest
from gmckp.numbers.exact import EXACT_IN_FLOAT, Exact, Number, added, exact, is_infinite
from gmckp.numbers.sums import Tick, amount_sum, untimed

BATCH = 2**17  # entries


class Rows(NamedTuple):
    """Row r is entries `start[r]:start[r + 1]`, and its sum lies from `low[r]` to `high[r]`."""

    start: Indices
    columns: Indices
    values: Array
    low: Array
    high: Array
    names: list[str] | None = None  # "" for a row that has none

    def entries(self, row: int) -> tuple[Indices, Array]:
        span = slice(self.start[row], self.start[row + 1])
        return self.columns[span], self.values[span]

    def sizes(self) -> Indices:
        """The number of entries in each row."""
        return self.start[1:] - self.start[:-1]

    def row_numbers(self) -> Indices:
        """The row of each entry."""
        return np.arange(len(self.low)).repeat(self.sizes())

    def side(self, row: int, side: int) -> Number:
        """The low (-1) or the high (+1) side of a row."""
        bound: Number = (self.high if side > 0 else self.low).item(row)
        return bound

    def only(self, kept: Mask | Indices | list[int]) -> "Rows":
        """Some of the rows, in the order given."""
        sizes = self.sizes()[kept]
        start = np.concatenate(([0], sizes.cumsum()))
        entries = np.arange(start[-1]) + (self.start[:-1][kept] - start[:-1]).repeat(sizes)
        return Rows(
            start, self.columns[entries], self.values[entries], self.low[kept], self.high[kept]
        )

    def keeping(self, entries: Mask) -> "Rows":
        """The same rows with only these entries."""
        kept = entries.nonzero()[0]
        start = kept.searchsorted(self.start)
        return self._replace(start=start, columns=self.columns[kept], values=self.values[kept])

    def renumbered(self, place: Indices) -> "Rows":
        """With each column moved to its place, and left out if that is negative."""
        columns = place[self.columns]
        return self._replace(columns=columns).keeping(columns >= 0)

    def shifted(self, changes: Array) -> "Rows":
        """With a number added to both sides of each row."""
        return self._replace(low=_plus(self.low, changes), high=_plus(self.high, changes))

    def sums(self, amounts: Array) -> Array:
        """The sum of each row: int64 where that is safe, and else Python's exact numbers."""
        taken = amounts[self.columns].nonzero()[0]
        values, amounts = self.values[taken], amounts[self.columns[taken]]
        start = taken.searchsorted(self.start)
        if values.dtype.kind == "i":
            most = 1 if amounts.dtype.kind == "b" else largest(amounts)
            if largest(values) * most * len(taken) >= 2**63:
                values = values.astype(object)
            totals = np.concatenate(([0], (values * amounts).cumsum()))[start]
            return totals[1:] - totals[:-1]
        sums = [amount_sum(values[a:b], amounts[a:b]) if a < b else 0 for a, b in pairwise(start)]
        return np.array(sums, dtype=object)

    def broken(self, amounts: Array) -> Iterator[tuple[int, int, Exact]]:
        """Each row that the amounts break, its side (-1 low, +1 high) and its sum."""
        sums = self.sums(amounts)
        for side, bounds in ((1, self.high), (-1, self.low)):
            for row in beyond(sums, bounds, side).tolist():
                yield row, side, sums.item(row)


class Entries(NamedTuple):
    """A sparse matrix in any order. Entries in the same place add up."""

    rows: Indices
    columns: Indices
    values: Array


def sparse_rows(entries: Entries, low: Array, high: Array, names: list[str] | None = None) -> Rows:
    """Rows in which the columns ascend, and no value is zero."""
    rows, columns, values = entries
    places = rows * (columns.max(initial=0) + 1) + columns
    if np.count_nonzero(places[1:] <= places[:-1]):
        order = places.argsort(kind="stable")
        rows, columns, values, places = (part[order] for part in (*entries, places))
        if len(repeats := np.flatnonzero(places[1:] == places[:-1])):
            listed = values.tolist()
            for at in repeats.tolist():
                listed[at], listed[at + 1] = 0, added(listed[at], listed[at + 1])
            values = exact_array(listed)
    start = rows.searchsorted(np.arange(len(low) + 1))
    return Rows(start, columns.astype(np.int64), values, low, high, names).keeping(values != 0)


def stack(blocks: Sequence[Rows]) -> Rows:
    """The rows of each block after those of the one before, without their names."""
    if all(len(rows.start) == 2 for rows in blocks):
        start = np.cumsum([0, *(len(rows.columns) for rows in blocks)])
    else:
        start = np.concatenate([[0], *(rows.sizes() for rows in blocks)]).cumsum()
    return Rows(start, *(joined([rows[part] for rows in blocks]) for part in (1, 2, 3, 4)))  # type: ignore[arg-type, misc]


def stack_without_zeros(blocks: Sequence[Rows], tick: Tick = untimed) -> Rows:
    """The same. It goes by batches, since many full rows that are mostly 0 can be very large."""
    batches: list[Rows] = []
    first = entries = 0
    for end, rows in enumerate(blocks, 1):
        entries += len(rows.columns)
        if entries >= BATCH or end == len(blocks):
            if batches:
                tick()
            batch = stack(blocks[first:end])
            batches.append(batch.keeping(batch.values != 0))
            first, entries = end, 0
    return batches[0] if len(batches) == 1 else stack(batches)


def whole_row(values: Array, low: Number | None, high: Number | None) -> Rows:
    """One row with an entry for every column."""
    start = np.array([0, len(values)], np.int64)
    return Rows(start, np.arange(len(values)), values, *same_sides(low, high, 1))


def counting_rows(start: Indices, columns: Indices, low: int | None, high: int | None) -> Rows:
    """Rows whose entries are all 1, and whose sides are all the same."""
    ones = np.ones(len(columns), np.int64)
    return Rows(start, columns, ones, *same_sides(low, high, len(start) - 1))


def same_sides(low: Number | None, high: Number | None, rows: int) -> tuple[Array, Array]:
    return _repeated(low, -math.inf, rows), _repeated(high, math.inf, rows)


NO_ROWS = Rows(np.zeros(1, np.int64), *np.zeros((4, 0), np.int64))


def beyond(sums: Array, bounds: Array, side: int) -> Indices:
    """The rows whose exact sum is above (+1) or below (-1) their bound."""
    if bounds.dtype.kind != "i" and not (_is_small_and_whole(sums) and _is_small_and_whole(bounds)):
        listed = [one if is_infinite(one) else exact(one) for one in bounds.tolist()]
        sums, bounds = sums.astype(object), np.array(listed, dtype=object)
    return np.flatnonzero(sums > bounds if side > 0 else sums < bounds)


def _is_small_and_whole(values: Array) -> bool:
    """Whether floats hold these exactly, with room to add two of them. Infinities count."""
    if values.dtype.kind == "f":
        values = values[np.isfinite(values)]
        if np.count_nonzero(values != np.rint(values)):
            return False
    return values.dtype.kind != "O" and largest(values) <= EXACT_IN_FLOAT // 2


def _plus(sides: Array, changes: Array) -> Array:
    if _is_small_and_whole(sides) and _is_small_and_whole(changes):
        moved: Array = sides + changes
        return moved
    return exact_array(list(map(added, sides.tolist(), changes.tolist())))


def _repeated(bound: Number | None, absent: float, rows: int) -> Array:
    value = absent if bound is None else bound
    plain = type(value) is float or (type(value) is int and abs(value) <= EXACT_IN_FLOAT)
    one = np.array([value]) if plain else exact_array([value])
    return one if rows == 1 else one.repeat(rows)
