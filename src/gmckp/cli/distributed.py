"""`gmckp solve` on a Dask cluster."""

import logging
import signal
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

import gmckp
from gmckp.cli import report
from gmckp.cli.command import complain, exit_status
from gmckp.cli.flags import Effort, Site, Statement
from gmckp.cli.output import NOTHING_TO_SAVE
from gmckp.cli.progress import live_line
from gmckp.errors import InputError, quoted
from gmckp.formats.files.extras import require
from gmckp.formats.files.saving import csv_text, save
from gmckp.formats.files.source import why
from gmckp.formats.reading import Overridden
from gmckp.formats.tables.frames import Frame
from gmckp.report.status import Progress

CONNECT_SECONDS = 10
LOOPBACK = "127.0.0.1"


def solve_on_cluster(
    file: str, statement: Statement, effort: Effort, site: Site, output: str | None, json: bool
) -> int:
    if output is not None and not output.lower().endswith(".csv"):
        raise InputError("-o: from a cluster, the chosen rows are written as .csv")
    keywords = statement.keywords() | statement.dialect()._asdict() | effort.options()
    keywords["_percentages"] = statement.percentages
    if isinstance(keywords["choose"], Overridden):
        raise InputError("a cluster does not support --choose for all groups beside that for some")
    with _noting_ctrl_c() as pressed, connect(site) as client:
        with live_line() as show:

            def on_progress(progress: Progress) -> bool:
                return bool(show and show(progress)) or bool(pressed)

            result = gmckp.cluster.solve(file, client=client, on_progress=on_progress, **keywords)
        try:  # saved first, in case the output is a closed pipe; shown even if it cannot be saved
            if output is not None and result.objective is None:
                complain("warning", NOTHING_TO_SAVE)
            elif output is not None:
                save(output, _csv_pieces(result.selected))
        finally:
            if json:
                used = {"used": result.used} if keywords["budgets"] else {}
                report.show_json(report.result_fields(result) | used)
            else:
                report.show(str(result))
    return exit_status(result)


@contextmanager
def _noting_ctrl_c() -> Iterator[list[int]]:
    """Dask can swallow a KeyboardInterrupt, so the first Ctrl-C is only noted. The next raises."""
    pressed: list[int] = []

    def note(number: int, _: object) -> None:
        pressed.append(number)
        signal.signal(signal.SIGINT, signal.default_int_handler)

    before = signal.signal(signal.SIGINT, note)
    try:
        yield pressed
    finally:
        signal.signal(signal.SIGINT, before)


@contextmanager
def _shielding_children() -> Iterator[None]:
    """Processes started here never see Ctrl-C, which is this one's to handle."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    from multiprocessing import resource_tracker

    resource_tracker.ensure_running()  # its start would lift the mask
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _csv_pieces(frame: Any) -> Iterator[str]:
    """One partition at a time, so that the client never holds all the rows.

    A named index is written as a column.
    """
    yield csv_text([Frame(frame._meta).header])
    for part in frame.to_delayed():
        rows = Frame(part.compute()).frame.astype(object)
        cells = rows.where(rows.notna(), None).to_numpy().tolist()
        yield csv_text([list(map(_plain, row)) for row in cells])


def _plain(cell: Any) -> Any:
    """A list as it was saved. pandas holds it as an array, which prints cut short."""
    return list(map(_plain, cell.tolist())) if isinstance(cell, np.ndarray) else cell


@contextmanager
def connect(site: Site) -> Iterator[Any]:
    distributed = require("distributed", "cluster", "a cluster")
    if site.workers is None:
        try:
            client = distributed.Client(site.scheduler, timeout=CONNECT_SECONDS)
        except (OSError, ValueError) as error:
            raise InputError(
                f"--scheduler: cannot reach {quoted(site.scheduler)}: {why(error)}"
            ) from None
        with client:
            yield client
        return
    if site.scheduler is not None or site.workers < 1:
        raise InputError("give either --scheduler, or --workers with a number of 1 or more")
    with local_cluster(site.workers) as local, distributed.Client(local) as client:
        yield client


def local_cluster(workers: int) -> Any:
    """Dask serves status pages even with no dashboard, so those too are bound to loopback."""
    from distributed import LocalCluster

    with _shielding_children():
        return LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host=LOOPBACK,
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": f"{LOOPBACK}:0"},
            silence_logs=logging.CRITICAL,
        )
