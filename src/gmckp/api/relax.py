"""`relax`: the optimum of the linear relaxation."""

from fractions import Fraction

import numpy as np

from gmckp.api.relaxation import Relaxation, beyond_one_row
from gmckp.engines.common.limits import Watch
from gmckp.engines.one_row.search import root_of
from gmckp.model.formulation import formulated
from gmckp.model.inside import (
    knapsack_of,
    model_of,
    naming_of,
    require_problem,
    rules_of,
    shape_of,
    substitution_of,
)
from gmckp.model.model import Model
from gmckp.model.naming import Naming
from gmckp.model.problem import Problem
from gmckp.numbers.exact import Exact
from gmckp.presolve.fixing import presolve
from gmckp.presolve.form import Form
from gmckp.report.result import RelaxedResult, shaped
from gmckp.solving.feasibility import count_clash
from gmckp.solving.options import make_watch
from gmckp.solving.relaxed import Relaxed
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
        result = infeasible(knapsack_of(problem))
    elif beyond_one_row(problem):
        result = _under_rules(problem, watch)
    elif rules_of(problem):  # only `include` and `exclude`
        result = Relaxation(problem).result
    else:
        result = _at_the_root(problem)
    return shaped(result, shape_of(problem))


def _at_the_root(problem: Problem) -> RelaxedResult:
    knapsack = knapsack_of(problem)
    units = Units(knapsack)
    if (root := root_of(units.form)) is None:
        return infeasible(knapsack)
    chosen, crossing = root
    price = Fraction(0) if crossing is None else Fraction(*units.change(*crossing))
    return units.result(chosen, units.form.weight_scale.inward(knapsack.rhs), price, crossing)


def _under_rules(problem: Problem, watch: Watch) -> RelaxedResult:
    model = formulated(model_of(problem), lazy=True).model
    presolved = presolve(model, rounding=False, relaxed=True)
    vertex = presolved and Relaxed(presolved.form, watch).vertex(presolved.form.demand)
    if presolved is None or vertex is None:
        return infeasible(knapsack_of(problem))
    amounts = presolved.postsolve(np.array(vertex.amounts, dtype=object))[: model.items]
    if (substitution := substitution_of(problem)) is not None:
        amounts = substitution.values(amounts)
    fractional = {item: part for item, part in enumerate(amounts.tolist()) if part.denominator > 1}
    weight_price, prices = _prices(model, naming_of(problem), presolved.form, vertex.prices)
    objective = Fraction(presolved.objective_of(vertex.cost))
    return RelaxedResult(objective, weight_price, fractional, amounts.astype(np.float64), prices)


def _prices(
    model: Model, naming: Naming, form: Form, by_row: dict[int, Exact]
) -> tuple[Fraction, dict[str, Fraction]]:
    """The weight's price, and that of each rule that binds, by its words."""
    rules = [rule for rule in model.rules if not rule.sets_bounds]
    blocks = form.blocks()[not model.weighted :]  # a form has a weight, if only of zeros
    rows = (
        (rule, row, one.scale)
        for rule, one in zip(rules, blocks, strict=True)
        for row in range(len(one.low))
    )
    weight_price, prices = Fraction(0), dict[str, Fraction]()
    for index, (rule, row, scale) in enumerate(rows, start=not model.weighted):
        if rule.is_given or not (own := by_row.get(index)):
            continue
        price = Fraction(form.cost_scale.outward(own), scale.outward(1))
        words = (rule.original or rule).describe(row, -1 if own * scale.top > 0 else 1, naming)
        prices[words if words not in prices else f"{words} (row {index})"] = price
        weight_price = price if rule.is_weight else weight_price
    return weight_price, prices
