"""A large form with one row, searched on what the sieve leaves of it."""

import math
from collections.abc import Callable

import numpy as np

from gmckp.engines.common.outcome import Outcome
from gmckp.engines.common.watch import Watch
from gmckp.engines.root.shard import Shard
from gmckp.engines.root.sieve import Sieve
from gmckp.form.standard import Cost, Form
from gmckp.numbers.exact import ceil_div


def search_sifted(
    form: Form, watch: Watch, beat: Cost, search: Callable[[Form, Watch, Cost], Outcome]
) -> Outcome:
    """The bound is true of the whole form, and falls short if the sieve has dropped too much."""
    sieve, tuning = Sieve(form), watch.options.tuning
    if not sieve.bracket(tuning.deviations) or (left := sieve.sift(tuning.most_left)) is None:
        return Outcome()
    items, start, low, (cost, weight) = left
    counts = start, low, start[1:] if sieve.loose else np.ones(len(low), np.int64)
    rest = Form(
        form.cost[items], form.weight[items], *counts, form.demand - weight, form.offset + cost
    )
    if (outside := _outside(rest, sieve)) is None:
        return Outcome()
    found = search(rest, watch.within(math.inf, -math.inf, outside), min(beat, outside))
    outcome = Outcome(bound=min(found.bound, outside), stop=found.stop)
    if found.chosen is not None:
        outcome.chosen, outcome.cost = sieve.chosen, found.cost
        sieve.chosen[items] = found.chosen
    return outcome


def _outside(rest: Form, sieve: Sieve) -> int | None:
    """The least cost of a selection that the sieve has dropped; None if its prices were wrong."""
    shard = Shard(rest)
    if (price := shard.search()) is None:
        return None
    top, bottom = price
    for side, end in ((1, sieve.low_price), (-1, sieve.high_price)):
        end_top, end_bottom = end.as_integer_ratio()
        if side * (top * end_bottom - end_top * bottom) < 0:
            return None
    (cost, weight), (loss, fineness) = shard.base(), sieve.loss.as_integer_ratio()
    beyond = top * (rest.demand - weight) * fineness + loss * bottom
    least: int = rest.offset + cost + ceil_div(beyond, bottom * fineness)
    return least
