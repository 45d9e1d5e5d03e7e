"""The short way from a problem to its Result: whole numbers, one row, and no other rule.

Nothing is scaled, rounded or held here, so the engine's outcome needs no ledger. On a small
problem those stages would take longer than the search.
"""

import math

from gmckp import kernels
from gmckp.engines.common.outcome import Outcome
from gmckp.engines.common.watch import Options
from gmckp.form.scaling import AS_GIVEN, NEGATED
from gmckp.form.standard import Form, input_order
from gmckp.model.model import Model
from gmckp.model.problem import Problem, fold_of, model_of, shape_of
from gmckp.numbers.column import INT64, Mask
from gmckp.numbers.exact import exact
from gmckp.report.result import Result, made_result
from gmckp.report.status import Stats, Status, Stop
from gmckp.solving.answer import Answer
from gmckp.solving.ledger import Ledger
from gmckp.solving.narrow import Remainder

if kernels.COMPILED:
    from gmckp.form.plain import plain_columns
    from gmckp.numbers.short import chosen_items


def direct_form(problem: Problem, options: Options) -> Form | None:
    """What `standardize` would give, or None if the problem must go the long way."""
    model = model_of(problem)
    if options.engine == "python" or not _is_plain(model) or fold_of(problem) is not None:
        return None
    if (order := model.order) is not None:
        model = model._replace(objective=model.objective[order], weight=model.weight[order])
    if (columns := plain_columns(model)) is None:
        return None
    cost, weight, high = columns
    rhs, direction = model.rhs, model.direction
    demand = direction * rhs if type(rhs) is int else math.ceil(direction * exact(rhs))
    scales = AS_GIVEN if model.sense > 0 else NEGATED, AS_GIVEN if direction > 0 else NEGATED
    return Form(cost, weight, model.start, model.low, high, demand, 0, *scales)


def _is_plain(model: Model) -> bool:
    return (
        model.objective.dtype is model.weight.dtype is INT64
        and model.far is model.copies is model.serving is None
        and model.weighted
        and type(model.constant) is int
        and not (model.rows or len(model.include) or len(model.exclude))
    )


def optimal_result(problem: Problem, chosen: Mask, cost: int, stats: Stats) -> Result:
    """From the proved optimum of its `direct_form`."""
    model, shape = model_of(problem), shape_of(problem)
    x = input_order(chosen, model.order)
    selected, weight = chosen_items(x, model.weight)
    objective = model.sense * cost + model.constant
    figures = Status.OPTIMAL, Stop.FINISHED, objective, weight, objective, 0.0
    x = x if shape is None else x.reshape(shape)
    return made_result(*figures, x, selected, None, stats, problem, None)


def other_answer(problem: Problem, form: Form, outcome: Outcome, options: Options) -> Answer:
    """From a search of its `direct_form` that proved no selection optimal."""
    model = model_of(problem)
    ledger = Ledger(model, 1, options, False, None)
    ledger.take(Remainder(model), form, outcome)
    return ledger.answers()[0]
