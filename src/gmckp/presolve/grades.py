"""Reduction as Python sees it: which items a selection of at most some cost can change."""

import math
from typing import Any, NamedTuple

import numpy as np

from gmckp.numbers.column import Array, Indices, Mask
from gmckp.numbers.exact import ceil_div
from gmckp.presolve.form import Form

NEVER = 127  # the kernels' grade for an item that no selection can change


class Grades(NamedTuple):
    """An item of grade k loses less than 2**k, and at least 2**(k - 1), when it leaves the base.

    Losses and `relaxed`, the relaxation's optimum, are `scale` times finer than costs.
    """

    chosen: Mask
    grades: Array
    never: int  # the grade of an item that no selection can change
    relaxed: int
    scale: int

    def up_to(self, grade: int) -> Indices:
        return (self.grades <= min(grade, self.never - 1)).nonzero()[0]

    def needed(self, target: int) -> int:
        """The greatest grade that a selection of cost at most `target` can change."""
        return max(0, self.scale * target - self.relaxed).bit_length()

    def holding(self, size: int) -> int:
        """The least grade that takes in this many items."""
        return int(np.bincount(self.grades).cumsum().searchsorted(size))

    def outside(self, grade: int) -> Any:
        """The least cost of a selection that changes an item above this grade."""
        above = int(self.grades[self.grades > grade].min(initial=self.never))
        if above == self.never:
            return math.inf
        return ceil_div(self.relaxed + (1 << above - 1), self.scale)


def grades_of(
    form: Form,
    chosen: Mask,
    sums: tuple[int, int],
    price: tuple[int, int],
    grades: Array,
    never: int = NEVER,
) -> Grades:
    """`sums` are the cost and weight of the base, which is optimal at `price`."""
    relaxed = price[1] * (form.offset + sums[0]) + price[0] * (form.demand - sums[1])
    return Grades(chosen, grades, never, relaxed, price[1])
