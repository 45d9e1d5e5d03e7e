"""A model to its standard form: each column as integers, by the cheapest way that works."""

import math
from itertools import repeat
from typing import Any

import numpy as np

from gmckp.model.model import Model
from gmckp.numbers.column import Array, Indices, largest
from gmckp.numbers.exact import Exact, Number, exact, is_infinite, is_long_float, nearest_float
from gmckp.numbers.sparse import Rows, stack_without_zeros
from gmckp.numbers.sums import BLOCK, Tick, untimed
from gmckp.presolve import multiples
from gmckp.presolve.form import Block, Cost, Form, group_sums, input_order
from gmckp.presolve.scaling import (
    AS_GIVEN,
    MAX_SUM,
    Counts,
    Integers,
    Room,
    Scale,
    Way,
    any_integers,
    quick_integers,
)

MANY_BLOCKS = 8


def standardize(
    model: Model, *, rounding: bool, relaxed: bool = False, tick: Tick = untimed
) -> Form:
    """The form of a model whose groups can all give their counts, with its columns in group order.

    With `rounding`, decimals too long for the kernels are rounded, so that every feasible
    selection stays feasible and none costs more than it truly does. With `relaxed`, the sides stay
    fractions, as the linear relaxation needs them.
    """
    objective, weights, copies = model.objective, model.weight, model.copies
    order, start, low, high = model.groups
    if order is not None:
        objective, weights = objective[order], weights[order]
        copies = None if copies is None else copies[order]
    if copies is None:
        high = np.minimum(high, start[1:] - start[:-1])
        room = Room(int(np.add.reduce(high)) or 1)
    else:
        high = np.minimum(high, group_sums(copies, start))
        room = Room(sum(high.tolist()) or 1, copies)
    others, (direction, rhs, far) = model.rows[model.weighted :], model.facing()
    columns = len(objective) if others or far is not None else 0
    way = Way(room, rounding, tick if len(weights) > BLOCK else untimed, columns)
    counts = Counts(start, low, high)
    cost, cost_scale = way.quick(objective, model.sense) or _costs(
        objective, model.sense, way, counts
    )
    sides = [rhs] if far is None else [rhs, far]
    weight, scale, sums = _weights(weights, direction, sides, way, counts)
    demand = _inward(sums[0], -1, scale, relaxed)
    form = Form(cost, weight, *counts, demand, cost_scale.shift, cost_scale, scale, copies=copies)
    if far is not None:
        form.ceiling = _inward(sums[1], 1, scale, relaxed)
    if (
        len(others) > MANY_BLOCKS
        and not relaxed
        and all(rows.values.dtype.kind == "i" for rows in others)
    ):
        # As one block they are scaled once, if they can be as they are.
        joined = stack_without_zeros(others, tick)
        others = (joined,) if largest(joined.values) * room.most <= MAX_SUM else others
    if others:
        place = None if order is None else input_order(np.arange(len(order)), order)
        form.rows = tuple(_block(rows, place, way, relaxed) for rows in others)
    if rounding and not form.compact and not form.is_exact:
        return standardize(model, rounding=False, tick=tick)  # the Python engine gains nothing
    return form


def _inward(side: Exact, end: int, scale: Scale, relaxed: bool) -> Any:
    """The last whole sum that may keep a low (-1) or a high (+1) side."""
    if relaxed:
        return side
    return math.floor(side) if end > 0 else math.ceil(side) - scale.over


def _costs(values: Array, sign: int, way: Way, counts: Counts) -> Integers:
    """For costs that have no quick integers."""
    room = way.room
    if not (way.rounding and values.dtype.kind == "f"):
        return any_integers(values, sign, way, counts)
    top = largest(values)
    found = multiples.as_costs(values, sign, top, room)
    return found or way.rounded(values, sign)


def _weights(
    values: Array, sign: int, sides: list[Number], way: Way, counts: Counts | None
) -> tuple[Array, Scale, list[Exact]]:
    """The column, its scale, and the sums that stand for these sides."""
    room = way.room
    found = way.quick(values, sign)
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


def _block(rows: Rows, place: Indices | None, way: Way, relaxed: bool) -> Block:
    columns = rows.columns if place is None else place[rows.columns]
    if way.room.copies is not None:
        way = way._replace(room=Room(way.room.most, way.room.copies[columns]))
    low, high = _whole_sides(rows.low), _whole_sides(rows.high)
    if low and high and rows.values.dtype.kind == "i" and quick_integers(rows.values, 1, way.room):
        return Block(rows.start, columns, np.ascontiguousarray(rows.values), low, high, AS_GIVEN)
    # Python calls 2.0**60 and 2**60 equal, but the float stands for its shortest decimal.
    keys = [
        list(zip(map(type, listed), listed, strict=True))
        for listed in (rows.low.tolist(), rows.high.tolist())
    ]
    sides = [key for key in {*keys[0], *keys[1]} if not is_infinite(key[1])]
    values, scale, sums = _weights(rows.values, 1, [side for _, side in sides], way, None)
    ends = []
    for end, own in zip((-1, 1), keys, strict=True):
        scaled = {
            key: _inward(at, end, scale, relaxed) for key, at in zip(sides, sums, strict=True)
        }
        ends.append(list(map(scaled.get, own, repeat(end * math.inf))))
    return Block(rows.start, columns, np.ascontiguousarray(values), ends[0], ends[1], scale)


def _whole_sides(sides: Array) -> list[Cost] | None:
    """The sides as they are, if all are integers or all are absent, as they mostly are."""
    if sides.dtype.kind == "i":
        listed: list[Cost] = sides.tolist()
        return listed
    first = sides.item(0)
    is_absent = is_infinite(first) and (len(sides) == 1 or not np.count_nonzero(sides != first))
    return [first] * len(sides) if is_absent else None


def _clipped(weights: Array, side: Exact, room: Room) -> Array:
    """A weight beyond every side and all of the other sign decides alone, whatever its size."""
    with np.errstate(over="ignore"):
        bound = nearest_float(side) + 1e-300
        totals = weights if room.copies is None else weights * room.copies
        up, down = totals.clip(0).sum(), -totals.clip(None, 0).sum()
        if up < down:
            return weights.clip(-2 * (bound + up), None)
        return weights.clip(None, 2 * (bound + down))
