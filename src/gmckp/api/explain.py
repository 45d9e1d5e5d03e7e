"""`explain`: why this selection, or why there is none."""

from collections.abc import Iterable
from typing import Any

from gmckp.api.solve import best_answer
from gmckp.engines.common.limits import Watch
from gmckp.engines.common.outcome import HALTS, stop_of
from gmckp.errors import InputError
from gmckp.explaining.gains import gains
from gmckp.explaining.inquiry import Advance, Inquiry
from gmckp.explaining.nearest import Nearest
from gmckp.explaining.repairs import InfeasibleSet
from gmckp.explaining.reversals import Reversals, helpers_of
from gmckp.model.inside import require_problem
from gmckp.model.item_names import ItemNames
from gmckp.model.problem import Problem
from gmckp.numbers.exact import whole
from gmckp.report.explanation import Explanation, RuleEffect
from gmckp.report.status import Stop
from gmckp.solving.options import OnProgress, make_watch, tell_end


def explain(
    problem: Problem,
    items: Iterable[int | str] | None = None,
    *,
    nearest: int = 10,
    time_limit: float | None = None,
    node_limit: int | None = None,
    memory_limit: int | None = None,
    gap: float = 0,
    engine: str = "auto",
    threads: int | None = None,
    start: Any = None,
    on_progress: OnProgress | None = None,
) -> Explanation:
    """The best selection, what reversing some items' fates would lose, and what each rule costs.

    The items are those asked about, or else the `nearest` that lose least. If the problem has no
    selection, the rules are a set that clash. The limits are for the whole call.

    >>> why = explain(Problem(maximize=[6, 10, 12], weight=[1, 2, 3], capacity=5))
    >>> [(one.item, one.chosen, one.loss) for one in why.items]
    [(0, False, 4), (1, True, 4), (2, True, 6)]
    >>> [(one.rule, one.gain) for one in why.rules]
    [('capacity 5', 6)]
    """
    watch = make_watch(time_limit, node_limit, memory_limit, gap, engine, threads, on_progress)
    explanation = explain_under(watch, problem, items, nearest, start)
    if explanation.stop is not Stop.INTERRUPTED:
        tell_end(on_progress, explanation.result)
    return explanation


def explain_under(
    watch: Watch,
    problem: Problem,
    items: Any,
    nearest: int,
    start: Any = None,
    advance: Advance = lambda _: None,
) -> Explanation:
    require_problem(problem)
    asked, count = None if items is None else _indices(problem, items), whole(nearest, "nearest")
    best, result = best_answer(watch, problem, start)
    inquiry = Inquiry(problem, watch, best, result, advance)
    inquiry.stop = best.stop
    if best.x is None:
        rules = _clashing(inquiry) if best.proved else []
        return Explanation(result, [], rules, inquiry.stop, problem)
    reversals, rules = Reversals(inquiry), list[RuleEffect]()
    try:
        if asked is not None:
            reversals.ask(asked)
        elif count:
            Nearest(reversals, count).find()
        rules.extend(gains(inquiry))
    except HALTS as cause:
        inquiry.stop = stop_of(cause)
    rules.sort(key=lambda rule: -(rule.gain or 0))
    found = [reversal for _, _, reversal in reversals.found]
    stop = result.stop if inquiry.stop is Stop.FINISHED else inquiry.stop
    return Explanation(result, found, rules, stop, problem, asked is not None)


def _indices(problem: Problem, items: Any) -> list[int]:
    """A name that several items share stands for each of them."""
    item_names = ItemNames(problem.names, len(problem))
    found = set(item_names.find_all(items, "items").tolist())
    for helper in found.intersection(helpers_of(problem)):
        raise InputError(
            f"items: {item_names.called(helper)} is continuous, and follows from the others"
        )
    return sorted(found)


def _clashing(inquiry: Inquiry) -> list[RuleEffect]:
    clash = InfeasibleSet(inquiry)
    try:
        clash.run()
    except HALTS as cause:
        inquiry.stop = stop_of(cause)
    return clash.found()
