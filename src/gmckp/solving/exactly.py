"""A model to its exact answers, where the search may have run on rounded numbers.

A rounded form is a relaxation: it keeps every feasible selection and overstates no cost. So its
bound is true, and its selections only have to be summed exactly. Usually that settles them. If
not, the items that no better selection can change are fixed, and the rest are scaled again.
"""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from gmckp.engines.common.limits import Watch
from gmckp.engines.common.outcome import HALTS, OUT_OF_MEANS, Outcome, Wanted, stop_of
from gmckp.engines.search import search
from gmckp.model.builder import Arrangement
from gmckp.model.formulation import formulated
from gmckp.model.model import Model
from gmckp.numbers.column import Array
from gmckp.presolve.fixing import presolve
from gmckp.presolve.stack import Presolved
from gmckp.report.status import Stop
from gmckp.solving.answer import Answer, of_items, progress_of
from gmckp.solving.diverse import DISTINCT, DiverseList, Spacing
from gmckp.solving.narrow import narrowed
from gmckp.solving.solution_pool import SolutionPool


def solve_exactly(
    model: Model,
    k: int,
    watch: Watch,
    start: Array | None = None,
    tolerant: bool = True,
    *,
    arrangement: Arrangement | None = None,
    spacing: Spacing = DISTINCT,
) -> list[Answer]:
    """Up to k answers, best first. With no selection, one answer says what is known.

    `start` is a feasible selection, and `arrangement` gives its roles and bags.
    """
    if model.has_auxiliaries:
        formulation = formulated(model, determined=k > 1)
        start = None if start is None else formulation.completed(start, arrangement)
        linear = formulation.model.as_stated()
        answers = solve_exactly(linear, k, watch, start, tolerant, spacing=spacing)
        afresh = k == 1 or linear is not formulation.model
        return [of_items(model, formulation, answer, afresh) for answer in answers]
    if model.is_lazy or (k > 1 and (spacing is not DISTINCT or model.repeats > 1)):
        known = SolutionPool(model, 1, watch.options, tolerant, start).found
        solver = partial(solve_exactly, tolerant=tolerant)
        return DiverseList(model, spacing, watch, known[0] if known else None).answers(k, solver)
    pool = SolutionPool(model, k, watch.options, tolerant, start)
    within, rounding, checking = None, watch.options.engine != "python", False
    try:
        while presolved := presolve(model, rounding=rounding, within=within, tick=watch.tick):
            outcome = _search(presolved, pool, watch, checking)
            all_fit = pool.take(presolved, outcome)
            if not all_fit:
                _search_safe_side(presolved, pool, watch)
            is_settled = presolved.form.cost_scale.exact and all_fit
            if pool.stop is not Stop.FINISHED or is_settled or pool.is_complete():
                break
            within, finer = narrowed(presolved, outcome, pool.last_cost(presolved) - 1, watch)
            if not finer:  # scaling again would change nothing, so give up what is in the way
                rounding, checking = not all_fit, checking or not all_fit
        else:
            pool.close()
    except HALTS as cause:
        pool.stop = stop_of(cause)
    if pool.stop in OUT_OF_MEANS and not pool.found and model.admits_empty():
        pool.add_empty()
    return pool.answers()


def _search(presolved: Presolved, pool: SolutionPool, watch: Watch, checking: bool) -> Outcome:
    """`checking` has the search itself turn down what fits only the rounded weights."""
    form = presolved.form
    if watch.options.gap or watch.options.listener or not form.cost_scale.exact:
        watch = _in_units(presolved, pool, watch)
    upper_bound = watch.cutoff(pool.last_cost(presolved)) + 1 if pool.found else math.inf
    if pool.size == 1 and not checking and form.has_one_row:
        return search(form, watch, Wanted(1, upper_bound))
    # With no tolerance, a rounded cost proves the last place only by that of the next.
    size = pool.size + (not (form.cost_scale.exact or pool.tolerant))
    fits = partial(_fits, pool.model, presolved) if form.is_rounded else None
    return search(form, watch, Wanted(size, upper_bound, fits))


def _fits(model: Model, presolved: Presolved, amounts: Array) -> bool:
    """Whether a selection of the form truly keeps the rows that may have been rounded."""
    x = presolved.postsolve(amounts).astype(np.int64)
    return not any(
        next(rows.broken(x), None) for rows in model.rows if rows.values.dtype.kind != "i"
    )


def _search_safe_side(presolved: Presolved, pool: SolutionPool, watch: Watch) -> None:
    """Find a selection that meets the demand whatever the rounding hid. This proves no bound."""
    form = presolved.form
    watch = _in_units(presolved, pool, watch).within(math.inf, -math.inf, -math.inf)
    wanted = Wanted(fits=None if form.has_one_row else partial(_fits, pool.model, presolved))
    outcome = search(replace(form, demand=form.demand + form.weight_scale.over), watch, wanted)
    pool.take(presolved, replace(outcome, bound=-math.inf))


def _in_units(presolved: Presolved, pool: SolutionPool, watch: Watch) -> Watch:
    """The watch, with its gap and its reports in the units of this form."""
    options, tally = watch.options, watch.tally
    gap, zero = pool.gap_in(presolved)
    if options.listener is None:
        return Watch(options, tally, gap, zero)
    report = partial(
        options.listener,
        partial(
            progress_of, pool.model.sense, presolved.constant, presolved.form.cost_scale, tally
        ),
    )
    cost, bound = pool.figures_in(presolved)
    return Watch(options, tally, gap, zero, report).within(cost, bound, cost)
