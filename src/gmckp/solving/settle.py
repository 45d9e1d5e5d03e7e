"""A model to its exact answers, where the search may have run on rounded numbers.

A rounded form is a relaxation: it keeps every feasible selection and overstates no cost. So its
bound is true, and its selections only have to be summed exactly. Usually that settles them. If
not, the items that no better selection can change are held, and the rest are scaled again.
"""

from dataclasses import replace
from functools import partial

from gmckp.engines.common.watch import HALTS, Outcome, Watch, stop_of
from gmckp.engines.search import search
from gmckp.form.standard import Scaled, standardize
from gmckp.model.problem import Model
from gmckp.numbers.column import Mask
from gmckp.report.result import Stop
from gmckp.solving.answer import Answer, progress_of
from gmckp.solving.ledger import Ledger
from gmckp.solving.narrow import Part, forced_part, narrowed
from gmckp.solving.queue.ranked import ranked


def optimize(
    model: Model, k: int, watch: Watch, start: Mask | None = None, tolerant: bool = True
) -> list[Answer]:
    """Up to k answers, best first. With no selection, one answer says what is known."""
    ledger = Ledger(model, k, watch, tolerant, start)
    try:
        _settle(ledger, watch)
    except HALTS as cause:
        ledger.stop = stop_of(cause)
    return ledger.answers()


def _settle(ledger: Ledger, watch: Watch) -> None:
    part, rounding, checking = forced_part(ledger.model), watch.engine != "python", False
    while part is not None:
        scaled = standardize(part.model, rounding=rounding, tick=watch.tick)
        outcome = _search(part, scaled, ledger, watch, checking)
        all_fit = ledger.take(part, scaled, outcome)
        if not all_fit:
            _search_safe_side(part, scaled, ledger, watch)
        if ledger.stop is not Stop.FINISHED or (scaled.cost.exact and all_fit) or ledger.settled():
            return
        cutoff = ledger.last_cost(part, scaled) - 1
        part, finer = narrowed(ledger.model, part, scaled.form, outcome, cutoff, watch)
        if not finer:  # scaling again would change nothing, so give up what is in the way
            rounding, checking = not all_fit, checking or not all_fit
    ledger.close()


def _search(part: Part, scaled: Scaled, ledger: Ledger, watch: Watch, checking: bool) -> Outcome:
    """`checking` has the search itself turn down what fits only the rounded weights."""
    watch.gap, watch.zero = ledger.gap_in(part, scaled)
    if watch.listener is not None:
        watch.report = partial(watch.listener, partial(progress_of, part.model, scaled.cost, watch))
    beat = watch.cutoff(ledger.last_cost(part, scaled)) + 1
    with watch.within(*ledger.figures_in(part, scaled)):
        if checking or ledger.size > 1 or part.model.side is not None:
            return ranked(part.model, scaled, ledger.size, watch, beat)
        return search(scaled.form, watch, beat)


def _search_safe_side(part: Part, scaled: Scaled, ledger: Ledger, watch: Watch) -> None:
    """Find a selection that meets the demand whatever the rounding hid. This proves no bound."""
    form = replace(scaled.form, demand=scaled.form.demand + scaled.weight.over)
    known, _ = ledger.figures_in(part, scaled)
    with watch.within(known, known.bound):
        outcome = search(form, watch)
    ledger.take(part, scaled, Outcome(outcome.chosen, outcome.cost, stop=outcome.stop))
