"""A problem's bare numbers, which are all that solving needs."""

from typing import Any, NamedTuple

import numpy as np

from gmckp.model.bounded import check_order, whole_row
from gmckp.model.copies import MOST_COPIES, UNBOUNDED, implied_bounds
from gmckp.model.eligibility import Eligibility
from gmckp.model.linear import Rows
from gmckp.numbers.column import Array, Indices, is_integral
from gmckp.numbers.exact import Exact, Number, exact, number


class Model(NamedTuple):
    """A problem's numbers with no labels. Group g is items `start[g]:start[g + 1]` of `order`."""

    objective: Array
    weight: Array
    rhs: Number
    sense: int  # +1 to minimise, -1 to maximise
    direction: int  # +1 for a demand, -1 for a capacity
    order: Indices | None
    start: Indices
    low: Indices
    high: Indices
    constant: Number
    include: Indices = np.zeros(0, np.int64)
    exclude: Indices = np.zeros(0, np.int64)
    rows: tuple[Rows, ...] = ()  # every other rule, over the items in input order
    far: Number | None = None  # the weight's other side, where it has a floor and a ceiling
    weighted: bool = True  # if not, `weight` is all zeros, under a capacity of 0
    copies: Indices | None = None  # the most of each item; None where that is 1 for all
    serving: Eligibility | None = None  # where items may serve several groups


def checked_sides(demand: Any, capacity: Any, sense: int) -> tuple[int, Number, Number | None]:
    """The direction, the right-hand side and the far side."""
    if demand is None:
        return -1, 0 if capacity is None else number(capacity, "capacity"), None
    low = number(demand, "demand")
    if capacity is None:
        return 1, low, None
    high = number(capacity, "capacity")
    check_order(low, high, "demand and capacity")
    return (1, low, high) if sense > 0 else (-1, high, low)


def weight_sides(model: Model) -> tuple[Number | None, Number | None]:
    """The demand and the capacity."""
    if not model.weighted:
        return None, None
    return (model.rhs, model.far) if model.direction > 0 else (model.far, model.rhs)


def group_rows(model: Model) -> Rows:
    """The counts, as a row for each group."""
    size = len(model.weight)
    order = np.arange(size) if model.order is None else model.order
    return Rows(model.start, order, np.ones(size, np.int64), model.low, model.high)


def with_copies(model: Model, stated: Indices) -> Model:
    """The model with these copies, each UNBOUNDED one lowered to what its counts and rows imply."""
    bounds, unstated = stated, stated == UNBOUNDED
    if unstated.any():
        groups, weight = group_rows(model), whole_row(model.weight, *weight_sides(model))
        known = stated.copy()
        known[model.exclude] = np.minimum(known[model.exclude], 1)
        implied = implied_bounds(known, [groups, weight, *model.rows])
        # With enough for `include` and its group, an implied bound never takes a rule's blame.
        enough = np.empty_like(stated)
        enough[groups.columns] = model.low.clip(1, MOST_COPIES).repeat(np.diff(model.start))
        bounds = np.where(unstated, np.maximum(implied, enough), stated)
    return model._replace(copies=bounds if (bounds != 1).any() else None)


def sense_word(model: Model) -> str:
    return "minimize" if model.sense > 0 else "maximize"


def rhs_word(model: Model) -> str:
    return "demand" if model.direction > 0 else "capacity"


def meets_rhs(model: Model, weight: Exact) -> bool:
    return weight >= exact(model.rhs) if model.direction > 0 else weight <= exact(model.rhs)


def beats(model: Model, objective: Exact, other: Exact) -> bool:
    return objective < other if model.sense > 0 else objective > other


def is_whole(model: Model) -> bool:
    return is_integral(model.objective) and exact(model.constant).denominator == 1
