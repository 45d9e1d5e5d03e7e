"""A Result for people: a few facts and the first chosen items, as text or as HTML."""

import html
from collections.abc import Sequence
from typing import NamedTuple

from .errors import printable
from .exact import text
from .labels import label_text
from .problem import plural, rhs_word
from .result import Result, Status, Stop

MOST_ITEMS = 30
STOPS = {
    Stop.GAP: "within the gap asked for",
    Stop.TIME_LIMIT: "stopped at the time limit",
    Stop.NODE_LIMIT: "stopped at the node limit",
    Stop.MEMORY_LIMIT: "stopped at the memory limit",
    Stop.INTERRUPTED: "interrupted",
}


class Listing(NamedTuple):
    """The last two columns hold numbers."""

    header: list[str]
    rows: list[list[str]]
    footer: str


def facts(result: Result) -> dict[str, str]:
    model = result._problem._model
    lines = {"status": result.status + (f" ({STOPS[result.stop]})" if result.stop in STOPS else "")}
    if result.reason is not None:
        lines["reason"] = result.reason
    if result.objective is not None and result.weight is not None:
        lines["objective"] = f"{text(result.objective)} ({'least' if model.sense > 0 else 'most'})"
        lines["weight"] = f"{text(result.weight)} ({rhs_word(model)} {text(model.rhs)})"
        lines["chosen"] = f"{len(result.selected):,} of {plural(len(result.x), 'item')}"
    if result.status is not Status.OPTIMAL and result.bound is not None:
        gap = "" if result.gap is None else f" (gap {100 * result.gap:.3g}%)"
        lines["bound"] = text(result.bound) + gap
    stats = result.stats
    lines["search"] = f"{duration(stats.seconds)}, {plural(stats.nodes, 'node')}, engine {stats.engine}"
    return lines


def chosen_items(result: Result) -> Listing:
    """The first chosen items, by group."""
    problem, selected = result._problem, result.selected
    model, groups = problem._model, problem._groups
    codes = groups.codes()[selected]
    first = codes.argsort(kind="stable")[:MOST_ITEMS]
    items = selected[first]
    columns = {}
    if problem._grouped:
        columns["group"] = [label_text(label) for label in groups.labels[codes[first]].tolist()]
    if problem.names is not None:
        columns["name"] = problem.names[items].tolist()
    else:
        columns["item"] = [str(item) for item in items.tolist()]
    columns["cost" if model.sense > 0 else "value"] = list(map(text, model.objective[items].tolist()))
    columns["weight"] = list(map(text, model.weight[items].tolist()))
    rows = [list(map(printable, row)) for row in zip(*columns.values(), strict=True)]
    more = len(selected) - len(rows)
    return Listing(list(columns), rows, f"... and {more:,} more" if more else "")


def duration(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds >= 0.9995 else f"{1000 * seconds:.3g} ms"


def aligned(rows: Sequence[Sequence[str]], numbers: int = 2) -> list[str]:
    """Rows as lines, with the last columns flush right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    aligns = [str.ljust] * (len(widths) - numbers) + [str.rjust] * numbers
    return ["  ".join(a(c, w) for a, c, w in zip(aligns, row, widths, strict=True)) for row in rows]


def as_text(result: Result) -> str:
    lines = [f"{name:<10} {value}" for name, value in facts(result).items()]
    header, rows, footer = chosen_items(result)
    if rows:
        lines += ["", *aligned([header, *rows])]
    return "\n".join([*lines, footer] if footer else lines)


def as_html(result: Result) -> str:
    def cell(tag: str, value: str) -> str:
        # A notebook typesets the text between dollar signs, unless each stands in its own element.
        return f"<{tag}>{html.escape(value).replace('$', '<span>$</span>')}</{tag}>"

    def table(rows: list[str]) -> str:
        return "<table>" + "".join(f"<tr>{row}</tr>" for row in rows) + "</table>"

    page = table([cell("th", name) + cell("td", value) for name, value in facts(result).items()])
    header, rows, footer = chosen_items(result)
    if rows:
        body = ["".join(cell("td", value) for value in row) for row in rows]
        page += table(["".join(cell("th", name) for name in header), *body])
    return page + (cell("p", footer) if footer else "")
