"""No-goods: rows that keep a search away from the selections that a list already has.

An item that was taken as often as it can be, or not at all, counts in such a row directly. For one
that was taken in part, an auxiliary column counts the copies left out, and a switch allows that to
be above 0 only if the amount has fallen by as much.
"""

import numpy as np

from gmckp.model.model import Model
from gmckp.numbers.column import Array, integers
from gmckp.numbers.sparse import Rows


class NoGoods:
    def __init__(self, model: Model, differ: int) -> None:
        """With a `differ` of 0, a row rules out only the selection itself."""
        self.model, self.differ = model, differ
        self.rows: list[tuple[list[int], list[int], int]] = []  # columns, entries and a high side
        self.further: list[int] = []  # the copies of each column that comes after the model's

    def add(self, x: Array) -> bool:
        """Rule out a selection of the items, and return whether that could be done."""
        items, copies = x.nonzero()[0], self.model.copies
        whole = items if copies is None else items[x[items] == copies[items]]
        count = sum(x[whole].tolist())
        in_part = np.setdiff1d(items, whole, assume_unique=True).tolist()
        if self.differ:
            left_out = [self._left_out(item, x.item(item)) for item in in_part]
            factors = [1] * len(whole) + [-1] * len(left_out)
            self.rows.append((whole.tolist() + left_out, factors, count - self.differ))
        elif not in_part:
            telling = np.delete(np.arange(len(x)), self.model.loose)
            self.rows.append((telling.tolist(), np.where(x[telling], 1, -1).tolist(), count - 1))
        return bool(self.differ or not in_part)

    def applied(self, model: Model) -> Model:
        """The model, which may have gained rows, with these."""
        if not self.rows:
            return model
        items, factors, most = zip(*self.rows, strict=True)
        start, lowest = np.cumsum([0, *map(len, items)]), np.full(len(most), -np.inf)
        columns, values = (
            integers([n for some in part for n in some]) for part in (items, factors)
        )
        if self.further:
            model = model.with_columns(np.array(self.further))
        return model.with_rows(Rows(start, columns, values, lowest, integers(list(most))))

    def _left_out(self, item: int, amount: int) -> int:
        """A new column that can be taken once for each copy by which this item falls short."""
        assert self.model.copies is not None
        counter, most = self.model.size + len(self.further), self.model.copies.item(item)
        switch = counter + 1
        self.further += [min(amount, self.differ), 1]
        self.rows.append(([counter, switch], [1, -self.further[-2]], 0))
        self.rows.append(([item, counter, switch], [1, 1, most - amount], most))
        return counter
