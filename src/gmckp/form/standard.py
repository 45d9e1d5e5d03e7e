"""The paper's form in integers (minimise, at least), and the way back to the user's numbers."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gmckp.form import multiples
from gmckp.form.scaling import (
    HEADROOM,
    MAX_SUM,
    Integers,
    Room,
    Scale,
    any_integers,
    quick_integers,
    rounded_floats,
)
from gmckp.model.problem import Model
from gmckp.numbers.column import Array, Indices, Mask, largest
from gmckp.numbers.exact import Exact, exact, nearest_float
from gmckp.numbers.sums import BLOCK, Tick, untimed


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


def standardize(model: Model, *, rounding: bool, tick: Tick = untimed) -> Scaled:
    """The standard form of a model whose groups can all give their counts.

    With `rounding`, decimals too long for the kernels are rounded, so that every feasible
    selection stays feasible and none costs more than it truly does.
    """
    start, tick = model.start, tick if len(model.weight) > BLOCK else untimed
    high = np.minimum(model.high, start[1:] - start[:-1])
    room = Room(high, MAX_SUM if model.side is None else MAX_SUM // HEADROOM)
    cost, cost_scale = _costs(model, room, rounding, tick)
    weight, weight_scale, demand = _weights(model, Room(high, MAX_SUM), rounding, tick)
    form = Standard(cost, weight, start, model.low, high, demand, cost_scale.shift)
    if rounding and not form.compact and not (cost_scale.exact and weight_scale.exact):
        return standardize(model, rounding=False, tick=tick)  # the Python engine gains nothing
    return Scaled(form, cost_scale, weight_scale)


def _costs(model: Model, room: Room, rounding: bool, tick: Tick) -> Integers:
    values, sign = group_order(model.objective, model.order), model.sense
    if (found := quick_integers(values, sign, room)) is not None:
        return found
    if not (rounding and values.dtype.kind == "f"):
        return any_integers(values, sign, (model.start, model.low), room, rounding, tick)
    top = largest(values)
    found = multiples.as_costs(values, sign, top, room)
    return found or rounded_floats(values, sign, top, room.reach(values, top), room)


def _weights(model: Model, room: Room, rounding: bool, tick: Tick) -> tuple[Array, Scale, int]:
    """The column, its scale and the demand."""
    values, sign = group_order(model.weight, model.order), model.direction
    found = quick_integers(values, sign, room)
    if found is None and rounding and values.dtype.kind == "f":
        rhs = exact(model.rhs)
        if (shrunk := multiples.as_weights(values, sign, largest(values), room, [rhs])) is not None:
            return shrunk[0], Scale(sign, exact=False), math.ceil(shrunk[1][0])
        values = _clipped(values, rhs)
        top = largest(values)
        found = rounded_floats(values, sign, top, room.reach(values, top), room)
    weight, scale = found or any_integers(
        values, sign, (model.start, model.low), room, rounding, tick
    )
    return weight, scale, math.ceil(scale.inward(model.rhs)) - scale.over


def _clipped(weights: Array, rhs: Exact) -> Array:
    """A weight beyond the bound and all of the other sign decides alone, whatever its size."""
    with np.errstate(over="ignore"):
        bound = abs(nearest_float(rhs)) + 1e-300
        up, down = weights.clip(0).sum(), -weights.clip(None, 0).sum()
        if up < down:
            return weights.clip(-2 * (bound + up), None)
        return weights.clip(None, 2 * (bound + down))


def group_order(x: Array, order: Indices | None) -> Array:
    return x if order is None else x[order]


def input_order(chosen: Mask, order: Indices | None) -> Mask:
    if order is None:
        return chosen
    restored = np.empty_like(chosen)
    restored[order] = chosen
    return restored
