"""`solve_many`: independent problems on any executor."""

import threading
from collections import deque
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import ExitStack
from functools import partial
from typing import TYPE_CHECKING, Any, overload

from gmckp.api.solve import solve
from gmckp.errors import InputError
from gmckp.model.problem import Problem
from gmckp.report.result import Result, slim
from gmckp.report.status import Progress
from gmckp.solving.direct import brief_results
from gmckp.solving.machine import default_threads
from gmckp.solving.options import make_watch

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

BATCH_SECONDS = 0.02  # long beside the cost of a task, short beside a run
BATCH_ITEMS = 200_000
BATCH_PROBLEMS = 128
# Where problems take less, several are tried in one call of the kernel. A problem's time includes
# its waits for the GIL, which such calls spare, so a lower figure would keep them from starting.
BRIEF_SECONDS = 0.002
BEYOND_LIMITS = "on_progress", "start", "then_minimize", "then_maximize"  # options that rule it out
BRIEF_ITEMS = 15_000  # in such a call, so that its searches stay in the cache


@overload
def solve_many(
    problems: Sequence[Problem], executor: "Executor | None" = None, **options: Any
) -> list[Result]: ...
@overload
def solve_many(
    problems: Iterable[Problem], executor: "Executor | None" = None, **options: Any
) -> Iterator[Result]: ...
def solve_many(
    problems: Iterable[Problem], executor: "Executor | None" = None, **options: Any
) -> Iterable[Result]:
    """Each problem's Result, in input order. The options are those of `solve`, for each problem.

    A list or tuple gives a list. Any other iterable gives an iterator, which draws problems only
    a little ahead of its results. Without an executor, threads do the work.

    >>> budgets = [Problem(maximize=[6, 10, 12], weight=[1, 2, 3], capacity=c) for c in (3, 5)]
    >>> [result.objective for result in solve_many(budgets)]
    [16, 22]
    """
    if isinstance(problems, Sequence):
        return list(stream(problems, executor, options, slimmed=executor is not None))
    return stream(problems, executor, options)


def stream(
    problems: Iterable[Problem], executor: Any, options: dict[str, Any], slimmed: bool = True
) -> Generator[Result, None, None]:
    """With `slimmed`, results let go of their problems, which are then not kept or sent back."""
    from concurrent.futures import ThreadPoolExecutor

    options = options | {"threads": options.get("threads") or 1}
    unwatched = all(options.get(key) is None for key in BEYOND_LIMITS)
    waiting: deque[Future[list[Result]]] = deque()
    own_threads, leaving = executor is None, threading.Event()
    with ExitStack() as stack:
        if own_threads:
            executor = stack.enter_context(ThreadPoolExecutor(default_threads()))
            options["on_progress"] = partial(_should_stop, leaving, options.get("on_progress"))
            stack.callback(leaving.set)
        stack.callback(lambda: [future.cancel() for future in waiting])
        ahead = 3 * getattr(executor, "_max_workers", 16)
        numbered, size, brief = enumerate(problems), 1, False
        while True:
            while len(waiting) < ahead and (batch := _next_batch(numbered, size)):
                waiting.append(executor.submit(_solve_batch, batch, options, slimmed, brief))
            if not waiting:
                return
            try:
                results = waiting[0].result()
            except KeyboardInterrupt:
                if own_threads:  # what they have begun stops at once, with its best selection
                    leaving.set()
                    begun = [future for future in reversed(waiting) if not future.cancel()]
                    for future in reversed(begun):
                        yield from future.result()
                raise
            waiting.popleft()
            seconds = sum(result.stats.seconds for result in results) / len(results)
            size = int(max(1, min(BATCH_SECONDS / (seconds + 1e-9), 2 * size, BATCH_PROBLEMS)))
            brief = unwatched and seconds < BRIEF_SECONDS
            yield from results


def _should_stop(leaving: threading.Event, on_progress: Any, progress: Progress) -> object:
    """Ctrl-C reaches only the main thread, so the others are stopped through their callback."""
    return leaving.is_set() or (on_progress is not None and on_progress(progress))


def _next_batch(numbered: Iterator[tuple[int, Problem]], size: int) -> list[Problem]:
    batch, items = [], 0
    for index, problem in numbered:
        if not isinstance(problem, Problem):
            raise InputError(f"problems, entry {index}: expected a Problem, not {problem!r:.60}")
        batch.append(problem)
        items += len(problem)
        if len(batch) >= size or items >= BATCH_ITEMS:
            break
    return batch


def _solve_batch(
    batch: list[Problem], options: dict[str, Any], slimmed: bool, brief: bool
) -> list[Result]:
    found: list[Result | None] = [None] * len(batch)
    if brief:  # too brief to need stopping
        limits = {key: one for key, one in options.items() if key not in BEYOND_LIMITS}
        watch, step = make_watch(**limits), max(4, BRIEF_ITEMS // (len(batch[0]) + 200))
        for first in range(0, len(batch), step):
            found[first : first + step] = brief_results(batch[first : first + step], watch)
    results = [
        solve(problem, **options) if result is None else result
        for problem, result in zip(batch, found, strict=True)
    ]
    return [slim(one) for one in results] if slimmed else results
