"""A model whose items serve several groups, as one whose items serve one.

With few groups, Hall's conditions are its rows and the items stay as they are. With many, an item
has a seat in each group that it can serve, and takes at most one. The seats tie, so the groups
that give no trouble are pooled into one, which makes the model a relaxation.
"""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from gmckp.model.eligibility import Eligibility
from gmckp.model.linear import Rows
from gmckp.model.model import Model, group_rows
from gmckp.numbers.column import Array, Indices


class Seats(NamedTuple):
    """A model with no `serving`. Its rules come first among its rows."""

    model: Model
    owners: Indices | None = None  # the item of each seat; None where they are the items
    size: int | None = None  # of the items, which any further ones follow

    def of_items(self, amounts: Array) -> Array:
        if self.owners is None:
            return amounts[: self.size]
        summed = np.zeros(self.size or 0, amounts.dtype)
        np.add.at(summed, self.owners, amounts)
        return summed


def seats_of(model: Model, apart: Collection[int] | None = None) -> Seats:
    """With `apart`, all other groups are pooled."""
    if (serving := model.serving) is None:
        return Seats(model)
    if (conditions := serving.conditions) is not None:
        rows = (*model.rows, conditions) if len(conditions.low) else model.rows
        return Seats(model._replace(serving=None, rows=rows))
    everyone = range(len(serving.low))
    merged = [[group] for group in sorted(everyone if apart is None else apart)]
    if apart is not None:
        merged.append([group for group in everyone if group not in apart])
    return _seated(model, serving, merged)


def _seated(model: Model, serving: Eligibility, merged: list[list[int]]) -> Seats:
    size, kinds, able = len(model.weight), group_rows(model), serving.kinds_of_groups()
    sitting = [sorted({kind for group in groups for kind in able[group]}) for groups in merged]
    listed = np.array([kind for some in sitting for kind in some], np.int64)
    spans = np.diff(model.start)[listed]
    owners = kinds.columns[_ranges(model.start[listed], spans)]
    start = np.append(0, spans.cumsum())[np.cumsum([0, *map(len, sitting)])]
    counts = np.bincount(owners, minlength=size)
    by_item, firsts = owners.argsort(kind="stable"), counts.cumsum() - counts

    def seats(items: Indices) -> Indices:
        return by_item[_ranges(firsts[items], counts[items])]

    def over_seats(rows: Rows) -> Rows:
        times = counts[rows.columns]
        edges = np.append(0, times.cumsum())[rows.start]
        return Rows(edges, seats(rows.columns), rows.values.repeat(times), rows.low, rows.high)

    rows = list(model.rows)
    if len(shared := (counts > 1).nonzero()[0]):
        ones, needed = np.ones(len(shared), np.int64), np.isin(shared, model.include)
        rows.append(Rows(np.arange(len(shared) + 1), shared, ones, ones * needed, ones))
    seated = model._replace(
        objective=model.objective[owners],
        weight=model.weight[owners],
        order=None,
        start=start,
        low=np.array(list(map(serving.least, merged)), np.int64),
        high=np.array(list(map(serving.most, merged)), np.int64),
        include=seats(model.include[counts[model.include] == 1]),
        exclude=seats(model.exclude),
        rows=tuple(map(over_seats, rows)),
        copies=None if model.copies is None else model.copies[owners],
        serving=None,
    )
    return Seats(seated, owners, size)


def _ranges(firsts: Indices, sizes: Indices) -> Indices:
    """Each range of so many from its first, one after another."""
    ranges: Indices = np.arange(sizes.sum()) + (firsts - sizes.cumsum() + sizes).repeat(sizes)
    return ranges
