"""A problem's bare numbers, which are all that solving needs."""

from typing import NamedTuple

import numpy as np

from gmckp.model.rules import Rules, Side, side_of
from gmckp.numbers.column import Array, Indices, is_integral
from gmckp.numbers.exact import Exact, Number, exact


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
    side: Side | None = None
    include: Indices = np.zeros(0, np.int64)
    exclude: Indices = np.zeros(0, np.int64)

    def under(self, rules: Rules) -> "Model":
        """The model with these rules in place of its own."""
        side = side_of(rules, len(self.weight))
        return self._replace(side=side, include=rules.include, exclude=rules.exclude)


def sense_word(model: Model) -> str:
    return "minimize" if model.sense > 0 else "maximize"


def rhs_word(model: Model) -> str:
    return "demand" if model.direction > 0 else "capacity"


def meets_rhs(model: Model, weight: Exact) -> bool:
    return weight >= exact(model.rhs) if model.direction > 0 else weight <= exact(model.rhs)


def is_whole(model: Model) -> bool:
    return is_integral(model.objective) and exact(model.constant).denominator == 1
