"""A model and its rules to the k best exact answers."""

from contextlib import suppress

from ..answer import Answer, answer_of, meets_rhs, true_bound
from ..column import Mask
from ..exact import Exact
from ..noise import without_noise
from ..optimize import prepare, tolerance
from ..problem import Model
from ..result import Stop
from ..rules import Rules
from ..standard import Scaled, group_order, input_order
from ..sums import exact_sum
from ..watch import HALTS, Outcome, Watch
from .pool import Blurred, Judge, Pool
from .prices import HEADROOM
from .queue import Explorer
from .space import space_of


def ranked(
    model: Model, rules: Rules, k: int, watch: Watch, start: Mask | None, tolerant: bool = True
) -> list[Answer]:
    """Up to k answers, best first. With no selection, one answer says what is known.

    Long decimals are rounded at first. If that blurs too much, the search starts again with the
    noise taken out of the weights, and at last with no rounding at all.
    """
    starts = [] if start is None else [start]
    with suppress(Blurred):
        return _attempt(model, rules, k, watch, starts, True, tolerant)
    simpler = without_noise(model)
    try:
        answers = _attempt(simpler, rules, k, watch, starts, simpler is not model, tolerant)
    except Blurred:
        answers = _attempt(simpler, rules, k, watch, starts, False, tolerant)
    for answer in answers:
        answer.weight = 0 if answer.x is None else exact_sum(model.weight[answer.x])
    return answers


def _attempt(
    model: Model,
    rules: Rules,
    k: int,
    watch: Watch,
    starts: list[Mask],
    rounding: bool,
    tolerant: bool,
) -> list[Answer]:
    """The selections found are left in `starts`, for the next attempt."""
    priced = rules.limits or rules.total is not None
    scaled = prepare(model, watch, rounding, HEADROOM if priced else 1)
    pool = Pool(k, _judge(model, scaled), scaled.cost.error, tolerance(model, scaled) * tolerant)
    gap = watch.gap
    (top, bottom), zero = gap.as_integer_ratio(), watch.zero
    pool.spare = lambda cost: abs(int(cost) + zero) * top // bottom
    for start in starts:
        pool.offer(group_order(start, model.order))
    # The searches of subproblems run to their optimum, and their figures are not the problem's.
    watch.gap, watch.allowance = 0.0, 0
    explorer = Explorer(*space_of(scaled.form, rules, model.order), pool, watch)
    if (report := watch.report) is not None:
        watch.report = lambda cost, bound: report(*explorer.figures(cost, bound))
    ending = Outcome()
    try:
        explorer.run()
    except HALTS as cause:
        ending.halt(cause)
    except Blurred:
        starts[:] = [input_order(chosen, model.order) for _, _, chosen in pool.found]
        raise
    finally:
        watch.gap = gap
    if not pool.found:
        return [answer_of(model, scaled, Outcome(bound=pool.bound, stop=ending.stop))]
    return [_answer(model, scaled, pool, cost, x, ending.stop) for cost, _, x in pool.found]


def _judge(model: Model, scaled: Scaled) -> Judge:
    def judge(chosen: Mask) -> Exact | None:
        if scaled.weight.error or scaled.cost.error:
            x = input_order(chosen, model.order)
            if scaled.weight.error and not meets_rhs(model, exact_sum(model.weight[x])):
                return None
            if scaled.cost.error:
                return scaled.cost.inward(exact_sum(model.objective[x])) + scaled.cost.shift
        return scaled.form.sums(chosen)[0]

    return judge


def _answer(
    model: Model, scaled: Scaled, pool: Pool, cost: Exact, chosen: Mask, stop: Stop
) -> Answer:
    answer = answer_of(model, scaled, Outcome(chosen, cost, stop=stop))
    answer.proved = pool.proves(cost)
    answer.bound = true_bound(model, scaled.cost, min(pool.bound, cost + pool.error))
    return answer
