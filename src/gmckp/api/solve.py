"""Problem to standard form to search to Result."""

from dataclasses import replace
from typing import Any

from gmckp.errors import InputError
from gmckp.model.problem import Problem
from gmckp.numbers.exact import whole
from gmckp.report.result import Progress, Result, Status, Stop
from gmckp.solving.answer import Answer, result_of
from gmckp.solving.clash import why_infeasible
from gmckp.solving.feasibility import checked_selection, count_clash
from gmckp.solving.options import OnProgress, make_watch, tell
from gmckp.solving.settle import optimize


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
) -> Result:
    """The best selection, with a proof unless a limit, `gap` or Ctrl-C ends the search first.

    `time_limit` is in seconds and `memory_limit` in bytes. `start` is a known selection.
    `on_progress` gets a `Progress` now and then, and stops the search by returning True.

    >>> result = solve(Problem(maximize=[6, 10, 12], weight=[1, 2, 3], capacity=5))
    >>> result.objective, result.selected.tolist()
    (22, [1, 2])
    """
    require_problem(problem)
    watch = make_watch(time_limit, node_limit, memory_limit, gap, engine, threads, on_progress)
    first = None if start is None else checked_selection(problem, start, "start")
    if (reason := count_clash(problem)) is not None:
        answer = Answer(Stop.FINISHED, proved=True)
    else:
        (answer,) = optimize(problem._model.under(problem._rules), 1, watch, first)
    if answer.proved and answer.x is None:
        reason = reason or why_infeasible(problem, watch)
    result = result_of(problem, answer, watch, reason)
    _report_end(on_progress, result)
    return result


def best(
    problem: Problem,
    k: int,
    *,
    time_limit: float | None = None,
    node_limit: int | None = None,
    memory_limit: int | None = None,
    gap: float = 0,
    engine: str = "auto",
    threads: int | None = None,
    on_progress: OnProgress | None = None,
) -> list[Result]:
    """The k best distinct selections, best first; or all of them, if there are fewer.

    A result is "optimal" if its place in the list is proved. If the search is cut short, every
    result's `stop` says why, and with none found the list holds one "unknown" result.

    >>> [r.objective for r in best(Problem(maximize=[6, 10, 12], weight=[1, 2, 3], capacity=5), 3)]
    [22, 18, 16]
    """
    require_problem(problem)
    watch = make_watch(time_limit, node_limit, memory_limit, gap, engine, threads, on_progress)
    if whole(k, "k") < 1:
        raise InputError("k: ask for at least 1 selection")
    if count_clash(problem) is not None:
        return []
    answers = optimize(problem._model.under(problem._rules), int(k), watch)
    results = [result_of(problem, answer, watch) for answer in answers]
    _report_end(on_progress, results[0])
    if answers[0].stop is not Stop.FINISHED:
        return [replace(result, stop=answers[0].stop) for result in results]
    return [result for result in results if result.status is not Status.INFEASIBLE]


def _report_end(on_progress: OnProgress | None, result: Result) -> None:
    if on_progress is not None and result.stop is not Stop.INTERRUPTED:
        figures = result.objective, result.bound, result.gap
        tell(on_progress, Progress(*figures, result.stats.nodes, result.stats.seconds))


def require_problem(problem: object) -> None:
    if not isinstance(problem, Problem):
        raise InputError(f"expected a Problem, not {problem!r:.60}; gmckp.read makes one of a file")
