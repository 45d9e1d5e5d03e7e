"""Solving a form with one row and no copies, by the engine that its numbers allow."""

import math

import numpy as np

from gmckp import kernels
from gmckp.engines.common.limits import Watch
from gmckp.engines.common.outcome import HALTS, Outcome
from gmckp.engines.exact.padded import pad
from gmckp.engines.exact.price import find_root
from gmckp.engines.exact.rounds import Rounds, reduced_costs
from gmckp.numbers.column import Mask
from gmckp.presolve.form import Cost, Form
from gmckp.presolve.grades import Grades, grades_of

if kernels.COMPILED:
    from gmckp.engines.one_row.driver import Driver
    from gmckp.engines.one_row.entry import Search
    from gmckp.engines.one_row.root.shard import Shard
    from gmckp.engines.one_row.shards.slices import is_large, search_slices


def search_one_row(form: Form, watch: Watch, upper_bound: Cost = math.inf) -> Outcome:
    """Find the best selection, as far as the watch allows.

    With `upper_bound`, the search ends once the bound reaches it, and may return a worse selection.
    """
    options = watch.options
    if (
        options.engine != "python"
        and is_large(len(form.cost), form.high, options.tuning)
        and form.compact
    ):
        return search_slices(form, watch, upper_bound, _run_engine)
    return _run_engine(form, watch, upper_bound)


def _run_engine(form: Form, watch: Watch, upper_bound: Cost) -> Outcome:
    if watch.options.engine != "python" and form.compact:
        return Driver(Search(form, watch), lambda: form, watch).solve(upper_bound)
    outcome, watch.tally.engine = Outcome(), "python"
    try:
        Rounds(form, watch, upper_bound, outcome).run()
    except HALTS as cause:
        outcome.halt(cause)
    outcome.bound = min(outcome.bound, outcome.cost)
    return outcome


def graded(form: Form, watch: Watch) -> Grades:
    """The base and every item's grade, for a form whose demand can be met."""
    if watch.options.engine != "python" and form.compact:
        shard = Shard(form)
        price = shard.search()
        return grades_of(form, shard.chosen, shard.base(), price, shard.grade(price)[0])
    padded = pad(form, watch.tick)
    root = find_root(padded, form.demand, watch.tick)
    assert root is not None
    reduced = reduced_costs(padded, root, watch.tick)
    bits = {item: cost.bit_length() for item, cost in reduced.items()}
    never = max(bits.values(), default=0) + 1
    grades = np.array([bits.get(item, never) for item in range(padded.size)], dtype=np.int64)
    chosen, price = padded.mask(root.chosen), root.price.as_integer_ratio()
    return grades_of(form, chosen, padded.sums(root.chosen), price, grades, never)


def root_of(form: Form) -> tuple[Mask, tuple[int, int] | None] | None:
    """The relaxation's base and the swap that crosses the demand, or None if infeasible."""
    if kernels.COMPILED and form.compact:
        shard = Shard(form)
        return None if shard.search() is None else (shard.chosen, shard.crossing())
    padded = pad(form)
    root = find_root(padded, form.demand)
    return None if root is None else (padded.mask(root.chosen), root.crossing)
