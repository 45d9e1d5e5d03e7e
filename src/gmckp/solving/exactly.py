"""A model to its exact answers, where the search may have run on rounded numbers.

A rounded form is a relaxation: it keeps every feasible selection and overstates no cost. So its
bound is true, and its selections only have to be summed exactly. Usually that settles them. If
not, the items that no better selection can change are held, and the rest are scaled again.
"""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from gmckp.engines.common.limits import Watch
from gmckp.engines.common.outcome import HALTS, Outcome, Wanted, stop_of
from gmckp.engines.search import search
from gmckp.model.bounded import whole_row
from gmckp.model.model import Model, weight_sides
from gmckp.model.usage import broken_rows
from gmckp.numbers.column import Array
from gmckp.presolve.form import Form
from gmckp.presolve.standardize import standardize
from gmckp.report.status import Stop
from gmckp.solving.answer import Answer, progress_of
from gmckp.solving.diverse import DiverseList
from gmckp.solving.narrow import Remainder, narrowed, unforced
from gmckp.solving.seats import seats_of
from gmckp.solving.solution_pool import SolutionPool


def solve_exactly(
    model: Model,
    k: int,
    watch: Watch,
    start: Array | None = None,
    tolerant: bool = True,
    differ: int = 0,
) -> list[Answer]:
    """Up to k answers, best first. With no selection, one answer says what is known."""
    if (differ and k > 1) or (model.serving is not None and model.serving.conditions is None):
        known = (
            None
            if start is None
            else SolutionPool(model, 1, watch.options, tolerant, start).found[0]
        )
        return DiverseList(model, differ, watch, known).answers(
            k, partial(solve_exactly, tolerant=tolerant)
        )
    if model.serving is not None:
        model = seats_of(model).model
    pool = SolutionPool(model, k, watch.options, tolerant, start)
    rest, rounding, checking = unforced(model), watch.options.engine != "python", False
    try:
        while rest is not None:
            form = standardize(rest.model, rounding=rounding, tick=watch.tick)
            outcome = _search(rest, form, pool, watch, checking)
            all_fit = pool.take(rest, form, outcome)
            if not all_fit:
                _search_safe_side(rest, form, pool, watch)
            if pool.stop is not Stop.FINISHED or (form.cost_scale.exact and all_fit):
                break
            if pool.is_complete():
                break
            cutoff = pool.last_cost(rest, form) - 1
            rest, finer = narrowed(model, rest, form, outcome, cutoff, watch)
            if not finer:  # scaling again would change nothing, so give up what is in the way
                rounding, checking = not all_fit, checking or not all_fit
        else:
            pool.close()
    except HALTS as cause:
        pool.stop = stop_of(cause)
    return pool.answers()


def _search(
    rest: Remainder, form: Form, pool: SolutionPool, watch: Watch, checking: bool
) -> Outcome:
    """`checking` has the search itself turn down what fits only the rounded weights."""
    if watch.options.gap or watch.options.listener or not form.cost_scale.exact:
        watch = _in_units(rest, form, pool, watch)
    upper_bound = watch.cutoff(pool.last_cost(rest, form)) + 1 if pool.found else math.inf
    if pool.size == 1 and not checking and form.has_one_row:
        return search(form, watch, Wanted(1, upper_bound))
    # With no tolerance, a rounded cost proves the last place only by that of the next.
    size = pool.size + (not (form.cost_scale.exact or pool.tolerant))
    fits = partial(_fits, pool.model, rest, form) if form.is_rounded else None
    return search(form, watch, Wanted(size, upper_bound, fits))


def _fits(model: Model, rest: Remainder, form: Form, amounts: Array) -> bool:
    """Whether a selection of the form truly keeps the rows that were rounded."""
    x = rest.whole(amounts).astype(np.int64)
    rounded = (rows for rows, block in zip(model.rows, form.rows, strict=True) if block.doubt)
    weight = whole_row(model.weight, *weight_sides(model))
    return not any(next(broken_rows(rows, x), None) for rows in (weight, *rounded))


def _search_safe_side(rest: Remainder, form: Form, pool: SolutionPool, watch: Watch) -> None:
    """Find a selection that meets the demand whatever the rounding hid. This proves no bound."""
    watch = _in_units(rest, form, pool, watch).within(math.inf, -math.inf, -math.inf)
    wanted = Wanted(fits=None if form.has_one_row else partial(_fits, pool.model, rest, form))
    outcome = search(replace(form, demand=form.demand + form.weight_scale.over), watch, wanted)
    pool.take(rest, form, replace(outcome, bound=-math.inf))


def _in_units(rest: Remainder, form: Form, pool: SolutionPool, watch: Watch) -> Watch:
    """The watch, with its gap and its reports in the units of this form."""
    options, tally = watch.options, watch.tally
    gap, zero = pool.gap_in(rest, form)
    if options.listener is None:
        return Watch(options, tally, gap, zero)
    report = partial(options.listener, partial(progress_of, rest.model, form.cost_scale, tally))
    cost, bound = pool.figures_in(rest, form)
    return Watch(options, tally, gap, zero, report).within(cost, bound, cost)
