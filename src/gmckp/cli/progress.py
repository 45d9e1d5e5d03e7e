"""The live line and the progress bar. They go to standard error, and only to a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from time import perf_counter
from typing import Any

from gmckp.report.status import Progress
from gmckp.solving.options import OnProgress

QUIET_SECONDS = 0.5


def describe(progress: Progress) -> str:
    def figure(value: float | None) -> str:
        return "-" if value is None else f"{value:.12g}" if abs(value) < 1e300 else "huge"

    gap = "-" if progress.gap is None else f"{100 * progress.gap:.3g}%"
    return (
        f"best {figure(progress.objective)}  bound {figure(progress.bound)}  gap {gap}  "
        f"nodes {progress.nodes:,}  time {progress.seconds:.1f} s"
    )


@contextmanager
def live_line() -> Iterator[OnProgress | None]:
    if not sys.stderr.isatty():
        yield None
        return
    with ExitStack() as stack:
        live: Any = None

        def update(progress: Progress) -> None:
            nonlocal live
            if progress.seconds < QUIET_SECONDS:
                return
            from rich.console import Console
            from rich.live import Live
            from rich.text import Text

            if live is None:
                console = Console(stderr=True)
                live = stack.enter_context(
                    Live(console=console, transient=True, auto_refresh=False)
                )
            live.update(Text(describe(progress), no_wrap=True), refresh=True)

        yield update


@contextmanager
def waiting_line(task: str) -> Iterator[None]:
    """For work that has no figures until it ends."""
    if not sys.stderr.isatty():
        yield
        return
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    began = perf_counter()

    def line() -> Text:
        seconds = perf_counter() - began
        return Text(f"{task}  time {seconds:.1f} s" * (seconds >= QUIET_SECONDS), no_wrap=True)

    with Live(console=Console(stderr=True), transient=True, get_renderable=line):
        yield


@contextmanager
def progress_bar() -> Iterator[Callable[[int], None]]:
    """A function to call with the total each time one problem is done."""
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich import progress
    from rich.console import Console

    columns = progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeElapsedColumn()
    console, shared = Console(stderr=True, soft_wrap=True), sys.stdout.isatty()
    with progress.Progress(
        *columns, console=console, transient=True, redirect_stdout=shared
    ) as bar:
        task = bar.add_task("", total=None)
        yield lambda total: bar.update(task, total=total, advance=1)
