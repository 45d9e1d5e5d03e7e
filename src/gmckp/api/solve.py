"""`solve`: the best selection."""

import math
from collections.abc import Iterable
from functools import partial
from time import perf_counter
from typing import Any

from gmckp.api.per_item import second_costs
from gmckp.api.start import arranged_start
from gmckp.engines.common.limits import Watch
from gmckp.errors import warn
from gmckp.model.inside import allows_tolerance, model_of, require_problem
from gmckp.model.problem import Problem
from gmckp.report.result import Result, with_reason
from gmckp.report.status import Status, Stop
from gmckp.solving.answer import Answer, result_of
from gmckp.solving.arrangements import with_best_roles
from gmckp.solving.direct import direct_driver, optimal_result, other_answer
from gmckp.solving.exactly import solve_exactly
from gmckp.solving.feasibility import count_clash
from gmckp.solving.infeasible_sets import why_infeasible
from gmckp.solving.noise import warn_of_noise
from gmckp.solving.options import OnProgress, make_watch, standing_by, tell_end
from gmckp.solving.second_objective import least_of_optima


def solve(
    problem: Problem,
    *,
    time_limit: float | None = None,
    node_limit: int | None = None,
    memory_limit: int | None = None,
    gap: float = 0,
    engine: str = "auto",
    threads: int | None = None,
    start: Any = None,
    on_progress: OnProgress | None = None,
    then_minimize: Iterable[Any] | None = None,
    then_maximize: Iterable[Any] | None = None,
) -> Result:
    """The best selection, with a proof unless a limit, `gap` or Ctrl-C ends the search first.

    `time_limit` is in seconds and `memory_limit` in bytes. `start` is a known selection.
    `on_progress` gets a `Progress` now and then, and stops the search by returning True.
    `then_minimize` or `then_maximize` has a number for each item, and decides among the optima.

    >>> result = solve(Problem(maximize=[6, 10, 12], weight=[1, 2, 3], capacity=5))
    >>> result.objective, result.selected.tolist()
    (22, [1, 2])
    """
    watch = make_watch(time_limit, node_limit, memory_limit, gap, engine, threads, on_progress)
    if then_minimize is None and then_maximize is None:
        result = solve_under(watch, problem, start)
    else:
        result = _by_two_objectives(watch, problem, start, then_minimize, then_maximize)
    tell_end(on_progress, result)
    return result


def solve_under(watch: Watch, problem: Problem, start: Any = None) -> Result:
    require_problem(problem)
    if start is not None or (driver := direct_driver(problem, watch)) is None:
        return best_answer(watch, problem, start)[1]
    outcome = driver.solve(math.inf)
    if outcome.chosen is not None and outcome.bound == outcome.cost:
        return optimal_result(problem, outcome.chosen, outcome.cost, watch.tally.stats())
    answer = other_answer(problem, driver.form, outcome, watch.options)
    return _result(watch, problem, answer)


def _by_two_objectives(watch: Watch, problem: Problem, start: Any, *second: Any) -> Result:
    require_problem(problem)
    model, costs = second_costs(problem, *second)
    answer, result = best_answer(watch, problem, start, tolerant=False)
    if result.stop is Stop.GAP:
        warn("the search stopped within `gap`, so the second objective was not tried")
    if answer.x is None or not answer.proved:
        return result
    answer = least_of_optima(model, answer, costs, standing_by(watch, result))
    return result_of(problem, answer, watch)


def best_answer(
    watch: Watch, problem: Problem, start: Any, tolerant: bool = True
) -> tuple[Answer, Result]:
    """The long way, which serves any problem and keeps the exact figures."""
    first, arrangement = (None, None) if start is None else arranged_start(problem, start, watch)
    if count_clash(problem) is not None:
        answer = Answer(Stop.FINISHED, proved=True)
    else:
        tolerant = tolerant and allows_tolerance(problem)
        model = model_of(problem)
        answers = solve_exactly(model, 1, watch, first, tolerant, arrangement=arrangement)
        (answer,) = with_best_roles(model, answers, watch)
        warn_of_noise(problem, answer, watch)
    return answer, _result(watch, problem, answer)


def _result(watch: Watch, problem: Problem, answer: Answer) -> Result:
    """The search for a reason may take as much of the time limit as is left now."""
    result = result_of(problem, answer, watch)
    if result.status is not Status.INFEASIBLE:
        return result
    seconds = watch.options.deadline - perf_counter()
    options = watch.options._replace(listener=None)
    return with_reason(result, partial(why_infeasible, problem, options, seconds))
