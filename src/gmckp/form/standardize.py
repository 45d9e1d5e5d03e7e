"""A model to its standard form: each column as integers, by the cheapest way that works."""

import math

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
from gmckp.form.standard import Form, group_order
from gmckp.model.model import Model
from gmckp.numbers.column import Array, largest
from gmckp.numbers.exact import Exact, exact, nearest_float
from gmckp.numbers.sums import BLOCK, Tick, untimed


def standardize(model: Model, *, rounding: bool, tick: Tick = untimed) -> Form:
    """The standard form of a model whose groups can all give their counts.

    With `rounding`, decimals too long for the kernels are rounded, so that every feasible
    selection stays feasible and none costs more than it truly does.
    """
    start, tick = model.start, tick if len(model.weight) > BLOCK else untimed
    high = np.minimum(model.high, start[1:] - start[:-1])
    room = Room(high, MAX_SUM if model.side is None else MAX_SUM // HEADROOM)
    cost, cost_scale = _costs(model, room, rounding, tick)
    weight, weight_scale, demand = _weights(model, Room(high, MAX_SUM), rounding, tick)
    form = Form(
        cost, weight, start, model.low, high, demand, cost_scale.shift, cost_scale, weight_scale
    )
    if rounding and not form.compact and not (cost_scale.exact and weight_scale.exact):
        return standardize(model, rounding=False, tick=tick)  # the Python engine gains nothing
    return form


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
