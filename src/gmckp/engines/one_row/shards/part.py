"""What happens inside one shard, which holds whole groups.

Every step can be redone from its arguments alone, so a lost shard is simply made again. A Part
that lives on remembers its earlier prices, and skips the groups that they decided.
"""

from typing import NamedTuple, TypeAlias

import numpy as np

from gmckp.engines.one_row.root.shard import Shard
from gmckp.numbers.column import Array, Indices, Mask
from gmckp.numbers.exact import ceil_div
from gmckp.presolve.form import Form
from gmckp.presolve.restrict import restrict

Price: TypeAlias = tuple[int, int]
Sums: TypeAlias = tuple[int, int]  # cost and weight


class Ends(NamedTuple):
    """The prices of the best short choice and the best long choice so far."""

    short: Price | None = None
    long: Price | None = None


class Summary(NamedTuple):
    base: Sums
    crossing: Indices  # the items of the swap that reaches the demand, if it lies here
    change: Sums  # what that swap does
    up_to: Indices  # how many items have at most each grade


class Piece(NamedTuple):
    """A shard's share of the core. The form's demand and offset are relative to the base."""

    form: Form
    items: Indices
    chosen: Mask


class Part:
    def __init__(self, form: Form) -> None:
        self.form, self.shard = form, Shard(form)
        self.last: Price | None = None
        self.kept: list[Price | None] = [None, None]

    def evaluate(self, price: Price, ends: Ends) -> Sums:
        self._keep(ends)
        self.last = price
        sums: Sums = self.shard.evaluate(price)
        return sums

    def base(self, ends: Ends, gain: int) -> Mask:
        """The short choice, moved toward the long one by less than `gain`."""
        self._keep(ends)
        for is_long, price in ((False, ends.short), (True, ends.long)):
            if price is not None and self.kept[is_long] != price:
                self.shard.evaluate(price)
                self.shard.keep(is_long)
        self.shard.settle(gain)
        chosen: Mask = self.shard.chosen
        return chosen

    def settle(self, ends: Ends, gain: int, price: Price) -> "Settled":
        chosen, form = self.base(ends, gain), self.form
        grades, up_to = self.shard.grade(price)
        crossing = np.array([i for i in self.shard.crossing() or () if i >= 0], dtype=np.int64)
        signs = np.where(chosen[crossing], -1, 1)
        change = int(signs @ form.cost[crossing]), int(signs @ form.weight[crossing])
        return Settled(form, chosen, grades, Summary(self.shard.base(), crossing, change, up_to))

    def _keep(self, ends: Ends) -> None:
        for is_long, price in ((False, ends.short), (True, ends.long)):
            if price is not None and price == self.last != self.kept[is_long]:
                self.shard.keep(is_long)
                self.kept[is_long], self.last = price, None


class Settled(NamedTuple):
    form: Form
    chosen: Mask
    grades: Array
    summary: Summary

    def gather(self, grade: int, most: int) -> Piece:
        """The items of at most this grade; if there are too many, runs of them evenly spaced."""
        items = (self.grades <= grade).nonzero()[0]
        if len(items) > most:
            run = np.arange(len(items)) // 64
            items = items[run % ceil_div(len(items), max(1, most)) == 0]
        items = np.union1d(items, self.summary.crossing) if len(self.summary.crossing) else items
        return Piece(restrict(self.form, self.chosen, items, (0, 0)), items, self.chosen[items])
