"""The gathered items as a problem of their own, with every other item held as it is."""

import math
from typing import Any

import numpy as np

from gmckp.cluster.rules.constraints import EXEMPT, Book
from gmckp.cluster.rules.measure import magnitude_of
from gmckp.cluster.rules.sample import joined_samples
from gmckp.cluster.rules.tasks import Piece
from gmckp.model.knapsack import Groups
from gmckp.model.model import Model
from gmckp.model.rules.rule import Rule
from gmckp.model.rules.weight import Weight
from gmckp.numbers.column import Array, Indices, Mask, joined
from gmckp.numbers.exact import Exact
from gmckp.numbers.sparse import Rows


class Core:
    def __init__(self, book: Book, pieces: list[Piece]) -> None:
        self.book, self.items = book, [piece.items for piece in pieces]
        self.sample = joined_samples([piece.sample for piece in pieces])
        self.objective = _column([piece.objective for piece in pieces])
        self.given = list(map(_column, zip(*(piece.given for piece in pieces), strict=True)))
        self.held_objective = sum(piece.held_objective for piece in pieces)
        self.held_magnitude = sum(piece.held_magnitude for piece in pieces)
        self.held_sums = list(map(sum, zip(*(piece.held_sums for piece in pieces), strict=True)))
        self.held_loss = min(piece.held_loss for piece in pieces)
        self.blocks = [self._rows(place) for place in range(len(book.families))]

    def __len__(self) -> int:
        return len(self.objective)

    def model(self, constant: Exact) -> Model:
        """Its objective is that of the whole selection, with this constant."""
        groups, stated = Groups(None, *self.sample.counts), self.book.knapsack
        model = Model(
            self.objective, stated.sense, constant + self.held_objective, groups, len(self)
        )
        for place, rows in enumerate(self.blocks):
            model = model.with_rule((Weight if stated.weighted and not place else Rule)(rows))
        return model

    def sums(self, x: Mask) -> list[Exact]:
        """Of every row, over the whole selection."""
        own = [one for rows in self.blocks for one in rows.sums(x.astype(np.int64)).tolist()]
        return [held + one for held, one in zip(self.held_sums, own, strict=True)]

    def magnitude(self, x: Mask) -> float:
        """Of the objective's terms, over the whole selection."""
        return self.held_magnitude + magnitude_of(self.objective[x])

    def flips(self, x: Mask) -> list[Indices]:
        """Where a selection differs from each partition's cheapest choice."""
        edges = np.cumsum([len(items) for items in self.items])[:-1]
        changed = np.split(x != self.sample.chosen, edges)
        return [items[mask] for items, mask in zip(self.items, changed, strict=True)]

    def selection(self, flips: list[Indices]) -> Mask:
        """The way back, for flips that lie in this core."""
        x: Mask = self.sample.chosen ^ np.concatenate(list(map(np.isin, self.items, flips)))
        return x

    def _rows(self, place: int) -> Rows:
        numbers, rows = self.book.families[place].rows, self.sample.rows[place]
        items = (rows != EXEMPT).nonzero()[0]
        items = items[rows[items].argsort(kind="stable")]
        start = rows[items].searchsorted(np.arange(numbers.start, numbers.stop + 1))

        def left(sides: list[Exact | None], absent: float) -> Array:
            pairs = ((sides[row], self.held_sums[row]) for row in numbers)
            return np.array(
                [absent if side is None else side - held for side, held in pairs], object
            )

        low, high = left(self.book.low, -math.inf), left(self.book.high, math.inf)
        return Rows(start, items, self.given[place][items], low, high)


def _column(parts: Any) -> Array:
    """An empty partition's type does not count."""
    return joined([part for part in parts if len(part)])
