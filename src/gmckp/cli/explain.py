"""`gmckp explain`."""

from functools import partial
from typing import Annotated, Any

from typer import Option

from gmckp.api.explain import explain_under
from gmckp.cli import report
from gmckp.cli.command import AT_A_LIMIT, INTERRUPTED, exit_status
from gmckp.cli.flags import Effort, File, Json, Statement, Text, Texts, warn_of_indices
from gmckp.cli.output import check_apart, check_target
from gmckp.cli.phrases import parse_item
from gmckp.cli.plot import PICTURES, require_matplotlib, save_picture
from gmckp.cli.progress import progress_bar
from gmckp.formats.assembly import Loaded
from gmckp.plots.scatter import draw_items
from gmckp.report.explanation import Explanation
from gmckp.report.status import Stop
from gmckp.solving.options import make_watch


def explain(
    file: File,
    statement: Statement,
    effort: Effort,
    item: Annotated[Texts, Option(metavar="NAME", help="Ask about it; #4 is an index.")] = None,
    nearest: Annotated[int, Option(metavar="N", min=0, help="Items, if none is named.")] = 10,
    plot: Annotated[Text, Option(metavar="FILE", help="Draw the items.")] = None,
    json: Json = False,
) -> int:
    """Say why this selection: what the nearest other choices lose, and what each rule costs.

    If there is no selection, name rules that clash, and the least change that mends each.
    """
    if plot is not None:
        check_target(plot, file, PICTURES)
        require_matplotlib()
    check_apart({"--plot": plot})
    loaded = statement.load(file)
    items = list(map(parse_item, item)) if item else None
    if item and loaded.table is not None:
        warn_of_indices(loaded.problem, item)
    with progress_bar() as advance:
        watch = make_watch(**effort.options())
        why = explain_under(watch, loaded.problem, items, nearest, advance=advance)
    try:
        if plot is not None:
            save_picture(plot, partial(draw_items, loaded.problem, why))
    finally:
        if json:
            report.show_json(_fields(loaded, why))
        else:
            report.show(str(why))
    if why.stop in (Stop.FINISHED, Stop.GAP):
        return exit_status(why.result)
    return INTERRUPTED if why.stop is Stop.INTERRUPTED else AT_A_LIMIT


def _fields(loaded: Loaded, why: Explanation) -> dict[str, Any]:
    added, names = report.added_fields(loaded.problem), loaded.problem.names
    solved = partial(report.solved_fields, added=added, options=loaded.options)
    items = [
        one._asdict()
        | {"name": None if names is None else names[one.item]}
        | {"result": None if one.result is None else solved(one.result)}
        for one in why.items
    ]
    rules = [one._asdict() for one in why.rules]
    return {"result": solved(why.result), "items": items, "rules": rules, "stop": why.stop}
