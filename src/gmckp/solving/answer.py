"""The way back: from exact figures to a Result."""

import math
from dataclasses import dataclass, replace
from time import perf_counter

import numpy as np

from gmckp.engines.common.limits import Tally, Watch
from gmckp.model.builder import Arrangement
from gmckp.model.formulation import Formulation
from gmckp.model.inside import knapsack_of, model_of, shape_of, substitution_of
from gmckp.model.model import Model
from gmckp.model.problem import Problem
from gmckp.model.substitution import Substitution
from gmckp.numbers.column import Array, Indices, is_integral
from gmckp.numbers.exact import Exact, Number, exact, nearest_float, outward_float
from gmckp.presolve.form import Cost
from gmckp.presolve.scaling import Scale
from gmckp.report.result import Result, made_result
from gmckp.report.status import Progress, Status, Stop


@dataclass(slots=True)
class Answer:
    """An outcome in the user's numbers and input order. `proved` with no `x` means infeasible."""

    stop: Stop
    proved: bool
    bound: Exact | None = None
    x: Array | None = None  # a mask, or amounts where the model has copies
    selected: Indices | None = None
    objective: Exact = 0
    weight: Exact = 0
    long_floats: bool = False  # whether some row has floats of more than 15 digits
    arrangement: Arrangement | None = None  # the holders of roles, and the bags


def true_bound(constant: Number, scale: Scale, bound: Cost) -> Exact | None:
    if isinstance(bound, float):
        return None
    value = scale.outward(bound - scale.under)
    return value + exact(constant) if constant else value


def relative_gap(objective: Exact, bound: Exact) -> float:
    """The distance to the bound, relative to the objective, or to the bound if that is 0."""
    if objective == bound:
        return 0.0
    apart, size = objective - bound, objective or bound
    try:
        return abs(apart.numerator * size.denominator / (apart.denominator * size.numerator))
    except OverflowError:
        return math.inf


def of_items(model: Model, formulation: Formulation, answer: Answer, afresh: bool) -> Answer:
    """An answer to the model's formulation, as one to the model.

    Unless that was determined, a search may have paid a fee that was not due. So the columns that
    follow from the items are then worked out `afresh`.
    """
    if answer.x is None:
        return answer
    x = answer.x[: model.size].astype(bool if model.copies is None else np.int64)
    arrangement = formulation.arrangement_of(answer.x)
    answer = replace(answer, x=x, selected=x.nonzero()[0], arrangement=arrangement or None)
    if afresh:
        answer.objective, answer.weight = formulation.figures(formulation.completed(x, arrangement))
        if answer.bound is not None and not model.beats(answer.bound, answer.objective):
            answer.bound, answer.proved = answer.objective, True
    return answer


def result_of(problem: Problem, answer: Answer, watch: Watch) -> Result:
    model, substitution = model_of(problem), substitution_of(problem)
    if substitution is not None:
        answer = _unfolded(problem, substitution, answer)
    x, selected = answer.x, answer.selected
    found = x is not None
    whole = (not found or answer.objective.denominator == 1) and model.is_whole()
    weighed = found and model.weighted and answer.weight.denominator == 1
    whole_weight = weighed and is_integral(model.weight)
    if x is None or selected is None:
        x, selected = np.zeros(len(problem), bool), np.zeros(0, np.int64)
    figures, amounts = figures_of(answer, found, model.sense, whole, whole_weight), None
    if not model.weighted:
        status, stop, objective, _, bound, gap = figures
        figures = status, stop, objective, None, bound, gap
    if substitution is not None:
        x, amounts = x != 0, x[selected]
    elif model.copies is not None:
        x, amounts = x.astype(bool), x[selected].astype(np.int64)
    if (shape := shape_of(problem)) is not None:
        x = x.reshape(shape)
    return made_result(
        *figures, x, selected, None, watch.tally.stats(), problem, amounts, answer.arrangement
    )


def _unfolded(problem: Problem, substitution: Substitution, answer: Answer) -> Answer:
    """With the values of the variables in place of the amounts of the items."""
    if answer.x is None:
        return answer
    values = substitution.values(answer.x)
    weight = answer.weight + substitution.shift(knapsack_of(problem).weight)
    return replace(answer, x=values, selected=np.flatnonzero(values), weight=weight)


def figures_of(
    answer: Answer, found: bool, sense: int, whole: bool, whole_weight: bool
) -> tuple[Status, Stop, float | None, float | None, float | None, float | None]:
    """The status, stop, objective, weight, bound and gap."""
    stop = answer.stop
    if answer.proved or stop is Stop.FINISHED:
        stop = Stop.FINISHED if answer.proved else Stop.GAP
    bound = None if answer.bound is None else shown_bound(answer.bound, sense, whole)
    if not found:
        return Status.INFEASIBLE if answer.proved else Status.UNKNOWN, stop, None, None, bound, None
    objective, weight = shown(answer.objective, whole), shown(answer.weight, whole_weight)
    if answer.proved:
        return Status.OPTIMAL, stop, objective, weight, bound, 0.0
    gap = None if answer.bound is None else relative_gap(answer.objective, answer.bound)
    return Status.FEASIBLE, stop, objective, weight, bound, gap


def progress_of(
    sense: int, constant: Number, scale: Scale, tally: Tally, cost: Cost, bound: Cost
) -> Progress:
    whole = scale.bottom == 1 and scale.exact and exact(constant).denominator == 1
    best = true_bound(constant, scale._replace(under=0), cost)
    limit = true_bound(constant, scale, min(bound, cost))
    return Progress(
        None if best is None else shown(best, whole),
        None if limit is None else shown_bound(limit, sense, whole),
        None if best is None or limit is None else relative_gap(best, limit),
        tally.nodes,
        perf_counter() - tally.began,
    )


def shown(value: Exact, whole: bool) -> int | float:
    return int(value) if whole else nearest_float(value)


def shown_bound(bound: Exact, sense: int, whole: bool) -> int | float:
    if whole:
        return math.ceil(bound) if sense > 0 else math.floor(bound)
    return outward_float(bound, -sense)
