"""A Result for people: a few facts and the first chosen items, as text or as HTML."""

import html
from typing import Any, NamedTuple, Protocol, TypeAlias

from gmckp.errors import plural, printable
from gmckp.model.labels import label_text
from gmckp.numbers.column import Array
from gmckp.numbers.exact import exact, text
from gmckp.report.excerpt import Excerpt, Goal
from gmckp.report.layout import aligned, duration
from gmckp.report.status import Stats, Status, Stop
from gmckp.report.used import Use

STOPS = {
    Stop.GAP: "within the gap asked for",
    Stop.TIME_LIMIT: "stopped at the time limit",
    Stop.NODE_LIMIT: "stopped at the node limit",
    Stop.MEMORY_LIMIT: "stopped at the memory limit",
    Stop.INTERRUPTED: "interrupted",
}

Column: TypeAlias = tuple[str, list[Any]]  # a title and its cells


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
    if result.objective is not None:
        lines["objective"] = f"{text(result.objective)} ({'least' if goal.sense > 0 else 'most'})"
        if result.weight is not None:
            lines["weight"] = f"{text(result.weight)} ({_sides(goal)})"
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


def _sides(goal: Goal) -> str:
    if goal.far is None:
        return f"{goal.rhs_word} {text(goal.rhs)}"
    low, high = sorted((goal.rhs, goal.far), key=exact)
    if exact(low) == exact(high):
        return f"exactly {text(low)}"
    return f"demand {text(low)}, capacity {text(high)}"


class Table(NamedTuple):
    """Its columns end with so many `numbers` and then `remarks`. `more` rows are left out."""

    header: list[str]
    rows: list[list[str]]
    numbers: int
    more: int
    remarks: int = 0

    def footer(self) -> list[str]:
        return [f"... and {self.more:,} more"] if self.more else []


def table_of(labels: list[Column], numbers: list[Column], more: int) -> Table:
    header = [printable(title) for title, _ in labels + numbers]
    cells = [[printable(label_text(one)) for one in column] for _, column in labels]
    cells += [["" if one is None else text(one) for one in column] for _, column in numbers]
    return Table(header, list(map(list, zip(*cells, strict=True))), len(numbers), more)


def budget_table(uses: tuple[Use, ...], more: int) -> Table:
    numbers: list[Column] = [
        ("used", [use.used for use in uses]),
        ("at least", [use.at_least for use in uses]),
        ("at most", [use.at_most for use in uses]),
    ]
    filled = [(title, column) for title, column in numbers if set(column) != {None}]
    return table_of([("budget", [use.name for use in uses])], filled, more)


def _items(excerpt: Excerpt) -> Table:
    def present(*columns: tuple[str, Array | None]) -> list[Column]:
        return [(title, column.tolist()) for title, column in columns if column is not None]

    titles = excerpt.titles
    labels = present(
        (titles.group or "group", excerpt.groups),
        ("item", excerpt.items) if excerpt.names is None else ("name", excerpt.names),
        ("column", excerpt.columns if excerpt.names is None else None),
    )
    if excerpt.roles:
        held = {item: name for name, items in excerpt.roles.items() for item in items}
        labels.append(("role", [held.get(item, "") for item in excerpt.items.tolist()]))
    if excerpt.bags_shown:
        labels.append(("bag", excerpt.bags_shown))
    numbers = present(
        ("amount" if excerpt.copies_in_all is None else "copies", excerpt.copies),
        (_objective_title(excerpt), excerpt.objective),
        (titles.weight or "weight", excerpt.weight),
    )
    return table_of(labels, numbers, excerpt.chosen - len(excerpt.items))


def _charges(excerpt: Excerpt) -> Table:
    """What the rules add to the items' own figures."""
    charges = excerpt.charges
    numbers: list[Column] = [(_objective_title(excerpt), [one.objective for one in charges])]
    if any(one.weight for one in charges):
        numbers.append((excerpt.titles.weight or "weight", [one.weight for one in charges]))
    return table_of([("added by", [one.name for one in charges])], numbers, 0)


def _objective_title(excerpt: Excerpt) -> str:
    return excerpt.titles.objective or ("cost" if excerpt.goal.sense > 0 else "value")


def contents(result: Figures, excerpt: Excerpt) -> tuple[dict[str, str], list[Table]]:
    chosen = f"{excerpt.chosen:,} of {plural(excerpt.size, 'item')}"
    if excerpt.copies is not None and excerpt.copies_in_all is not None:
        chosen += f", {excerpt.copies_in_all:,} with their copies"
    known = facts(result, excerpt.goal, chosen)
    for fact, title in (("objective", excerpt.titles.objective), ("weight", excerpt.titles.weight)):
        if title and fact in known and title.casefold() != fact:
            known[fact] += f" in {printable(title)}"
    tables = budget_table(excerpt.uses, excerpt.more_uses), _items(excerpt), _charges(excerpt)
    return known, [table for table in tables if table.rows]


def as_text(result: Figures, excerpt: Excerpt) -> str:
    return page_text(*contents(result, excerpt))


def page_text(known: dict[str, str], tables: list[Table]) -> str:
    lines = fact_lines(known)
    for table in tables:
        body = aligned([table.header, *table.rows], table.numbers, table.remarks)
        lines += ["", *map(str.rstrip, body), *table.footer()]
    return "\n".join(lines)


def as_html(result: Figures, excerpt: Excerpt) -> str:
    return page_html(*contents(result, excerpt))


def page_html(known: dict[str, str], tables: list[Table]) -> str:
    facts = [_cell("th", name) + _cell("td", value) for name, value in known.items()]
    page = _html_table(facts, 2, 0)
    for one in tables:
        body = ["".join(_cell("td", value) for value in row) for row in one.rows]
        header = "".join(_cell("th", name) for name in one.header)
        page += _html_table(
            [header, *body], len(one.header) - one.numbers - one.remarks, one.remarks
        )
        page += "".join(_cell("p", line) for line in one.footer())
    return page


def _cell(tag: str, value: str) -> str:
    """A notebook typesets the text between dollar signs, unless each stands in its own element."""
    return f"<{tag}>{html.escape(value).replace('$', '<span>$</span>')}</{tag}>"


def _html_table(rows: list[str], labels: int, remarks: int) -> str:
    """A notebook sets cells to the right, which suits only the numbers between these columns."""
    name = f"gmckp-{labels}-{remarks}"
    ends = f"nth-child(-n+{labels})", f"nth-last-child(-n+{remarks})"
    style = ", ".join(f"div.{name} table tr :{end}" for end in ends) + " {text-align: left}"
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    return f'<div class="{name}"><style>{style}</style><table>{body}</table></div>'
