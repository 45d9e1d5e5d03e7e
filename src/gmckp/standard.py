"""The paper's form in integers (minimise, at least), and the way back to the user's numbers."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .column import Array, Indices, Mask
from .problem import Model
from .scaling import MAX_SUM, Room, Scale, to_integers


@dataclass(slots=True)
class Standard:
    """Least `offset` + cost, with weight at least `demand`.

    Group g is items `start[g]:start[g + 1]` and gives `low[g]` to `high[g]` of them, which it
    has. The columns are int64 if no selection's sum can pass MAX_SUM, and objects otherwise.
    """

    cost: Array
    weight: Array
    start: Indices
    low: Indices
    high: Indices
    demand: int
    offset: int = 0

    @property
    def compact(self) -> bool:
        return self.cost.dtype.kind == self.weight.dtype.kind == "i"

    def sums(self, chosen: Mask) -> tuple[int, int]:
        """A selection's cost, offset included, and its weight."""
        items = chosen.nonzero()[0]
        return self.offset + int(self.cost[items].sum()), int(self.weight[items].sum())


class Scaled(NamedTuple):
    """A standard form with what it takes to read its answers. The cost's shift is its offset."""

    form: Standard
    cost: Scale
    weight: Scale


def standardize(model: Model, *, rounding: bool, headroom: int = 1) -> Scaled:
    """The standard form of a model whose groups can all give their counts.

    With `rounding`, decimals too long for the kernels are rounded, and the demand is lowered by
    the weights' error, so that every feasible selection stays feasible. The costs stay a factor
    of `headroom` below what the kernels can take.
    """
    start = model.start
    high = np.minimum(model.high, start[1:] - start[:-1])
    room = Room(high, MAX_SUM // headroom)
    cost, cost_scale = to_integers(model.objective, model.sense, model, room, rounding)
    room = Room(high, MAX_SUM)
    weight, weight_scale = to_integers(model.weight, model.direction, model, room, rounding)
    demand = math.ceil(weight_scale.inward(model.rhs)) - weight_scale.error
    form = Standard(cost, weight, start, model.low, high, demand, cost_scale.shift)
    return Scaled(form, cost_scale, weight_scale)


def group_order(x: Mask, order: Indices | None) -> Mask:
    return x if order is None else x[order]


def input_order(chosen: Mask, order: Indices | None) -> Mask:
    if order is None:
        return chosen
    restored = np.empty_like(chosen)
    restored[order] = chosen
    return restored
