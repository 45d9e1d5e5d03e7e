"""`gmckp solve`."""

from typing import Annotated, Any

from typer import Argument

import gmckp
from gmckp.cli import report
from gmckp.cli.batch import solve_batch
from gmckp.cli.command import complain, exit_status
from gmckp.cli.flags import Effort, Json, Output, Site, Statement, Text, answers
from gmckp.cli.output import NOTHING_TO_SAVE, check_apart, check_target, save_chosen
from gmckp.cli.progress import live_line
from gmckp.cli.upload import Upload, cells_for_upload, save_wide
from gmckp.cli.wishes import Wishes
from gmckp.errors import InputError
from gmckp.formats.assembly import Loaded
from gmckp.formats.files.source import load
from gmckp.formats.reading import instances_in
from gmckp.report.status import Stop


def solve(
    files: Annotated[
        list[str], Argument(metavar="FILE...", help="Tables or models; - is standard input.")
    ],
    statement: Statement,
    effort: Effort,
    site: Site,
    wishes: Wishes,
    certificate: Annotated[
        Text, answers("FILE", "Write a proof that `gmckp verify` can check.")
    ] = None,
    wide: Annotated[
        Text, answers("COLUMN", "For -o: one row a selection, of this column's cells.")
    ] = None,
    output: Output = None,
    json: Json = False,
) -> int:
    """Find the best selection, and prove it. -o writes the chosen rows with all their columns."""
    top, has_second = wishes.top, wishes.has_second_objective()
    wishes.check()
    if wide is not None and output is None:
        raise InputError("--wide shapes the file that -o writes; give -o too")
    if output is not None:
        check_target(output, files[0], (".csv", ".json"))
    on_cluster = site.scheduler is not None or site.workers is not None
    if certificate is not None:
        if has_second:
            raise InputError(
                "--certificate proves one objective, with no --then-minimize or --then-maximize"
            )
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
        if has_second or wide is not None:
            raise InputError(
                "a cluster does not support --then-minimize, --then-maximize or --wide"
            )
        from gmckp.cli.distributed import solve_on_cluster

        return solve_on_cluster(files[0], statement, effort, site, output, json)
    source = load(files[0]) if len(files) == 1 else None
    if source is not None and len(instances_in(source, statement.dialect())) == 1:
        loaded = statement.load(source)
        cells = None if wide is None else cells_for_upload(loaded, wide)
        results = _results(loaded, effort.options(), wishes, certificate)
        return _deliver(loaded, results, wishes, output, cells, json)
    if has_second:
        raise InputError("--then-minimize and --then-maximize take one problem; give one file")
    if top is not None or output is not None or certificate is not None:
        raise InputError(
            "--top, -o and --certificate take one problem; "
            "give one file, with --instance if it has many"
        )
    return solve_batch(files if source is None else [source], statement, effort.options(), json)


def _results(
    loaded: Loaded, options: dict[str, Any], wishes: Wishes, certificate: str | None
) -> list[gmckp.Result]:
    problem = loaded.problem
    with live_line() as on_progress:
        options["on_progress"] = on_progress
        if certificate is None:
            return wishes.results(loaded, options)
        result = gmckp.certify(problem, certificate, **options)
    if result.stop is not Stop.FINISHED:
        complain("warning", "the proof was not finished, so no certificate was written")
    return [result]


def _deliver(
    loaded: Loaded,
    results: list[gmckp.Result],
    wishes: Wishes,
    output: str | None,
    cells: Upload | None,
    json: bool,
) -> int:
    try:  # saved first, in case the output is a closed pipe; shown even if it cannot be saved
        if output is not None and results[0].objective is None:
            complain("warning", NOTHING_TO_SAVE)
        elif output is not None and cells is not None:
            save_wide(output, loaded, results, cells)
        elif output is not None:
            save_chosen(output, loaded, results, ranks=wishes.top is not None)
    finally:
        _show(loaded, results, wishes, json)
    return max(map(exit_status, results))


def _show(loaded: Loaded, results: list[gmckp.Result], wishes: Wishes, json: bool) -> None:
    problem, top = loaded.problem, wishes.top
    if json:
        added = report.added_fields(problem)
        fields = [report.solved_fields(result, added, loaded.options) for result in results]
        report.show_json(fields[0] if top is None else fields)
    elif top is None or results[0].objective is None:
        report.show(str(results[0]))
    else:
        report.show(report.ranking_text(problem, results, top, wishes.exposure is not None))
