"""`gmckp solve`."""

from typing import Annotated, Any

from typer import Argument, Option

import gmckp
from gmckp.cli import report
from gmckp.cli.batch import solve_batch
from gmckp.cli.command import complain, exit_status
from gmckp.cli.flags import Effort, Json, Output, Site, Statement, Text
from gmckp.cli.output import NOTHING_TO_SAVE, check_apart, check_target, save_chosen
from gmckp.cli.progress import live_line
from gmckp.errors import InputError
from gmckp.formats.files.source import load
from gmckp.formats.reading import Loaded, instances_in
from gmckp.report.status import Stop


def solve(
    files: Annotated[
        list[str], Argument(metavar="FILE...", help="Tables or models; - is standard input.")
    ],
    statement: Statement,
    effort: Effort,
    site: Site,
    top: Annotated[int | None, Option(metavar="K", min=1, help="The K best selections.")] = None,
    differ: Annotated[
        int | None, Option(metavar="N", min=0, help="Each leaves out N items of every earlier one.")
    ] = None,
    certificate: Annotated[
        Text, Option(metavar="FILE", help="Write a proof that `gmckp verify` can check.")
    ] = None,
    output: Output = None,
    json: Json = False,
) -> int:
    """Find the best selection, and prove it. -o writes the chosen rows with all their columns."""
    if differ is not None and top is None:
        raise InputError("--differ keeps the selections of --top apart; give --top too")
    if output is not None:
        check_target(output, files[0], (".csv", ".json"))
    on_cluster = site.scheduler is not None or site.workers is not None
    if certificate is not None:
        if top is not None or on_cluster:
            raise InputError(
                "--certificate proves one best selection, with no --top and no cluster"
            )
        check_target(certificate, files[0])
    check_apart({"-o": output, "--certificate": certificate})
    if on_cluster:
        if top is not None or len(files) > 1:
            raise InputError(
                "a cluster takes one Parquet file or folder, and does not support --top"
            )
        from gmckp.cli.distributed import solve_on_cluster

        return solve_on_cluster(files[0], statement, effort, site, output, json)
    source = load(files[0]) if len(files) == 1 else None
    if source is not None and len(instances_in(source, statement.dialect())) == 1:
        loaded = statement.load(source)
        results = _results(loaded.problem, effort.options(), top, differ, certificate)
        return _deliver(loaded, results, top, output, json)
    if top is not None or output is not None or certificate is not None:
        raise InputError(
            "--top, -o and --certificate take one problem; "
            "give one file, with --instance if it has many"
        )
    return solve_batch(files if source is None else [source], statement, effort.options(), json)


def _results(
    problem: gmckp.Problem,
    options: dict[str, Any],
    top: int | None,
    differ: int | None,
    certificate: str | None,
) -> list[gmckp.Result]:
    with live_line() as on_progress:
        options["on_progress"] = on_progress
        if certificate is None:
            ranking = [] if top is None else gmckp.best(problem, top, differ=differ, **options)
            return ranking or [gmckp.solve(problem, **options)]  # which gives the reason
        result = gmckp.certify(problem, certificate, **options)
    if result.stop is not Stop.FINISHED:
        complain("warning", "the proof was not finished, so no certificate was written")
    return [result]


def _deliver(
    loaded: Loaded, results: list[gmckp.Result], top: int | None, output: str | None, json: bool
) -> int:
    try:  # saved first, in case the output is a closed pipe; shown even if it cannot be saved
        if output is not None and results[0].objective is None:
            complain("warning", NOTHING_TO_SAVE)
        elif output is not None:
            save_chosen(output, loaded, results, ranks=top is not None)
    finally:
        _show(loaded, results, top, json)
    return max(map(exit_status, results))


def _show(loaded: Loaded, results: list[gmckp.Result], top: int | None, json: bool) -> None:
    problem = loaded.problem
    if json:
        added = report.added_fields(problem)
        fields = [report.solved_fields(result, added, loaded.options) for result in results]
        report.show_json(fields[0] if top is None else fields)
    elif top is None or results[0].objective is None:
        report.show(str(results[0]))
    else:
        report.show(report.ranking_text(problem, results, top))
