"""The live line of a long search. It goes to standard error, and only to a terminal."""

import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from ..options import OnProgress
from ..result import Progress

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
                live = stack.enter_context(Live(console=console, transient=True, auto_refresh=False))
            live.update(Text(describe(progress), no_wrap=True), refresh=True)

        yield update
