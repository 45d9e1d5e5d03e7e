"""A standard form to its best selections, by the engine that its rows and numbers call for."""

import math

from gmckp import kernels
from gmckp.engines.common.limits import Watch
from gmckp.engines.common.outcome import Outcome, Wanted
from gmckp.engines.k_best import KBest
from gmckp.engines.one_row.search import search_one_row
from gmckp.presolve.copies import spelled_out
from gmckp.presolve.counts import counts_as_groups
from gmckp.presolve.form import Cost, Form
from gmckp.report.status import Stop

if kernels.COMPILED:
    from gmckp.engines.portfolio.entry import search_portfolio
    from gmckp.engines.rows.side_searches import by_weight_alone

FEW_GROUPS = 2  # what a lone total comes down to


def search(form: Form, watch: Watch, wanted: Wanted) -> Outcome:
    """What is wanted, as far as the watch allows."""
    if wanted.fits is not None:  # only the trees for many rows can ask it
        return _by_tree(form, watch, wanted, -math.inf)
    if not form.has_one_row:
        return _many_rows(form, watch, wanted)
    if form.copies is not None:
        recast = spelled_out(form) if wanted.size == 1 else None
        if recast is None:
            return _by_tree(form, watch, wanted, -math.inf)
        return search(recast.form, watch, wanted).restored(recast.postsolve)
    if wanted.size > 1:
        return KBest(form, watch, wanted).search()
    return search_one_row(form, watch, wanted.upper_bound)


def _many_rows(form: Form, watch: Watch, wanted: Wanted) -> Outcome:
    """First the short cuts: the other rows may not bind, or may come down to groups."""
    grouped, first = counts_as_groups(form), Outcome()
    compiled = watch.options.engine != "python" and form.compact
    if compiled and wanted.size == 1 and (grouped is None or len(grouped.form.low) > FEW_GROUPS):
        first = by_weight_alone(form, watch, wanted.upper_bound)
        enough = min(wanted.upper_bound, watch.cutoff(first.cost) + 1)
        if first.stop is not Stop.FINISHED or first.bound >= enough:
            return first
    if grouped is not None:
        return search(grouped.form, watch, wanted).restored(grouped.postsolve)
    return _by_tree(form, watch, wanted, first.bound)


def _by_tree(form: Form, watch: Watch, wanted: Wanted, lower_bound: Cost) -> Outcome:
    if watch.options.engine == "python" or not form.compact:
        from gmckp.engines.exact.rows_tree import RowsTree

        watch.tally.engine = "python"
        return RowsTree(form, watch, wanted).search()
    return search_portfolio(form, watch, wanted, lower_bound)
