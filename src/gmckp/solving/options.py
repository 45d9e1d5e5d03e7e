"""The options of a search, checked and turned into a Watch."""

import math
import warnings
from collections.abc import Callable
from functools import cache
from time import perf_counter
from typing import Any, TypeAlias

from gmckp import kernels
from gmckp.engines.common.watch import Cost, Stopped, Watch
from gmckp.errors import InputError, quoted, suggestion
from gmckp.numbers.exact import exact, nearest_float, number, whole
from gmckp.report.result import Progress, Stop
from gmckp.solving.machine import default_memory, default_threads

ENGINES = ("auto", "bnb", "python")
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
) -> Watch:
    if engine not in ENGINES:
        raise InputError(
            f"engine: there is no {quoted(engine)}; {suggestion(str(engine), ENGINES)}"
        )
    if not kernels.COMPILED and engine != "python":
        _warn_of_no_compiler()
        engine = "python"
    watch = Watch(perf_counter(), engine, engine, default_memory(), default_threads())
    if time_limit is not None and time_limit != math.inf:
        watch.deadline = watch.began + _not_negative(time_limit, "time_limit")
    if node_limit is not None:
        watch.node_limit = min(whole(node_limit, "node_limit"), watch.node_limit)
    if memory_limit is not None:
        watch.memory_limit = min(whole(memory_limit, "memory_limit"), 2**60)
    if gap != 0:
        watch.gap = min(_not_negative(gap, "gap"), 1.0)
    if threads is not None:
        watch.threads = whole(threads, "threads")
        if not watch.threads:
            raise InputError("threads: there must be at least 1")
    if on_progress is not None:
        watch.listener = Listener(on_progress)
    return watch


class Listener:
    """Calls `on_progress`, but not too often, and stops the search if it asks."""

    def __init__(self, on_progress: OnProgress) -> None:
        if not callable(on_progress):
            raise InputError(f"on_progress must be a function, not {on_progress!r:.60}")
        self.on_progress, self.due, self.stopped = on_progress, 0.0, False

    def __call__(self, describe: Callable[[Cost, Cost], Progress], cost: Cost, bound: Cost) -> None:
        if not self.stopped and perf_counter() >= self.due:
            self.stopped = tell(self.on_progress, describe(cost, bound))
            self.due = perf_counter() + PROGRESS_SECONDS
        if self.stopped:
            raise Stopped(Stop.INTERRUPTED)


def tell(on_progress: OnProgress, progress: Progress) -> bool:
    """Whether the callback asks to stop."""
    try:
        return bool(on_progress(progress))
    except StopIteration:
        return True


def _not_negative(value: Any, keyword: str) -> float:
    checked = number(value, keyword)
    if checked < 0:
        raise InputError(f"{keyword}: {value} is negative")
    return checked if isinstance(checked, float) else nearest_float(exact(checked))


@cache
def _warn_of_no_compiler() -> None:
    warnings.warn(
        "gmckp was installed without its compiled engine, so the much slower Python engine "
        "serves. Install a C++ compiler (GCC or Clang) and reinstall gmckp to get it.",
        RuntimeWarning,
        stacklevel=4,
    )
