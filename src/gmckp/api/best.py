"""`best`: the k best selections."""

from collections.abc import Iterable
from operator import attrgetter
from time import perf_counter
from typing import Any

import numpy as np

from gmckp.api.per_item import turns_of
from gmckp.engines.common.limits import GRACE, Watch
from gmckp.errors import InputError
from gmckp.model.inside import allows_tolerance, ranking_model, require_problem
from gmckp.model.problem import Problem
from gmckp.model.rules.fixed import Exclude
from gmckp.numbers.exact import whole
from gmckp.report.notebook import Ranking
from gmckp.report.result import Result, amended
from gmckp.report.status import Status, Stop
from gmckp.solving.answer import result_of
from gmckp.solving.arrangements import with_best_roles
from gmckp.solving.diverse import DISTINCT, Spacing
from gmckp.solving.exactly import solve_exactly
from gmckp.solving.feasibility import count_clash
from gmckp.solving.options import OnProgress, make_watch, tell_end


def best(
    problem: Problem,
    k: int,
    *,
    differ: int | None = None,
    exposure: float | Iterable[Any] | None = None,
    time_limit: float | None = None,
    node_limit: int | None = None,
    memory_limit: int | None = None,
    gap: float = 0,
    engine: str = "auto",
    threads: int | None = None,
    on_progress: OnProgress | None = None,
) -> list[Result]:
    """The k best distinct selections, best first; or all of them, if there are fewer.

    With `differ`, each is the best that leaves out at least so many items of every earlier one.
    `exposure` is a share, or one for each item: no item is in more than that share of the k.

    A result is "optimal" if its place in the list is proved. If the search is cut short, every
    result's `stop` says why, and with none found the list holds one "unknown" result.

    >>> [r.objective for r in best(Problem(maximize=[6, 10, 12], weight=[1, 2, 3], capacity=5), 3)]
    [22, 18, 16]
    """
    watch = make_watch(time_limit, node_limit, memory_limit, gap, engine, threads, on_progress)
    results = best_under(watch, problem, k, differ, exposure)
    if results:
        tell_end(on_progress, results[0])
    return Ranking(results)


def best_under(
    watch: Watch, problem: Problem, k: int, differ: int | None = None, exposure: Any = None
) -> list[Result]:
    require_problem(problem)
    if whole(k, "k") < 1:
        raise InputError("k: ask for at least 1 selection")
    apart = 0 if differ is None else whole(differ, "differ")
    turns = None if exposure is None else turns_of(problem, exposure, int(k))
    if count_clash(problem) is not None:
        return []
    model = ranking_model(problem, int(k))
    if turns is not None:
        model = model.with_rule(Exclude(np.flatnonzero(turns == 0)))
    spacing = Spacing(apart, turns) if apart or turns is not None else DISTINCT
    answers = solve_exactly(
        model, int(k), watch, tolerant=allows_tolerance(problem), spacing=spacing
    )
    if (mended := with_best_roles(model, answers, watch)) is not answers:
        in_order = sorted(mended, key=attrgetter("objective"), reverse=model.sense < 0)
        answers = in_order if spacing is DISTINCT else mended
    stop, results = answers[0].stop, []
    for answer in answers:
        results.append(result_of(problem, answer, watch))
        if perf_counter() > watch.options.deadline + 2 * GRACE and len(results) < len(answers):
            stop = Stop.TIME_LIMIT
            break
    if stop is not Stop.FINISHED:
        return [result if result.stop is stop else amended(result, stop=stop) for result in results]
    return [result for result in results if result.status is not Status.INFEASIBLE]
