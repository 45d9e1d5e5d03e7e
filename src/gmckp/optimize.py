"""A model to its exact answer, where the search may have run on rounded numbers.

Rounded weights only relax the problem, and a rounded objective has a known error. Usually the
selection found passes the exact check and the error is within the tolerance. If not, the rounded
form still proves which items every optimum agrees on. The few that are left are solved again:
rounded more finely while they keep shrinking, and then exactly.
"""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from .answer import Answer, answer_of, meets_rhs, progress_of, relative_gap
from .column import Indices, Mask, largest
from .exact import ceil_div, exact
from .noise import nearest_multiples, without_noise
from .problem import Model
from .restrict import Groups, remaining_groups
from .result import Stop
from .search import graded, search_from
from .standard import Scaled, Standard, group_order, input_order, standardize
from .sums import exact_sum
from .watch import Outcome, Watch

TOLERANCE = 0.999e-12  # of the largest coefficient; the margin covers this figure's own rounding


def prepare(model: Model, watch: Watch, rounding: bool = True, headroom: int = 1) -> Scaled:
    """The standard form, with the watch set to its units."""
    rounding = rounding and watch.engine != "python"
    scaled = standardize(model, rounding=rounding, headroom=headroom)
    if rounding and not scaled.form.compact and (scaled.cost.error or scaled.weight.error):
        scaled = standardize(model, rounding=False, headroom=headroom)
    scale = scaled.cost
    watch.zero = int(scale.inward(model.constant)) + scale.shift if model.constant else 0
    watch.allowance = max(0, tolerance(model, scaled) - 2 * scale.error)
    if watch.listener is not None:
        watch.report = partial(watch.listener, partial(progress_of, model, scale, watch))
    return scaled


def tolerance(model: Model, scaled: Scaled) -> int:
    """How near to the optimum is optimal, in units of cost. Only rounded floats have any."""
    if scaled.cost.error and model.objective.dtype.kind == "f":
        return int(TOLERANCE * largest(scaled.form.cost))
    return 0


def optimize(model: Model, watch: Watch, start: Mask | None, rounding: bool = True) -> Answer:
    """`start`, in input order, is a selection known to be feasible."""
    scaled = prepare(model, watch, rounding)
    first = None if start is None else group_order(start, model.order)
    outcome = search_from(first, scaled.form, watch)
    answer = answer_of(model, scaled, outcome)
    if outcome.chosen is None or not (scaled.cost.error or scaled.weight.error):
        return answer
    relaxed = outcome
    if borderline := not meets_rhs(model, answer.weight):
        outcome = _surely_feasible(first, scaled, relaxed, watch)
        answer = answer_of(model, scaled, outcome)
    if answer.x is None:
        doubt = np.zeros(len(model.weight), bool), np.arange(len(model.weight))
    elif _settled(model, scaled, outcome, answer, 2 * scaled.cost.error, watch):
        return answer
    elif answer.stop is Stop.FINISHED:
        grades = relaxed.grades() or graded(scaled.form, watch)
        doubt = grades.chosen, grades.up_to(grades.needed(outcome.cost + 2 * scaled.cost.error))
        # Rounding errors cancel on the items that this selection and every optimum agree on.
        error = ceil_div(scaled.cost.error * len(doubt[1]), max(1, int(scaled.form.high.sum())))
        if _settled(model, scaled, outcome, answer, error, watch):
            return answer
    if answer.stop is not Stop.FINISHED:
        return answer
    return _refine(model, scaled.form, doubt, answer, watch, borderline)


def _settled(
    model: Model, scaled: Scaled, outcome: Outcome, answer: Answer, error: int, watch: Watch
) -> bool:
    """Whether the answer is near enough, if rounding can hide an improvement of only `error`."""
    if outcome.bound == -math.inf:
        return False
    apart = outcome.cost - outcome.bound + error
    answer.proved |= apart <= tolerance(model, scaled)
    if error < 2 * scaled.cost.error:
        answer.bound = answer.objective - scaled.cost.outward(apart)
    near = (
        watch.gap
        and answer.bound is not None
        and relative_gap(answer.objective, answer.bound) <= watch.gap
    )
    return bool(answer.proved or near)


def _surely_feasible(start: Mask | None, scaled: Scaled, relaxed: Outcome, watch: Watch) -> Outcome:
    """The best selection that meets the demand whatever the rounding, with the relaxed bound."""
    form = replace(scaled.form, demand=scaled.form.demand + 2 * scaled.weight.error)
    with watch.within(Outcome(bound=relaxed.bound), relaxed.bound):
        outcome = search_from(start, form, watch)
    outcome.bound = relaxed.bound
    if relaxed.stop is not Stop.FINISHED:
        outcome.stop = relaxed.stop
    return outcome


def _refine(
    model: Model,
    form: Standard,
    doubt: tuple[Mask, Indices],
    answer: Answer,
    watch: Watch,
    borderline: bool,
) -> Answer:
    """Solve again on the items in doubt, with the rest as in the base.

    `borderline` says that the rounded weights let a selection pass that does not fit.
    """
    base, items = doubt
    groups = Groups(form.start, form.low, form.high)
    if len(items) < len(base):
        groups = remaining_groups(groups, base, items)
    x = input_order(base, model.order)
    free = items if model.order is None else model.order[items]
    x[free] = False
    held = x.nonzero()[0]
    held_weight = exact_sum(model.weight[held])
    core = Model(
        model.objective[free],
        model.weight[free],
        exact(model.rhs) - held_weight,
        model.sense,
        model.direction,
        None,
        *groups,
        exact(model.constant) + exact_sum(model.objective[held]),
    )
    simpler = without_noise(core) if borderline else core
    start = None if answer.x is None else answer.x[free]
    if simpler is not core or 2 * len(free) <= len(x):
        finer = optimize(simpler, watch, start)
    else:
        finer = _unrounded(core, watch, start)
    if finer.bound is not None and answer.bound is not None:
        finer.bound = (max if model.sense > 0 else min)(answer.bound, finer.bound)
    if finer.x is None:
        return finer
    x[free] = finer.x
    weight = held_weight + exact_sum(core.weight[finer.x])
    return replace(finer, x=x, selected=x.nonzero()[0], weight=weight)


def _unrounded(model: Model, watch: Watch, start: Mask | None) -> Answer:
    """The last resort. Floats that tie this much are often multiples of a unit but for noise."""
    if model.objective.dtype.kind == "f":
        multiples, noise = nearest_multiples(model.objective)
        if noise <= TOLERANCE * largest(model.objective):
            answer = optimize(model._replace(objective=multiples), watch, start, rounding=False)
            if answer.x is not None:
                answer.objective = exact_sum(model.objective[answer.x]) + exact(model.constant)
            if answer.bound is not None:
                answer.bound -= model.sense * noise
            return answer
    return optimize(model, watch, start, rounding=False)
