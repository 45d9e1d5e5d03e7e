"""The paper's problem as the user states it: an objective, groups with counts, and one weight."""

from typing import Any, NamedTuple

import numpy as np

from gmckp.errors import InputError
from gmckp.numbers.column import INT64, Array, Indices
from gmckp.numbers.exact import Exact, Number, exact, is_infinite, is_long_float, number, text
from gmckp.numbers.sparse import Rows


class Groups(NamedTuple):
    """Group g is columns `start[g]:start[g + 1]` of `order`, and gives `low[g]` to `high[g]`."""

    order: Indices | None  # None where each group's columns already lie together
    start: Indices
    low: Indices
    high: Indices

    def rows(self) -> Rows:
        """The counts, as a row for each group."""
        size = self.start.item(-1)
        order = np.arange(size) if self.order is None else self.order
        return Rows(self.start, order, np.ones(size, np.int64), self.low, self.high)


class Knapsack(NamedTuple):
    """A problem's numbers, less its further rules. Its groups are as in `Groups`."""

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
    far: Number | None = None  # the weight's other side, where it has a floor and a ceiling
    weighted: bool = True  # if not, `weight` is all zeros, under a capacity of 0

    @property
    def groups(self) -> Groups:
        return Groups(self.order, self.start, self.low, self.high)

    def needs_no_scaling(self) -> bool:
        """Whether it is in 64-bit integers under one side of a weight, as the kernels take it."""
        return (
            self.objective.dtype == self.weight.dtype == INT64
            and self.far is None
            and self.weighted
            and type(self.constant) is int
            and not is_long_float(self.rhs)
        )


def checked_sides(demand: Any, capacity: Any, sense: int) -> tuple[int, Number, Number | None]:
    """`facing`, for sides that the user gave."""
    low = None if demand is None else number(demand, "demand")
    high = None if capacity is None else number(capacity, "capacity")
    if low is not None and high is not None:
        check_order(low, high, "demand and capacity")
    return facing(low, high, sense)


def facing(
    low: Number | None, high: Number | None, sense: int
) -> tuple[int, Number, Number | None]:
    """The direction, the side that the objective presses against, and the far side."""
    if low is None:
        return -1, 0 if high is None else high, None
    return (1, low, high) if high is None or sense > 0 else (-1, high, low)


def check_order(low: Number | None, high: Number | None, place: str) -> None:
    if low is None or high is None or is_infinite(low) or is_infinite(high):
        return
    if exact(low) > exact(high):
        raise InputError(f"{place}: the floor of {text(low)} is above the ceiling of {text(high)}")


def weight_sides(knapsack: Knapsack) -> tuple[Number | None, Number | None]:
    """The demand and the capacity."""
    if not knapsack.weighted:
        return None, None
    sides = knapsack.rhs, knapsack.far
    return sides if knapsack.direction > 0 else sides[::-1]


def sense_word(sense: int) -> str:
    return "minimize" if sense > 0 else "maximize"


def rhs_word(knapsack: Knapsack) -> str:
    return "demand" if knapsack.direction > 0 else "capacity"


def meets_rhs(knapsack: Knapsack, weight: Exact) -> bool:
    return knapsack.direction * (weight - exact(knapsack.rhs)) >= 0
