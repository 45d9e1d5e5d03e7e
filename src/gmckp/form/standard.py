"""The paper's form in integers (minimise, at least), and the way back to the user's numbers."""

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from gmckp.form.scaling import (
    Scale,
)
from gmckp.numbers.column import Array, Indices, Mask

Cost: TypeAlias = Any  # an int, or an infinity where there is no selection or no bound
AS_GIVEN = Scale(1)


@dataclass(slots=True)
class Form:
    """Least `offset` + cost, with weight at least `demand`.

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

    @property
    def compact(self) -> bool:
        return self.cost.dtype.kind == self.weight.dtype.kind == "i"

    def sums(self, chosen: Mask) -> tuple[int, int]:
        """A selection's cost, offset included, and its weight."""
        items = chosen.nonzero()[0]
        return self.offset + int(self.cost[items].sum()), int(self.weight[items].sum())


def group_order(x: Array, order: Indices | None) -> Array:
    return x if order is None else x[order]


def input_order(chosen: Mask, order: Indices | None) -> Mask:
    if order is None:
        return chosen
    restored = np.empty_like(chosen)
    restored[order] = chosen
    return restored
