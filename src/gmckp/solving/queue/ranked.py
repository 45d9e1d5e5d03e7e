"""A standard form and its side rows to the k best selections."""

from gmckp.engines.common.outcome import HALTS, Outcome
from gmckp.engines.common.watch import Watch
from gmckp.form.standard import Cost, Form, input_order
from gmckp.model.model import Model, meets_rhs
from gmckp.numbers.column import Mask
from gmckp.numbers.sums import exact_sum
from gmckp.solving.queue.pool import Pool
from gmckp.solving.queue.queue import Explorer
from gmckp.solving.queue.space import space_of


def ranked(model: Model, form: Form, k: int, watch: Watch, beat: Cost) -> Outcome:
    """Only selections that cost less than `beat` are looked for."""

    def judge(chosen: Mask) -> int | None:
        x = input_order(chosen, model.order)
        fits = not form.weight_scale.over or meets_rhs(model, exact_sum(model.weight[x]))
        return form.sums(chosen)[0] if fits else None

    pool = Pool(k, judge)
    pool.cutoff, pool.worth = beat - 1, watch.cutoff

    def report(cost: Cost, bound: Cost) -> None:
        if watch.report is not None:
            watch.report(*explorer.figures(cost, bound))

    # The searches of subproblems run to their optimum, and their figures are not the problem's.
    inner = Watch(watch.options, watch.tally, report=watch.report and report)
    explorer = Explorer(*space_of(form, model.side, model.order), pool, inner)
    outcome = Outcome()
    try:
        explorer.run()
    except HALTS as cause:
        outcome.halt(cause)
    if pool.found:
        (outcome.cost, outcome.chosen), *outcome.others = ((c, x) for c, _, x in pool.found)
    outcome.bound = pool.bound
    return outcome
