"""Where rules put the auxiliary columns and the rows that state them in linear form."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from gmckp.model.naming import Naming
from gmckp.numbers.column import Array, Indices, exact_array, joined
from gmckp.numbers.sparse import Entries, Rows, same_sides, sparse_rows

Derive: TypeAlias = Callable[[Indices], Array]  # from the items' amounts to the columns' values
Words: TypeAlias = Callable[[int, int, Naming], str]  # for one side of one row
# For each rule that leaves a choice, by its place: which of its columns are taken.
Arrangement: TypeAlias = dict[int, Indices]


class Columns(NamedTuple):
    """Auxiliary columns. They follow from the items, or are a choice of the rule at some place."""

    copies: Indices
    stem: str  # of their names in a model file
    source: Derive | int


class Block(NamedTuple):
    """Rows without `words` only define auxiliary columns, and are never shown to the user."""

    rows: Rows
    words: Words | None = None


class Builder:
    """Columns are numbered on from those of the model, whose items come first.

    If the formulation is to be `determined`, each column that follows from the items may have only
    its true value, so that a list of the best has no selection twice. Otherwise a column need only
    be kept from values that would flatter a selection.
    """

    def __init__(
        self, objective: Array, sense: int, most: Indices, counts: list[Rows], determined: bool
    ) -> None:
        """`most` bounds each item. `counts` are rows of ones, and those of a block share no item.

        The first block of them are the groups.
        """
        self.objective, self.sense, self.most, self.counts = objective, sense, most, counts
        self.size, self.determined = len(objective), determined
        self.columns: list[Columns] = []
        self.blocks: list[Block] = []
        self.figures: list[Entries] = []  # row 0 is the objective, and row 1 the weight
        self.repeats: float = 1  # about how often a list could have one selection
        self.shared: dict[type, Any] = {}

    def add_columns(self, copies: Indices, stem: str, source: Derive | int) -> Indices:
        self.columns.append(Columns(copies, stem, source))
        self.size += len(copies)
        return np.arange(self.size - len(copies), self.size)

    def charge(self, columns: Indices, objective: Array, weight: Array | None = None) -> None:
        """Add to the coefficients of these columns."""
        self.figures.append(terms(0, columns, objective))
        if weight is not None:
            self.figures.append(terms(1, columns, weight))

    def add_rows(
        self, count: int, parts: list[Entries], low: Any, high: Any, words: Words | None = None
    ) -> None:
        """So many rows, of the sum of the parts. A side is an array, one number, or None."""
        if not count:
            return
        low = _plain(low) if np.ndim(low) else same_sides(low, None, count)[0]
        high = _plain(high) if np.ndim(high) else same_sides(None, high, count)[1]
        self.blocks.append(Block(sparse_rows(summed(parts), low, high), words))

    def common(self, kind: type) -> Any:
        """The one object of a class through which several rules share columns or rows."""
        if kind not in self.shared:
            self.shared[kind] = kind(self)
        return self.shared[kind]


def terms(rows: Any, columns: Any, values: Any = 1) -> Entries:
    """Entries from arrays of one length. The rows and the values may be one number for all."""
    size = len(columns)
    return Entries(
        rows if np.ndim(rows) else np.full(size, rows),
        columns,
        _plain(values) if np.ndim(values) else exact_array([values]).repeat(size),
    )


def summed(parts: list[Entries]) -> Entries:
    return Entries(*(joined([part[at] for part in parts]) for at in range(3)))


def _plain(values: Array) -> Array:
    return exact_array(values.tolist()) if values.dtype.kind == "O" else values
