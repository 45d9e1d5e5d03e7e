"""`Relaxation`: the paper's walk, kept warm."""

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from gmckp.engines.exact.padded import pad
from gmckp.engines.exact.ratios import Swap
from gmckp.engines.exact.walk import Walk
from gmckp.errors import InputError
from gmckp.model.inside import (
    keywords_in_force,
    knapsack_of,
    positions_of,
    require_problem,
    shape_of,
    substitution_of,
)
from gmckp.model.item_names import find_items
from gmckp.model.knapsack import rhs_word
from gmckp.model.problem import Problem
from gmckp.numbers.exact import Number, number
from gmckp.report.result import RelaxedResult, shaped
from gmckp.solving.feasibility import count_clash
from gmckp.solving.units import Units, infeasible


class Step(NamedTuple):
    """One parametric step. `weight` and `objective` are the totals after the whole swap.

    In a group with a range of counts, `leaving` or `entering` may be None.
    """

    leaving: int | None
    entering: int | None
    ratio: Fraction
    weight: Fraction
    objective: Fraction


class Relaxation:
    """Won and Chung's algorithm, for your own tree search.

    It starts from each group's cheapest items and steps to the right-hand side. Every change
    then restarts from the basis at hand, and `steps` holds the steps that the last one took.

    >>> walk = Relaxation(Problem(maximize=[6, 10, 12], weight=[1, 2, 3], capacity=5))
    >>> walk.fix(2, 1)
    >>> walk.result.objective
    Fraction(23, 1)
    """

    def __init__(self, problem: Problem) -> None:
        require_problem(problem)
        if beyond := beyond_one_row(problem):
            raise InputError(f"the paper's walk does not support {' or '.join(beyond)}; relax does")
        self._problem, self._knapsack = problem, knapsack_of(problem)
        order = self._knapsack.order
        self._place = np.arange(len(problem)) if order is None else order.argsort()
        self._ruled = dict.fromkeys(map(int, problem.include), True)
        self._ruled |= dict.fromkeys(problem.exclude, False)
        self._rhs, self._fixed, self._walk = self._knapsack.rhs, dict[int, bool | None](), None
        self._steps: list[Step] | None = None  # worked out when asked for
        if count_clash(problem) is None:
            self._units = Units(self._knapsack)
            demand = self._units.form.weight_scale.inward(self._knapsack.rhs)
            fixed = {int(self._place[item]): value for item, value in self._ruled.items()}
            self._walk = Walk(pad(self._units.form), demand, fixed)

    @property
    def steps(self) -> list[Step]:
        if self._steps is None:
            taken = [] if self._walk is None else self._walk.steps
            self._steps = [self._step(*step) for step in taken]
        return list(self._steps)

    @property
    def result(self) -> RelaxedResult:
        walk, shape = self._walk, shape_of(self._problem)
        if walk is None or not walk.feasible():
            return shaped(infeasible(self._knapsack), shape)
        swap = walk.fractional
        part = None if swap is None else (swap.leaving, swap.entering)
        chosen = walk.padded.mask(walk.basis.chosen)
        return shaped(self._units.result(chosen, walk.demand, walk.price(), part), shape)

    def fix(self, item: int | str, value: int) -> None:
        """Hold an item, given by index or name, at 0 or 1."""
        if value not in (0, 1):
            raise InputError(f"fix: the value must be 0 or 1, not {value!r:.60}")
        self._set(item, bool(value), "fix")

    def unfix(self, item: int | str) -> None:
        """Free an item. Nothing happens if it is free."""
        self._set(item, None, "unfix")

    def set_rhs(self, value: Number) -> None:
        """Move the demand or capacity."""
        if not self._knapsack.weighted:
            raise InputError("set_rhs: the problem has no demand or capacity")
        self._rhs, self._steps = number(value, rhs_word(self._knapsack)), None
        if self._walk is not None:
            self._walk.demand = self._units.form.weight_scale.inward(self._rhs)
            self._walk.move()

    def __getstate__(self) -> dict[str, Any]:
        return {
            "problem": self._problem,
            "rhs": self._rhs,
            "fixed": self._fixed,
            "steps": self.steps,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        Relaxation.__init__(self, state["problem"])
        for item, value in state["fixed"].items():
            self._set(item, value, "fix")
        self.set_rhs(state["rhs"])
        self._steps = state["steps"]

    def _step(self, swap: Swap, cost: int, weight: int) -> Step:
        """The cost and the weight are those before the swap."""
        units = self._units
        return Step(
            units.item(swap.leaving),
            units.item(swap.entering),
            units.price(swap.ratio),
            units.weight(weight + swap.gain),
            units.objective(units.form.offset + cost + swap.ratio * swap.gain),
        )

    def _set(self, item: Any, value: bool | None, keyword: str) -> None:
        (index,) = find_items([item], self._problem.names, len(self._problem), keyword)
        if index in self._ruled and value != self._ruled[index]:
            rule = "include" if self._ruled[index] else "exclude"
            raise InputError(f"{keyword}: item {index} is held by the problem's {rule}")
        self._fixed[int(index)], self._steps = value, None
        if self._walk is not None:
            self._walk.fix(int(self._place[index]), value)


def beyond_one_row(problem: Problem) -> list[str]:
    """What the problem has that the walk cannot take, in words."""
    names = [name for name in keywords_in_force(problem) if name not in ("include", "exclude")]
    if substitution_of(problem) is not None:
        return ["a model whose variables are not plain counts of items"]
    others = {
        "both demand and capacity": knapsack_of(problem).far is not None,
        "items that serve several groups": positions_of(problem),
        "a name in include that several items share": any(
            isinstance(one, str) for one in problem.include
        ),
    }
    return [*names, *filter(others.get, others)]
