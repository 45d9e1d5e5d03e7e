"""A model and its rules to the k best exact answers."""

from ..answer import Answer, answer_of, meets_rhs, true_bound
from ..column import Mask
from ..exact import Exact
from ..optimize import prepare, tolerance
from ..problem import Model
from ..result import Stop
from ..rules import Rules
from ..standard import Scaled, group_order, input_order
from ..sums import exact_sum
from ..watch import HALTS, Outcome, Watch
from .pool import Judge, Pool
from .prices import HEADROOM
from .queue import Explorer
from .space import space_of


def ranked(model: Model, rules: Rules, k: int, watch: Watch, start: Mask | None) -> list[Answer]:
    """Up to k answers, best first. With no selection, one answer says what is known."""
    scaled = prepare(
        model, watch, headroom=HEADROOM if rules.limits or rules.total is not None else 1
    )
    pool = Pool(k, _judge(model, scaled), scaled.cost.error, tolerance(model, scaled))
    (top, bottom), zero = watch.gap.as_integer_ratio(), watch.zero
    pool.spare = lambda cost: abs(int(cost) + zero) * top // bottom
    if start is not None:
        pool.offer(group_order(start, model.order))
    # The searches of subproblems run to their optimum, and their figures are not the problem's.
    watch.gap, watch.allowance = 0.0, 0
    if (report := watch.report) is not None:
        watch.report = lambda *_: report(pool.best_cost(), pool.bound)
    ending = Outcome()
    try:
        Explorer(*space_of(scaled.form, rules, model.order), pool, watch).run()
    except HALTS as cause:
        ending.halt(cause)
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
