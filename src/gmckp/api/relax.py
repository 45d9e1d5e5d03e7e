"""`relax`: the optimum of the linear relaxation."""

from fractions import Fraction

import numpy as np

from gmckp.api.relaxation import Relaxation, beyond_one_row
from gmckp.engines.common.limits import Watch
from gmckp.engines.one_row.search import root_of
from gmckp.model.model import weight_sides
from gmckp.model.problem import (
    Problem,
    blocks_of,
    model_of,
    require_problem,
    rules_of,
    shape_of,
    stated_of,
    substitution_of,
)
from gmckp.model.words import stated_row_words, weight_words
from gmckp.numbers.exact import Exact, exact
from gmckp.numbers.sums import untimed
from gmckp.presolve.form import Form, group_order
from gmckp.report.result import RelaxedResult, shaped
from gmckp.solving.feasibility import count_clash
from gmckp.solving.narrow import unforced
from gmckp.solving.options import make_watch
from gmckp.solving.relaxed import Relaxed, fractional_form
from gmckp.solving.seats import seats_of
from gmckp.solving.units import Units, infeasible


def relax(problem: Problem) -> RelaxedResult:
    """The exact optimum of the linear relaxation, with the price of each rule that binds.

    >>> relax(Problem(maximize=[6, 10, 12], weight=[1, 2, 3], capacity=5)).fractional
    {2: Fraction(2, 3)}
    """
    return relax_under(make_watch(engine="python"), problem)


def relax_under(watch: Watch, problem: Problem) -> RelaxedResult:
    """Beyond one row, the watch's time limit raises Stopped."""
    require_problem(problem)
    if count_clash(problem) is not None:
        result = infeasible(model_of(problem))
    elif beyond_one_row(problem):
        result = _under_rules(problem, watch)
    elif rules_of(problem).names():  # only `include` and `exclude`
        result = Relaxation(problem).result
    else:
        result = _at_the_root(problem)
    return shaped(result, shape_of(problem))


def _at_the_root(problem: Problem) -> RelaxedResult:
    model = model_of(problem)
    units = Units(model)
    if (root := root_of(units.form)) is None:
        return infeasible(model)
    chosen, crossing = root
    price = Fraction(0) if crossing is None else Fraction(*units.change(*crossing))
    return units.result(chosen, units.form.weight_scale.inward(model.rhs), price, crossing)


def _under_rules(problem: Problem, watch: Watch) -> RelaxedResult:
    seats = seats_of(model_of(problem))
    model, size = seats.model, len(seats.model.weight)
    if (rest := unforced(model)) is None:
        return infeasible(model_of(problem))
    form = fractional_form(rest.model, untimed)
    if (vertex := Relaxed(form, watch).vertex(form.demand)) is None:
        return infeasible(model_of(problem))
    amounts = np.zeros(size, object)
    if rest.held is not None:
        amounts += rest.held.astype(np.int64).astype(object)
    free = group_order(np.arange(size), model.order) if rest.free is None else rest.free
    amounts[free] += np.array(vertex.amounts, dtype=object)
    amounts = seats.of_items(amounts)
    if (substitution := substitution_of(problem)) is not None:
        amounts = substitution.values(amounts)
    fractional = {item: part for item, part in enumerate(amounts.tolist()) if part.denominator > 1}
    objective = Fraction(form.cost_scale.outward(vertex.cost) + exact(rest.model.constant))
    weight_price, prices = _prices(problem, form, vertex.prices)
    return RelaxedResult(objective, weight_price, fractional, amounts.astype(np.float64), prices)


def _prices(
    problem: Problem, form: Form, by_row: dict[int, Exact]
) -> tuple[Fraction, dict[str, Fraction]]:
    """The weight's price, and that of each rule that binds, by its words."""
    stated = form.blocks()[: 1 + len(blocks_of(problem))]  # any others are the seats'
    rows = ((at, row, one.scale) for at, one in enumerate(stated) for row in range(len(one.low)))
    weight_price, prices = Fraction(0), dict[str, Fraction]()
    for index, (block, row, scale) in enumerate(rows):
        if not (own := by_row.get(index)):
            continue
        price = Fraction(form.cost_scale.outward(own), scale.outward(1))
        side = -1 if own * scale.top > 0 else 1
        if block:
            words = stated_row_words(problem, block - 1, row, side)
        else:
            bound = weight_sides(model_of(stated_of(problem)))[side > 0]
            words, weight_price = weight_words(side, bound), price
        prices[words if words not in prices else f"{words} (row {index})"] = price
    return weight_price, prices
