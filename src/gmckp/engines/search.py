"""A standard form to its best selections, by the engine that its rows and numbers call for."""

from gmckp import kernels
from gmckp.engines.common.outcome import HALTS, Outcome, Wanted
from gmckp.engines.common.watch import Watch
from gmckp.engines.paper.rows_tree import RowsTree
from gmckp.engines.single import search_one_row
from gmckp.form.copies import spelled_out
from gmckp.form.standard import Form

if kernels.COMPILED:
    from gmckp.engines.rows.driver import RowsDriver


def search(form: Form, watch: Watch, wanted: Wanted) -> Outcome:
    """What is wanted, as far as the watch allows."""
    if wanted.size == 1 and wanted.fits is None and form.has_one_row:
        if form.copies is None:
            return search_one_row(form, watch, wanted.beat)
        if (spelled := spelled_out(form)) is not None:
            found = search_one_row(spelled.form, watch, wanted.beat)
            amounts = None if found.chosen is None else spelled.amounts(found.chosen)
            return Outcome(amounts, found.cost, found.bound, found.stop)
    outcome = Outcome()
    try:
        if watch.options.engine == "python" or not form.compact:
            watch.tally.engine = "python"
            RowsTree(form, watch, wanted, outcome).run()
        else:
            RowsDriver(form, watch, wanted, outcome).run()
    except HALTS as cause:
        outcome.halt(cause)
    return outcome
