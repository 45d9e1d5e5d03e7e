"""The linear relaxation: one answer, or the paper's walk kept warm."""

from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from gmckp.engines.common.watch import Watch
from gmckp.engines.paper.padded import pad
from gmckp.engines.paper.ratios import Swap
from gmckp.engines.paper.walk import Walk
from gmckp.engines.single import root_of
from gmckp.errors import InputError
from gmckp.form.standard import group_order, input_order
from gmckp.form.standardize import standardize
from gmckp.model.model import Model, rhs_word, weight_sides
from gmckp.model.problem import (
    Problem,
    blocks_of,
    fold_of,
    model_of,
    require_problem,
    rules_of,
    shape_of,
    stated_of,
)
from gmckp.model.roster import find_items
from gmckp.model.words import rule_words, weight_words
from gmckp.numbers.column import Mask
from gmckp.numbers.exact import Exact, Number, exact, number
from gmckp.numbers.sums import untimed
from gmckp.report.result import RelaxedResult
from gmckp.solving.feasibility import count_clash
from gmckp.solving.narrow import unforced
from gmckp.solving.options import make_watch
from gmckp.solving.relaxed import Relaxed, fractional_form
from gmckp.solving.seats import seats_of


class Step(NamedTuple):
    """One parametric step. `weight` and `objective` are the totals after the whole swap.

    In a group with a range of counts, `leaving` or `entering` may be None.
    """

    leaving: int | None
    entering: int | None
    ratio: Fraction
    weight: Fraction
    objective: Fraction


def relax(problem: Problem) -> RelaxedResult:
    """The exact optimum of the linear relaxation, with the price of each rule that binds.

    >>> relax(Problem(maximize=[6, 10, 12], weight=[1, 2, 3], capacity=5)).fractional
    {2: Fraction(2, 3)}
    """
    return relax_under(make_watch(engine="python"), problem)


def relax_under(watch: Watch, problem: Problem) -> RelaxedResult:
    """Beyond one row, the watch's time limit raises Stopped."""
    require_problem(problem)
    return _as_stated(problem, _relaxed(problem, watch))


def _as_stated(problem: Problem, result: RelaxedResult) -> RelaxedResult:
    shape = shape_of(problem)
    return result if shape is None else replace(result, x=result.x.reshape(shape))


def _relaxed(problem: Problem, watch: Watch) -> RelaxedResult:
    if _beyond_one_row(problem):
        return _under_rules(problem, watch)
    if rules_of(problem).names():
        return Relaxation(problem)._of_items()
    if count_clash(problem) is not None:
        return _infeasible(model_of(problem))
    units = _Units(model_of(problem))
    demand = units.form.weight_scale.inward(model_of(problem).rhs)
    root = root_of(units.form)
    if root is None:
        return _infeasible(model_of(problem))
    chosen, crossing = root
    if crossing is None:
        return units.result(chosen, demand, Fraction(0), None)
    cost, weight = units.change(*crossing)
    return units.result(chosen, demand, Fraction(cost, weight), crossing)


def _beyond_one_row(problem: Problem) -> list[str]:
    names = [name for name in rules_of(problem).names() if name not in ("include", "exclude")]
    if fold_of(problem) is not None:
        return ["a model whose variables are not plain counts of items"]
    others = {
        "both demand and capacity": model_of(problem).far is not None,
        "items that serve several groups": model_of(problem).serving,
        "a name in include that several items share": rules_of(problem).someone,
    }
    return [*names, *filter(others.get, others)]


def _under_rules(problem: Problem, watch: Watch) -> RelaxedResult:
    seats = seats_of(model_of(problem))
    model, size = seats.model, len(seats.model.weight)
    if count_clash(problem) is not None or (rest := unforced(model)) is None:
        return _infeasible(model_of(problem))
    form = fractional_form(rest.model, untimed)
    if (vertex := Relaxed(form, watch).vertex(form.demand)) is None:
        return _infeasible(model_of(problem))
    amounts = (
        np.zeros(size, object) if rest.held is None else rest.held.astype(np.int64).astype(object)
    )
    free = group_order(np.arange(size), model.order) if rest.free is None else rest.free
    amounts[free] += np.array(vertex.amounts, dtype=object)
    amounts = seats.of_items(amounts)
    if (fold := fold_of(problem)) is not None:
        amounts = fold.values(amounts)
    fractional = {item: part for item, part in enumerate(amounts.tolist()) if part.denominator > 1}
    objective = Fraction(form.cost_scale.outward(vertex.cost) + exact(rest.model.constant))
    prices, rows = (
        {},
        (
            (at, row, one.scale)
            for at, one in enumerate(form.blocks())
            for row in range(len(one.low))
        ),
    )
    weight_price = Fraction(0)
    for number_, (block, row, scale) in enumerate(rows):
        if not (own := vertex.prices.get(number_)) or block > len(blocks_of(problem)):
            continue
        price = Fraction(form.cost_scale.outward(own), scale.outward(1))
        side = -1 if own * scale.top > 0 else 1
        if block:
            words = rule_words(problem, block - 1, row, side)
        else:
            bound = weight_sides(model_of(stated_of(problem)))[side > 0]
            words, weight_price = weight_words(side, bound), price
        prices[words if words not in prices else f"{words} (row {number_})"] = price
    return RelaxedResult(objective, weight_price, fractional, amounts.astype(np.float64), prices)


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
        if beyond := _beyond_one_row(problem):
            raise InputError(f"the paper's walk does not support {' or '.join(beyond)}; relax does")
        self._problem, self._model = problem, model_of(problem)
        order = self._model.order
        self._place = np.arange(len(problem)) if order is None else order.argsort()
        self._ruled = dict.fromkeys(self._model.include.tolist(), True) | dict.fromkeys(
            problem.exclude, False
        )
        self._rhs, self._fixed, self._walk = self._model.rhs, dict[int, bool | None](), None
        self._steps: list[Step] | None = None  # worked out when asked for
        if count_clash(problem) is None:
            self._units = _Units(self._model)
            demand = self._units.form.weight_scale.inward(self._model.rhs)
            fixed = {int(self._place[item]): value for item, value in self._ruled.items()}
            self._walk = Walk(pad(self._units.form), demand, fixed)

    @property
    def steps(self) -> list[Step]:
        if self._steps is None:
            taken = [] if self._walk is None else self._walk.steps
            self._steps = [self._units.step(*step) for step in taken]
        return list(self._steps)

    @property
    def result(self) -> RelaxedResult:
        return _as_stated(self._problem, self._of_items())

    def _of_items(self) -> RelaxedResult:
        walk = self._walk
        if walk is None or not walk.feasible():
            return _infeasible(self._model)
        swap = walk.fractional
        part = None if swap is None else (swap.leaving, swap.entering)
        return self._units.result(
            walk.padded.mask(walk.basis.chosen), walk.demand, walk.price(), part
        )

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
        if not self._model.weighted:
            raise InputError("set_rhs: the problem has no demand or capacity")
        self._rhs, self._steps = number(value, rhs_word(self._model)), None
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

    def _set(self, item: Any, value: bool | None, keyword: str) -> None:
        (index,) = find_items([item], self._problem.names, len(self._problem), keyword)
        if index in self._ruled and value != self._ruled[index]:
            rule = "include" if self._ruled[index] else "exclude"
            raise InputError(f"{keyword}: item {index} is held by the problem's {rule}")
        self._fixed[int(index)], self._steps = value, None
        if self._walk is not None:
            self._walk.fix(int(self._place[index]), value)


class _Units:
    """An exact standard form, and its figures in the user's terms. Other indices are blanks."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.form = standardize(model, rounding=False)

    def item(self, index: int) -> int | None:
        if not 0 <= index < len(self.model.weight):
            return None
        return index if self.model.order is None else int(self.model.order[index])

    def change(self, leaving: int, entering: int) -> tuple[int, int]:
        form, cost, weight = self.form, 0, 0
        for sign, index in ((-1, leaving), (1, entering)):
            if self.item(index) is not None:
                cost += sign * int(form.cost[index])
                weight += sign * int(form.weight[index])
        return cost, weight

    def objective(self, cost: Exact) -> Fraction:
        return Fraction(self.form.cost_scale.outward(cost) + exact(self.model.constant))

    def price(self, ratio: Fraction) -> Fraction:
        return Fraction(self.form.cost_scale.outward(ratio), self.form.weight_scale.outward(1))

    def step(self, swap: Swap, cost: int, weight: int) -> Step:
        scale = self.form.weight_scale
        return Step(
            self.item(swap.leaving),
            self.item(swap.entering),
            self.price(swap.ratio),
            Fraction(scale.outward(weight + swap.gain + scale.shift)),
            self.objective(self.form.offset + cost + swap.ratio * swap.gain),
        )

    def result(
        self, chosen: Mask, demand: Exact, price: Fraction, swap: tuple[int, int] | None
    ) -> RelaxedResult:
        """The basis, with as much of the swap as reaches the demand."""
        cost, weight = self.form.sums(chosen)
        x = input_order(chosen, self.model.order).astype(np.float64)
        scale = self.form.weight_scale
        words = weight_words(-self.model.direction, scale.outward(demand + scale.shift))
        prices = {words: self.price(price)} if price else {}
        if swap is None:
            return RelaxedResult(self.objective(cost), self.price(price), {}, x, prices)
        part = Fraction(demand - weight, self.change(*swap)[1])
        shares = zip(map(self.item, swap), (1 - part, part), strict=True)
        values = {item: share for item, share in shares if item is not None}
        x[list(values)] = [float(share) for share in values.values()]
        objective = self.objective(cost + price * (demand - weight))
        fractional = dict(sorted(values.items())) if part < 1 else {}
        return RelaxedResult(objective, self.price(price), fractional, x, prices)


def _infeasible(model: Model) -> RelaxedResult:
    return RelaxedResult(None, None, {}, np.zeros(len(model.weight)))
