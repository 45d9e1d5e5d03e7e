"""A standard form and its side rows to the k best selections."""

from dataclasses import replace

from gmckp.engines.common.watch import HALTS, Cost, Outcome, Watch
from gmckp.form.standard import Scaled, input_order
from gmckp.model.problem import Model
from gmckp.numbers.column import Mask
from gmckp.numbers.sums import exact_sum
from gmckp.solving.answer import meets_rhs
from gmckp.solving.queue.pool import Pool
from gmckp.solving.queue.queue import Explorer
from gmckp.solving.queue.space import space_of


def ranked(model: Model, scaled: Scaled, k: int, watch: Watch, beat: Cost) -> Outcome:
    """Only selections that cost less than `beat` are looked for."""

    def judge(chosen: Mask) -> int | None:
        x = input_order(chosen, model.order)
        fits = not scaled.weight.over or meets_rhs(model, exact_sum(model.weight[x]))
        return scaled.form.sums(chosen)[0] if fits else None

    pool, gap = Pool(k, judge), watch.gap
    pool.cutoff, pool.worth = beat - 1, replace(watch).cutoff
    # The searches of subproblems run to their optimum, and their figures are not the problem's.
    watch.gap = 0.0
    explorer = Explorer(*space_of(scaled.form, model.side, model.order), pool, watch)
    if (report := watch.report) is not None:
        watch.report = lambda cost, bound: report(*explorer.figures(cost, bound))
    outcome = Outcome()
    try:
        explorer.run()
    except HALTS as cause:
        outcome.halt(cause)
    finally:
        watch.gap = gap
    if pool.found:
        (outcome.cost, outcome.chosen), *outcome.others = ((c, x) for c, _, x in pool.found)
    outcome.bound = pool.bound
    return outcome
