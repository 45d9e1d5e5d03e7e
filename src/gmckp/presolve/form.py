"""The paper's form in integers (minimise, at least), and the way back to the user's numbers."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from gmckp import kernels
from gmckp.model.counts import MORE_THAN_ANY_GROUP
from gmckp.numbers.column import Array, Indices, Mask
from gmckp.presolve.scaling import AS_GIVEN, Scale

if kernels.COMPILED:
    from gmckp.numbers.short import chosen_sum

Cost: TypeAlias = Any  # an int, or an infinity where there is no selection or no bound
MOST_COMPILED_COPIES = 2**52  # in all; floats count up to here exactly


class Block(NamedTuple):
    """Rows in integers: row r is entries `start[r]:start[r + 1]`. An absent side is infinite."""

    start: Indices
    columns: Indices
    values: Array
    low: list[Cost]
    high: list[Cost]
    scale: Scale

    @property
    def counts(self) -> bool:
        """Whether every entry is 1."""
        return not np.count_nonzero(self.values != 1)

    def taken(self, chosen: Mask) -> Indices:
        """How many of each row's items are chosen."""
        return np.diff(chosen[self.columns].nonzero()[0].searchsorted(self.start))

    @property
    def doubt(self) -> int:
        """A sum that is nearer than this to a side may not truly meet it."""
        return self.scale.over


@dataclass(slots=True)
class Form:
    """Least `offset` + cost, with weight at least `demand`, and under any other `rows`.

    Group g is items `start[g]:start[g + 1]` and gives `low[g]` to `high[g]` of them, which it
    has. The columns are int64 if no selection's sum can pass MAX_SUM, and objects otherwise.
    The scales lead back to the user's numbers, and no engine reads them.
    """

    cost: Array
    weight: Array
    start: Indices
    low: Indices
    high: Indices
    demand: int
    offset: int = 0
    cost_scale: Scale = AS_GIVEN  # its shift is the offset
    weight_scale: Scale = AS_GIVEN
    ceiling: int | None = None  # on the weight
    rows: tuple[Block, ...] = ()
    copies: Indices | None = None

    @property
    def compact(self) -> bool:
        """Whether the kernels can take it."""
        if self.rows and any(block.values.dtype.kind != "i" for block in self.rows):
            return False
        if self.copies is not None and self.copies.sum(dtype=np.float64) > MOST_COMPILED_COPIES:
            return False
        return self.cost.dtype.kind == self.weight.dtype.kind == "i"

    @property
    def has_one_row(self) -> bool:
        return not self.rows and self.ceiling is None

    @property
    def row_count(self) -> int:
        return 1 + sum(len(block.low) for block in self.rows)

    @property
    def entry_count(self) -> int:
        return len(self.cost) + sum(len(block.columns) for block in self.rows)

    @property
    def is_rounded(self) -> bool:
        """Whether it may admit a selection that does not truly fit."""
        return bool(self.weight_scale.over or (self.rows and any(one.doubt for one in self.rows)))

    @property
    def is_exact(self) -> bool:
        scales = self.cost_scale, self.weight_scale, *(block.scale for block in self.rows)
        return all(scale.exact for scale in scales)

    def free_groups(self) -> Mask:
        """Those whose count binds nothing."""
        room = np.diff(self.start) if self.copies is None else group_sums(self.copies, self.start)
        free: Mask = (self.low == 0) & (self.high >= room)
        return free

    def blocks(self) -> tuple[Block, ...]:
        """All the rows, the weight's first."""
        size, ceiling = len(self.cost), math.inf if self.ceiling is None else self.ceiling
        entries = np.array([0, size]), np.arange(size), self.weight
        return Block(*entries, [self.demand], [ceiling], self.weight_scale), *self.rows

    def weight_of(self, chosen: Array) -> int:
        if kernels.COMPILED and chosen.dtype.kind == "b" and self.weight.dtype.kind == "i":
            return chosen_sum(self.weight, chosen)
        return int(self.weight @ chosen.astype(np.int64).astype(self.weight.dtype))

    def sums(self, chosen: Mask) -> tuple[int, int]:
        """A selection's cost, offset included, and its weight."""
        items = chosen.nonzero()[0]
        return self.offset + int(self.cost[items].sum()), int(self.weight[items].sum())


def group_order(x: Array, order: Indices | None) -> Array:
    return x if order is None else x[order]


def input_order(chosen: Array, order: Indices | None) -> Array:
    if order is None:
        return chosen
    restored = np.empty_like(chosen)
    restored[order] = chosen
    return restored


def group_sums(copies: Indices, start: Indices) -> Indices:
    """The copies in each group, up to more than any count."""
    wide = copies.sum(dtype=np.float64) >= 2.0**61
    totals = np.append(0, (copies.astype(object) if wide else copies).cumsum())
    return np.minimum(np.diff(totals[start]), MORE_THAN_ANY_GROUP).astype(np.int64)
