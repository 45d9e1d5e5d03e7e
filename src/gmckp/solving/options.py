"""The options of a search, checked and turned into a Watch."""

import math
import warnings
from collections.abc import Callable
from functools import cache
from time import perf_counter
from typing import Any, TypeAlias

from gmckp import kernels
from gmckp.engines.common.limits import Describe, Options, Tally, Watch
from gmckp.engines.common.outcome import Stopped
from gmckp.engines.common.tuning import Tuning
from gmckp.errors import InputError, quoted, suggestion
from gmckp.numbers.exact import exact, nearest_float, number, whole
from gmckp.presolve.form import Cost
from gmckp.report.result import Result
from gmckp.report.status import Progress, Stop
from gmckp.solving.machine import default_memory, default_threads

ENGINES = ("auto", "bnb", "python")
ENDLESS = 2**60  # a limit that is never reached, and that the kernels can hold
USUAL_TUNING = Tuning()
PROGRESS_SECONDS = 0.05

OnProgress: TypeAlias = Callable[[Progress], object]


def make_watch(
    time_limit: float | None = None,
    node_limit: int | None = None,
    memory_limit: int | None = None,
    gap: float = 0,
    engine: str = "auto",
    threads: int | None = None,
    on_progress: OnProgress | None = None,
    tuning: Tuning = USUAL_TUNING,
) -> Watch:
    began = perf_counter()
    if engine not in ENGINES:
        raise InputError(
            f"engine: there is no {quoted(engine)}; {suggestion(str(engine), ENGINES)}"
        )
    if not kernels.COMPILED and engine != "python":
        _warn_of_no_compiler()
        engine = "python"
    threads = default_threads() if threads is None else whole(threads, "threads")
    if not threads:
        raise InputError("threads: there must be at least 1")
    memory = default_memory() if memory_limit is None else whole(memory_limit, "memory_limit")
    nodes = ENDLESS if node_limit is None else whole(node_limit, "node_limit")
    endless = time_limit is None or time_limit == math.inf
    options = Options(
        engine,
        threads,
        min(memory, ENDLESS),
        math.inf if endless else began + _not_negative(time_limit, "time_limit"),
        min(nodes, ENDLESS),
        # Past a gap of 1, a better selection could widen the gap to the same bound.
        0.0 if gap == 0 else min(_not_negative(gap, "gap"), 1.0),
        None if on_progress is None else Listener(on_progress),
        tuning,
    )
    return Watch(options, Tally(began, engine))


class Listener:
    """Calls `on_progress`, but not too often, and stops the search if it asks."""

    def __init__(self, on_progress: OnProgress) -> None:
        if not callable(on_progress):
            raise InputError(f"on_progress must be a function, not {on_progress!r:.60}")
        self.on_progress, self.due, self.stopped = on_progress, 0.0, False

    def __call__(self, describe: Describe, cost: Cost, bound: Cost) -> None:
        if not self.stopped and perf_counter() >= self.due:
            self.stopped = tell(self.on_progress, describe(cost, bound))
            self.due = perf_counter() + PROGRESS_SECONDS
        if self.stopped:
            raise Stopped(Stop.INTERRUPTED)


def standing_by(watch: Watch, result: Result) -> Watch:
    """The watch for work that follows a solve. Progress goes on showing that solve's figures."""
    options, tally = watch.options, watch.tally
    if (listener := options.listener) is None:
        return Watch(options, tally)

    def describe(*_: Cost) -> Progress:
        return Progress(
            result.objective, result.bound, result.gap, tally.nodes, tally.stats().seconds
        )

    def report(*_: object) -> None:
        listener(describe, 0, 0)

    return Watch(options._replace(listener=report), tally, report=report)


def tell(on_progress: OnProgress, progress: Progress) -> bool:
    """Whether the callback asks to stop."""
    try:
        return bool(on_progress(progress))
    except StopIteration:
        return True


def tell_end(on_progress: OnProgress | None, result: Result) -> None:
    if on_progress is not None and result.stop is not Stop.INTERRUPTED:
        figures = result.objective, result.bound, result.gap
        tell(on_progress, Progress(*figures, result.stats.nodes, result.stats.seconds))


def _not_negative(value: Any, keyword: str) -> float:
    checked = number(value, keyword)
    if checked < 0:
        raise InputError(f"{keyword}: {value} is negative")
    return checked if isinstance(checked, float) else nearest_float(exact(checked))


@cache
def _warn_of_no_compiler() -> None:
    warnings.warn(
        "gmckp was installed without its compiled engine, so the much slower Python engine "
        f"serves. To get it, mend the following and reinstall gmckp.\n{kernels.why_missing()}",
        RuntimeWarning,
        stacklevel=4,
    )
