"""Rows that keep a search away from the selections that a list already has.

An item that was taken as often as it can be, or not at all, counts in such a row directly. For one
that was taken in part, a further item counts the copies left out, and a switch allows that to be
above 0 only if the amount has fallen by as much.
"""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from gmckp.model.linear import Rows
from gmckp.model.model import Model
from gmckp.numbers.column import Array, integers
from gmckp.solving.seats import Seats, seats_of


class Cut(NamedTuple):
    items: list[int]
    factors: list[int]
    most: int


class NoGoods:
    def __init__(self, model: Model, differ: int) -> None:
        self.model, self.differ = model, differ
        self.cuts: list[Cut] = []
        self.further: list[int] = []  # the copies of each item that comes after the model's

    def add(self, x: Array) -> bool:
        """Returns whether the selection is now cut off."""
        items, copies, serving = x.nonzero()[0], self.model.copies, self.model.serving
        whole = items if copies is None else items[x[items] == copies[items]]
        count, in_part = (
            sum(x[whole].tolist()),
            np.setdiff1d(items, whole, assume_unique=True).tolist(),
        )
        if in_part and not (self.differ and (serving is None or serving.conditions is not None)):
            return False
        if self.differ or (serving is not None and serving.low == serving.high):
            left_out = [self._left_out(item, x.item(item)) for item in in_part]
            factors = [1] * len(whole) + [-1] * len(left_out)
            self.cuts.append(Cut(whole.tolist() + left_out, factors, count - max(self.differ, 1)))
        else:
            self.cuts.append(Cut(list(range(len(x))), np.where(x, 1, -1).tolist(), count - 1))
        return True

    def seats(self, apart: Collection[int] | None) -> Seats:
        """The model to search, with the way back to its items."""
        model = self.model
        if self.cuts:
            items, factors, most = zip(*self.cuts, strict=True)
            start, lowest = np.cumsum([0, *map(len, items)]), np.full(len(most), -np.inf)
            entries = (integers([n for some in part for n in some]) for part in (items, factors))
            columns, values = entries
            cuts = Rows(start, columns, values, lowest, integers(list(most)))
            model = model._replace(rows=(*model.rows, cuts))
        seats = seats_of(model, apart)
        if not self.further:
            return seats
        return Seats(_with_items(seats.model, self.further), None, len(model.weight))

    def _left_out(self, item: int, amount: int) -> int:
        """A new item that can be taken once for each copy by which this one falls short."""
        assert self.model.copies is not None
        counter, most = len(self.model.weight) + len(self.further), self.model.copies.item(item)
        switch = counter + 1
        self.further += [min(amount, self.differ), 1]
        self.cuts.append(Cut([counter, switch], [1, -self.further[-2]], 0))
        self.cuts.append(Cut([item, counter, switch], [1, 1, most - amount], most))
        return counter


def _with_items(model: Model, copies: list[int]) -> Model:
    """One more group, whose items cost and weigh nothing."""
    assert model.copies is not None
    size, more = len(model.weight), len(copies)
    return model._replace(
        objective=np.append(model.objective, np.zeros(more, model.objective.dtype)),
        weight=np.append(model.weight, np.zeros(more, model.weight.dtype)),
        order=None if model.order is None else np.append(model.order, size + np.arange(more)),
        start=np.append(model.start, size + more),
        low=np.append(model.low, 0),
        high=np.append(model.high, sum(copies)),
        copies=np.append(model.copies, copies),
    )
