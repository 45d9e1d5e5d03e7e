"""`gmckp frontier`."""

from functools import partial
from typing import Annotated, Any

from typer import Option

import gmckp
from gmckp.cli import report
from gmckp.cli.command import AT_A_LIMIT, INFEASIBLE, SOLVED, complain
from gmckp.cli.flags import File, Json, MemoryLimit, Output, Statement, Text, TimeLimit
from gmckp.cli.output import check_apart, check_target
from gmckp.cli.phrases import parse_range, parse_size
from gmckp.cli.plot import PICTURES, require_matplotlib, save_picture
from gmckp.cli.progress import waiting_line
from gmckp.errors import plural
from gmckp.formats.assembly import Loaded
from gmckp.formats.files.saving import csv_text, save
from gmckp.formats.models.document import to_json
from gmckp.model.inside import has_amounts
from gmckp.numbers.exact import text
from gmckp.plots.curves import chart_of, draw_chart
from gmckp.report.layout import aligned


def frontier(
    file: File,
    statement: Statement,
    between: Annotated[Text, Option(metavar="LOW..HIGH", help="Only these weights.")] = None,
    relaxed: Annotated[bool, Option("--relaxed", help="The relaxation's corners.")] = False,
    plot: Annotated[Text, Option(metavar="FILE", help="Draw both curves.")] = None,
    time_limit: TimeLimit = None,
    memory_limit: MemoryLimit = None,
    output: Output = None,
    json: Json = False,
) -> int:
    """List every efficient pair of weight and objective: what another budget would buy.

    It varies a capacity when maximising, and a demand when minimising.

    A --capacity or --demand sets that direction instead. Its value is only marked on the plot.
    """
    if output is not None:
        check_target(output, file, (".csv", ".json"))
    if plot is not None:
        check_target(plot, file, PICTURES)
        require_matplotlib()
    check_apart({"-o": output, "--plot": plot})
    loaded = statement.load(file, needs_bound=False)
    problem = loaded.problem
    options: dict[str, Any] = {"time_limit": time_limit, "memory_limit": parse_size(memory_limit)}
    if between is not None:
        options["between"] = parse_range(between, "--between", statement.number)
    try:
        with waiting_line("tracing the frontier"):
            points = gmckp.frontier(problem, relaxed=relaxed, **options)
            if plot is not None and points:
                chart = chart_of(problem, {relaxed: points}, options, loaded.bounded)
                save_picture(plot, partial(draw_chart, chart))
    except TimeoutError as error:
        complain("error", error)
        return AT_A_LIMIT
    if output is not None:
        save(output, _file_text(loaded, points, output.lower().endswith(".json")))
    if json:
        report.show_json(_records(loaded, points))
    elif points and (output or plot):
        ends = f"{text(points[0].weight)} to {text(points[-1].weight)}"
        print(f"{plural(len(points), 'point')}, weights {ends}")
    elif points:
        rows = [[text(point.weight), text(point.objective)] for point in points]
        print("\n".join(aligned([["weight", "objective"], *rows])))
    else:
        print("There are no points" + ("." if between is None else " in that range."))
    return SOLVED if points or between is not None else INFEASIBLE


def _records(loaded: Loaded, points: list[gmckp.Point]) -> list[dict[str, Any]]:
    """`copies` has the amount of each selected item, where items have copies."""
    records, has_copies = [], has_amounts(loaded.problem)
    for point in points:
        copies = point.copies.ravel()
        selected = copies.nonzero()[0]
        record = {"weight": point.weight, "objective": point.objective, "selected": selected}
        record |= report.option_fields(loaded.options, selected)
        records.append(record | {"copies": copies[selected]} if has_copies else record)
    return records


def _file_text(loaded: Loaded, points: list[gmckp.Point], json: bool) -> str:
    problem, records = loaded.problem, _records(loaded, points)
    if json:
        return "[" + ",".join("\n  " + to_json(record) for record in records) + "\n]\n"
    names = problem.names
    lists = ["selected", "copies"] if has_amounts(problem) else ["selected"]
    rows: list[list[Any]] = [
        ["weight", "objective", *lists, *(["names"] if names is not None else [])]
    ]
    for record in records:
        named = [] if names is None else ["; ".join(names[record["selected"]].tolist())]
        listed = [" ".join(map(str, record[key].tolist())) for key in lists]
        rows.append([record["weight"], record["objective"], *listed, *named])
    return csv_text(rows)
