"""A model to its exact answers, where the search may have run on rounded numbers.

A rounded form is a relaxation: it keeps every feasible selection and overstates no cost. So its
bound is true, and its selections only have to be summed exactly. Usually that settles them. If
not, the items that no better selection can change are held, and the rest are scaled again.
"""

import math
from dataclasses import replace
from functools import partial

from gmckp.engines.common.outcome import HALTS, Outcome, stop_of
from gmckp.engines.common.watch import Watch
from gmckp.engines.search import search
from gmckp.form.standard import Form
from gmckp.form.standardize import standardize
from gmckp.model.model import Model
from gmckp.numbers.column import Mask
from gmckp.report.status import Stop
from gmckp.solving.answer import Answer, progress_of
from gmckp.solving.ledger import Ledger
from gmckp.solving.narrow import Remainder, narrowed, unforced
from gmckp.solving.queue.ranked import ranked


def prove(
    model: Model, k: int, watch: Watch, start: Mask | None = None, tolerant: bool = True
) -> list[Answer]:
    """Up to k answers, best first. With no selection, one answer says what is known."""
    ledger = Ledger(model, k, watch.options, tolerant, start)
    rest, rounding, checking = unforced(model), watch.options.engine != "python", False
    try:
        while rest is not None:
            form = standardize(rest.model, rounding=rounding, tick=watch.tick)
            outcome = _search(rest, form, ledger, watch, checking)
            all_fit = ledger.take(rest, form, outcome)
            if not all_fit:
                _search_safe_side(rest, form, ledger, watch)
            if ledger.stop is not Stop.FINISHED or (form.cost_scale.exact and all_fit):
                break
            if ledger.is_complete():
                break
            cutoff = ledger.last_cost(rest, form) - 1
            rest, finer = narrowed(model, rest, form, outcome, cutoff, watch)
            if not finer:  # scaling again would change nothing, so give up what is in the way
                rounding, checking = not all_fit, checking or not all_fit
        else:
            ledger.close()
    except HALTS as cause:
        ledger.stop = stop_of(cause)
    return ledger.answers()


def _search(rest: Remainder, form: Form, ledger: Ledger, watch: Watch, checking: bool) -> Outcome:
    """`checking` has the search itself turn down what fits only the rounded weights."""
    watch = _in_units(rest, form, ledger, watch)
    beat = watch.cutoff(ledger.last_cost(rest, form)) + 1
    if checking or ledger.size > 1 or rest.model.side is not None:
        return ranked(rest.model, form, ledger.size, watch, beat)
    return search(form, watch, beat)


def _search_safe_side(rest: Remainder, form: Form, ledger: Ledger, watch: Watch) -> None:
    """Find a selection that meets the demand whatever the rounding hid. This proves no bound."""
    watch = _in_units(rest, form, ledger, watch).within(math.inf, -math.inf, -math.inf)
    outcome = search(replace(form, demand=form.demand + form.weight_scale.over), watch)
    ledger.take(rest, form, replace(outcome, bound=-math.inf))


def _in_units(rest: Remainder, form: Form, ledger: Ledger, watch: Watch) -> Watch:
    """The watch, with its gap and its reports in the units of this form."""
    options, tally = watch.options, watch.tally
    gap, zero = ledger.gap_in(rest, form)
    if options.listener is None:
        return Watch(options, tally, gap, zero)
    report = partial(options.listener, partial(progress_of, rest.model, form.cost_scale, tally))
    cost, bound = ledger.figures_in(rest, form)
    return Watch(options, tally, gap, zero, report).within(cost, bound, cost)
