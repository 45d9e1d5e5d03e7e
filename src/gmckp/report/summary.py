"""A Result for people: a few facts and the first chosen items, as text or as HTML."""

import html
from typing import Protocol

from gmckp.errors import plural, printable
from gmckp.model.labels import label_text
from gmckp.numbers.exact import text
from gmckp.report.excerpt import Excerpt, Goal
from gmckp.report.layout import aligned, duration
from gmckp.report.status import Stats, Status, Stop

STOPS = {
    Stop.GAP: "within the gap asked for",
    Stop.TIME_LIMIT: "stopped at the time limit",
    Stop.NODE_LIMIT: "stopped at the node limit",
    Stop.MEMORY_LIMIT: "stopped at the memory limit",
    Stop.INTERRUPTED: "interrupted",
}


class Figures(Protocol):
    """What a Result and a cluster's result have in common."""

    @property
    def status(self) -> Status: ...
    @property
    def stop(self) -> Stop: ...
    @property
    def objective(self) -> float | None: ...
    @property
    def weight(self) -> float | None: ...
    @property
    def bound(self) -> float | None: ...
    @property
    def gap(self) -> float | None: ...
    @property
    def reason(self) -> str | None: ...
    @property
    def stats(self) -> Stats: ...


def status_text(result: Figures) -> str:
    return result.status + (f" ({STOPS[result.stop]})" if result.stop in STOPS else "")


def facts(result: Figures, goal: Goal, chosen: str | None) -> dict[str, str]:
    lines = {"status": status_text(result)}
    if result.reason is not None:
        lines["reason"] = result.reason
    if result.objective is not None and result.weight is not None:
        lines["objective"] = f"{text(result.objective)} ({'least' if goal.sense > 0 else 'most'})"
        lines["weight"] = f"{text(result.weight)} ({goal.rhs_word} {text(goal.rhs)})"
        if chosen is not None:
            lines["chosen"] = chosen
    if result.status is not Status.OPTIMAL and result.bound is not None:
        gap = "" if result.gap is None else f" (gap {100 * result.gap:.3g}%)"
        lines["bound"] = text(result.bound) + gap
    stats = result.stats
    lines["search"] = (
        f"{duration(stats.seconds)}, {plural(stats.nodes, 'node')}, engine {stats.engine}"
    )
    return lines


def fact_lines(known: dict[str, str]) -> list[str]:
    return [f"{name:<10} {value}" for name, value in known.items()]


def _contents(
    result: Figures, excerpt: Excerpt
) -> tuple[dict[str, str], list[str], list[list[str]], str]:
    """The facts, and the header, rows and footer of the chosen items."""
    columns = {}
    if excerpt.groups is not None:
        columns["group"] = list(map(label_text, excerpt.groups.tolist()))
    if excerpt.names is not None:
        columns["name"] = excerpt.names.tolist()
    else:
        columns["item"] = list(map(str, excerpt.items.tolist()))
    columns["cost" if excerpt.goal.sense > 0 else "value"] = list(
        map(text, excerpt.objective.tolist())
    )
    columns["weight"] = list(map(text, excerpt.weight.tolist()))
    rows = [list(map(printable, row)) for row in zip(*columns.values(), strict=True)]
    more = excerpt.chosen - len(rows)
    chosen = f"{excerpt.chosen:,} of {plural(excerpt.size, 'item')}"
    footer = f"... and {more:,} more" if more else ""
    return facts(result, excerpt.goal, chosen), list(columns), rows, footer


def as_text(result: Figures, excerpt: Excerpt) -> str:
    known, header, rows, footer = _contents(result, excerpt)
    lines = fact_lines(known)
    if rows:
        lines += ["", *aligned([header, *rows])]
    return "\n".join([*lines, footer] if footer else lines)


def as_html(result: Figures, excerpt: Excerpt) -> str:
    def cell(tag: str, value: str) -> str:
        # A notebook typesets the text between dollar signs, unless each stands in its own element.
        return f"<{tag}>{html.escape(value).replace('$', '<span>$</span>')}</{tag}>"

    def table(rows: list[str]) -> str:
        return "<table>" + "".join(f"<tr>{row}</tr>" for row in rows) + "</table>"

    known, header, rows, footer = _contents(result, excerpt)
    page = table([cell("th", name) + cell("td", value) for name, value in known.items()])
    if rows:
        body = ["".join(cell("td", value) for value in row) for row in rows]
        page += table(["".join(cell("th", name) for name in header), *body])
    return page + (cell("p", footer) if footer else "")
