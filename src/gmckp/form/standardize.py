"""A model to its standard form: each column as integers, by the cheapest way that works."""

import math

import numpy as np

from gmckp.form import multiples
from gmckp.form.scaling import (
    Counts,
    Integers,
    Room,
    Scale,
    Way,
    any_integers,
    quick_integers,
    rounded_floats,
)
from gmckp.form.standard import Block, Form, group_sums, input_order
from gmckp.model.linear import Rows
from gmckp.model.model import Model
from gmckp.numbers.column import Array, Indices, largest
from gmckp.numbers.exact import Exact, Number, exact, nearest_float
from gmckp.numbers.sums import BLOCK, Tick, untimed


def standardize(model: Model, *, rounding: bool, tick: Tick = untimed) -> Form:
    """The standard form of a model whose groups can all give their counts.

    With `rounding`, decimals too long for the kernels are rounded, so that every feasible
    selection stays feasible and none costs more than it truly does.
    """
    objective, weights, copies, start = model.objective, model.weight, model.copies, model.start
    if (order := model.order) is not None:
        objective, weights = objective[order], weights[order]
        copies = None if copies is None else copies[order]
    if copies is None:
        high = np.minimum(model.high, start[1:] - start[:-1])
        room = Room(int(np.add.reduce(high)) or 1)
    else:
        high = np.minimum(model.high, group_sums(copies, start))
        room = Room(sum(high.tolist()) or 1, copies)
    costs = quick_integers(objective, model.sense, room)
    quick = quick_integers(weights, model.direction, room)
    if costs is not None and quick is not None and not model.rows and model.far is None:
        demand = math.ceil(quick[1].inward(model.rhs))
        return Form(
            costs[0], quick[0], start, model.low, high, demand, 0, costs[1], quick[1], copies=copies
        )
    way = Way(room, rounding, tick if len(weights) > BLOCK else untimed)
    counts = Counts(start, model.low, high)
    cost, cost_scale = costs or _costs(objective, model.sense, way, counts)
    sides = [model.rhs] if model.far is None else [model.rhs, model.far]
    weight, weight_scale, sums = _weights(weights, model.direction, sides, way, counts, quick)
    demand = math.ceil(sums[0]) - weight_scale.over
    form = Form(
        cost,
        weight,
        start,
        model.low,
        high,
        demand,
        cost_scale.shift,
        cost_scale,
        weight_scale,
        copies=copies,
    )
    if model.far is not None:
        form.ceiling = math.floor(sums[1])
    if model.rows:
        place = None if order is None else input_order(np.arange(len(order)), order)
        form.rows = tuple(_block(rows, place, way) for rows in model.rows)
    if rounding and not form.compact and not form.is_exact:
        return standardize(model, rounding=False, tick=tick)  # the Python engine gains nothing
    return form


def _costs(values: Array, sign: int, way: Way, counts: Counts) -> Integers:
    """For costs that have no quick integers."""
    room = way.room
    if not (way.rounding and values.dtype.kind == "f"):
        return any_integers(values, sign, way, counts)
    top = largest(values)
    found = multiples.as_costs(values, sign, top, room)
    return found or rounded_floats(values, sign, top, room.reach(values, top), room)


def _weights(
    values: Array,
    sign: int,
    sides: list[Number],
    way: Way,
    counts: Counts | None,
    found: Integers | None,
) -> tuple[Array, Scale, list[Exact]]:
    """The column, its scale, and the sums that stand for these sides. `found` is the quick way."""
    room = way.room
    if found is None and way.rounding and values.dtype.kind == "f":
        bounds = list(map(exact, sides))
        if (
            shrunk := multiples.as_weights(values, sign, largest(values), room, bounds)
        ) is not None:
            return shrunk[0], Scale(sign, exact=False), shrunk[1]
        values = _clipped(values, max([0, *bounds, *(-bound for bound in bounds)]), room)
        top = largest(values)
        found = rounded_floats(values, sign, top, room.reach(values, top), room)
    weight, scale = found or any_integers(values, sign, way, counts)
    return weight, scale, [scale.inward(side) for side in sides]


def _block(rows: Rows, place: Indices | None, way: Way) -> Block:
    columns = rows.columns if place is None else place[rows.columns]
    if way.room.copies is not None:
        way = way._replace(room=Room(way.room.most, way.room.copies[columns]))
    lows, highs = rows.low.tolist(), rows.high.tolist()
    sides = list({*lows, *highs} - {math.inf, -math.inf})
    quick = quick_integers(rows.values, 1, way.room)
    values, scale, sums = _weights(rows.values, 1, sides, way, None, quick)
    least = {side: math.ceil(at) - scale.over for side, at in zip(sides, sums, strict=True)}
    most = {side: math.floor(at) for side, at in zip(sides, sums, strict=True)}
    lows, highs = list(map(least.get, lows, lows)), list(map(most.get, highs, highs))
    return Block(rows.start, columns, np.ascontiguousarray(values), lows, highs, scale)


def _clipped(weights: Array, side: Exact, room: Room) -> Array:
    """A weight beyond every side and all of the other sign decides alone, whatever its size."""
    with np.errstate(over="ignore"):
        bound = nearest_float(side) + 1e-300
        totals = weights if room.copies is None else weights * room.copies
        up, down = totals.clip(0).sum(), -totals.clip(None, 0).sum()
        if up < down:
            return weights.clip(-2 * (bound + up), None)
        return weights.clip(None, 2 * (bound + down))
