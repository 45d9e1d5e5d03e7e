"""Problem to standard form to search to Result."""

from typing import Any

from .answer import Answer, result_of
from .errors import InputError
from .feasibility import checked_start, count_clash, extreme_weight, out_of_reach
from .optimize import optimize
from .options import OnProgress, make_watch, tell
from .problem import Problem
from .result import Progress, Result, Stop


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
    if (reason := count_clash(problem)) is not None:
        return result_of(problem, Answer(Stop.FINISHED, proved=True), watch, reason)
    first = None if start is None else checked_start(problem, start)
    answer = optimize(problem._model, watch, first)
    if answer.proved and answer.x is None:
        reason = out_of_reach(problem._model, extreme_weight(problem._model))
    result = result_of(problem, answer, watch, reason)
    if on_progress is not None and result.stop is not Stop.INTERRUPTED:
        stats = result.stats
        tell(on_progress, Progress(result.objective, result.bound, result.gap, stats.nodes, stats.seconds))
    return result


def require_problem(problem: object) -> None:
    if not isinstance(problem, Problem):
        raise InputError(f"expected a Problem, not {problem!r:.60}; gmckp.read makes one of a file")
