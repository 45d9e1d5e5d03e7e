"""What a worker does with one partition. Every task is a pure function of its arguments."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from gmckp.cluster import rows
from gmckp.cluster.numerals import Examples
from gmckp.cluster.rows import Layout, Loaded, Origin, beyond_floats, counts_of
from gmckp.engines.one_row.root.shard import Shard
from gmckp.engines.one_row.shards.part import Ends, Part, Piece, Price, Settled, Summary, Sums
from gmckp.errors import InputError
from gmckp.model.inside import groups_of, is_grouped, knapsack_of
from gmckp.model.labels import label_text
from gmckp.model.outline import extreme_weight
from gmckp.model.problem import Problem
from gmckp.numbers.column import Array, Indices, Mask, exact_values, is_integral, largest
from gmckp.numbers.exact import Exact, exact, nearest_float
from gmckp.numbers.sums import exact_sum
from gmckp.presolve.form import Form, input_order
from gmckp.presolve.scaling import MAX_SUM, SHORT, Room, Scale, rounded_floats, short_decimals
from gmckp.solving.feasibility import count_clash

Masking: TypeAlias = Callable[[Loaded], Mask]  # makes a partition's share of a selection again


class Extent(NamedTuple):
    """A column's greatest magnitude, and its common denominator unless it has long floats."""

    top: Exact
    bottom: int | None
    whole: bool


class Survey(NamedTuple):
    rows: int
    most: int  # items that can be chosen
    objective: Extent
    weight: Extent
    span: tuple[Any, Any] | None  # the least and the greatest label
    labels: list[str]  # some of them, where `choose` is a mapping
    clash: str | None
    digest: bytes


class Unit(NamedTuple):
    """The agreed way to turn a column into integers. `top` is set where it is rounded."""

    scale: Scale
    top: float | None = None
    most: int = 1

    def integers(self, values: Array, sign: int) -> Array:
        if self.top is not None:
            room = Room(self.most)
            return rounded_floats(values.astype(np.float64), sign, self.top, self.most, room)[0]
        factor = sign * self.scale.bottom
        whole: Array
        if values.dtype.kind == "i":
            whole = values * factor
        elif values.dtype.kind == "f" and largest(values) < SHORT:
            whole = np.rint(values * factor).astype(np.int64)
        else:  # a float counts as its shortest decimal, which for a large one is not its own value
            whole = np.array([int(value * factor) for value in exact_values(values)], np.int64)
        return whole


class Units(NamedTuple):
    cost: Unit
    weight: Unit


class ExactPiece(NamedTuple):
    """A piece, its items' own numbers, and the exact sums of the base outside it."""

    piece: Piece
    objective: Array
    weight: Array
    held_objective: Exact
    held_weight: Exact


@dataclass
class Pick:
    """One partition's share of a Recipe."""

    units: Units
    ends: Ends
    gain: int
    flips: Indices

    def mask(self, loaded: Loaded) -> Mask:
        problem = loaded.problem
        chosen = Part(standard(problem, self.units)).base(self.ends, self.gain)
        chosen[self.flips] ^= True
        return input_order(chosen, knapsack_of(problem).order)


def agree(extents: list[Extent], sign: int, most: int) -> Unit:
    """One scale for a column in all partitions: exact if that fits, and rounded if not."""
    top, most = max(extent.top for extent in extents), max(1, most)
    bottom = math.lcm(*(extent.bottom or 0 for extent in extents))  # 0 if any has none
    if bottom and top * bottom * most <= MAX_SUM and (bottom == 1 or top * bottom < SHORT):
        return Unit(Scale(sign, bottom))
    size = nearest_float(top)
    if math.isinf(size):
        raise beyond_floats()
    _, scale = rounded_floats(np.zeros(0), sign, size, most, Room(most))
    return Unit(scale, size, most)


def examples(part: Any, origin: Origin, layout: Layout) -> Examples | InputError:
    try:
        return rows.examples(part, origin, layout)
    except InputError as error:
        return error


def load(part: Any, origin: Origin, layout: Layout) -> Loaded | InputError:
    try:
        return rows.load(part, origin, layout)
    except InputError as error:
        return error


def survey(loaded: Loaded | InputError, most_labels: int) -> Survey | InputError:
    if isinstance(loaded, InputError):
        return loaded
    problem = loaded.problem
    knapsack, labels = knapsack_of(problem), groups_of(problem).labels
    if labels.dtype.kind == "O":
        labels = np.array(groups_of(problem).texts(), dtype=object)
    span = (labels.min(), labels.max()) if is_grouped(problem) and len(problem) else None
    return Survey(
        len(problem),
        int(counts_of(knapsack).high.sum()),
        _extent(knapsack.objective),
        _extent(knapsack.weight),
        span,
        [label_text(label) for label in labels[:most_labels].tolist()],
        count_clash(problem),
        loaded.digest,
    )


def _extent(values: Array) -> Extent:
    if values.dtype.kind == "O":
        exacts = exact_values(values)
        bottom = math.lcm(*{value.denominator for value in exacts})
        return Extent(max(max(exacts, default=0), -min(exacts, default=0)), bottom, bottom == 1)
    top = largest(values)
    if values.dtype.kind == "i":
        return Extent(top, 1, True)
    short = short_decimals(values, 1, top, Room(1))
    return Extent(exact(top), None if short is None else short[1].bottom, is_integral(values))


def extreme_sizes(loaded: Loaded) -> list[list[Any]]:
    """The least and the greatest magnitude above 0, in the weight and in each budget's column."""
    columns = map(np.abs, [knapsack_of(loaded.problem).weight, *loaded.summed])
    return [np.sort(one[one > 0])[[0, -1]].tolist() if one.any() else [] for one in columns]


def standard(problem: Problem, units: Units) -> Form:
    knapsack = knapsack_of(problem)
    order = slice(None) if knapsack.order is None else knapsack.order
    cost = units.cost.integers(knapsack.objective[order], knapsack.sense)
    weight = units.weight.integers(knapsack.weight[order], knapsack.direction)
    return Form(cost, weight, *counts_of(knapsack), 0)


def problem_of(loaded: Loaded) -> Problem:
    return loaded.problem


def extreme(problem: Problem) -> Exact:
    return extreme_weight(knapsack_of(problem))


def window(form: Form, demand: int, deviations: float) -> tuple[float, float] | None:
    found: tuple[float, float] | None = Shard(form).window(demand, deviations)
    return found


def sift(form: Form, prices: tuple[float, float], most_left: float) -> tuple[Form, Sums]:
    found: tuple[Form, Sums] = Shard(form).sifted(*prices, most_left)
    return found


def evaluate(form: Form, price: Price) -> Sums:
    return Part(form).evaluate(price, Ends())


def evaluate_sifted(sifted: tuple[Form, Sums], price: Price) -> Sums:
    rest, (held_cost, held_weight) = sifted
    cost, weight = evaluate(rest, price)
    return held_cost + cost, held_weight + weight


def settle(form: Form, gain: int, ends: Ends, price: Price) -> Settled:
    return Part(form).settle(ends, gain, price)


def summarise(settled: Settled) -> Summary:
    return settled.summary


def gather(settled: Settled, most: int, grade: int) -> Piece:
    return settled.gather(grade, most)


def gather_exactly(settled: Settled, problem: Problem, most: int, grade: int) -> ExactPiece:
    knapsack = knapsack_of(problem)
    piece = settled.gather(grade, most)
    free = piece.items if knapsack.order is None else knapsack.order[piece.items]
    held = input_order(settled.chosen.copy(), knapsack.order)
    held[free] = False
    sums = exact_sum(knapsack.objective[held]), exact_sum(knapsack.weight[held])
    return ExactPiece(piece, knapsack.objective[free], knapsack.weight[free], *sums)


def exact_sums(loaded: Loaded, pick: Pick) -> tuple[Exact, Exact]:
    x, knapsack = pick.mask(loaded), knapsack_of(loaded.problem)
    return exact_sum(knapsack.objective[x]), exact_sum(knapsack.weight[x])


def chosen_rows(part: Any, origin: Origin, layout: Layout, digest: bytes, mask: Masking) -> Any:
    loaded = rows.load(part, origin, layout)
    return rows.rows_of(part, loaded, np.flatnonzero(mask(rows.confirmed(loaded, digest))))
