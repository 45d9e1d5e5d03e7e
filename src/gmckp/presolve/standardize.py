"""A model to its standard form: each column as integers, by the cheapest way that works."""

import math

import numpy as np

from gmckp.model.linear import Rows, is_infinite
from gmckp.model.model import Model
from gmckp.numbers.column import Array, Indices, largest
from gmckp.numbers.exact import Exact, Number, exact, is_long_float, nearest_float
from gmckp.numbers.sums import BLOCK, Tick, untimed
from gmckp.presolve import multiples
from gmckp.presolve.form import Block, Form, group_sums, input_order
from gmckp.presolve.recast import LARGE_COUNT
from gmckp.presolve.scaling import (
    Counts,
    Integers,
    Room,
    Scale,
    Way,
    any_integers,
    quick_integers,
)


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
    one_short_side = not model.rows and model.far is None and not is_long_float(model.rhs)
    if costs is not None and quick is not None and one_short_side:
        demand = math.ceil(quick[1].inward(model.rhs))
        return Form(
            costs[0], quick[0], start, model.low, high, demand, 0, costs[1], quick[1], copies=copies
        )
    way = Way(room, rounding, tick if len(weights) > BLOCK else untimed)
    if model.rows and len(high) and high.max() >= LARGE_COUNT:  # such a group may become a row
        way = way._replace(for_all=True)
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
    return found or way.rounded(values, sign)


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
            return shrunk[0], Scale(sign, exact=False, long_floats=True), shrunk[1]
        values = _clipped(values, max([0, *bounds, *(-bound for bound in bounds)]), room)
        weight, scale = way.rounded(values, sign)
    else:
        weight, scale = found or any_integers(values, sign, way, counts)
    if (found is None and values.dtype.kind == "f") or any(map(is_long_float, sides)):
        scale = scale._replace(long_floats=True)
    return weight, scale, [scale.inward(side) for side in sides]


def _block(rows: Rows, place: Indices | None, way: Way) -> Block:
    columns = rows.columns if place is None else place[rows.columns]
    if way.room.copies is not None:
        way = way._replace(room=Room(way.room.most, way.room.copies[columns]))
    # Python calls 2.0**60 and 2**60 equal, but the float stands for its shortest decimal.
    lows, highs = ([(type(one), one) for one in side.tolist()] for side in (rows.low, rows.high))
    sides = [side for side in {*lows, *highs} if not is_infinite(side[1])]
    quick = quick_integers(rows.values, 1, way.room)
    values, scale, sums = _weights(rows.values, 1, [side for _, side in sides], way, None, quick)
    least = {side: math.ceil(at) - scale.over for side, at in zip(sides, sums, strict=True)}
    most = {side: math.floor(at) for side, at in zip(sides, sums, strict=True)}
    low, high = [least.get(s, s[1]) for s in lows], [most.get(s, s[1]) for s in highs]
    return Block(rows.start, columns, np.ascontiguousarray(values), low, high, scale)


def _clipped(weights: Array, side: Exact, room: Room) -> Array:
    """A weight beyond every side and all of the other sign decides alone, whatever its size."""
    with np.errstate(over="ignore"):
        bound = nearest_float(side) + 1e-300
        totals = weights if room.copies is None else weights * room.copies
        up, down = totals.clip(0).sum(), -totals.clip(None, 0).sum()
        if up < down:
            return weights.clip(-2 * (bound + up), None)
        return weights.clip(None, 2 * (bound + down))
