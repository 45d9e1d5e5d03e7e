"""From a table and the names of its columns to the keywords of a Problem."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from gmckp.errors import InputError
from gmckp.formats.files.source import warn
from gmckp.formats.tables import cells
from gmckp.formats.tables.columns import BOUNDS, NUMBERS, SUMMED, Columns, find_columns
from gmckp.formats.tables.ranges import budget_of, limit_of
from gmckp.formats.tables.table import Cells, Table
from gmckp.formats.tables.totals import blame_total, warn_of_total
from gmckp.model.labels import classify
from gmckp.model.problem import Titles
from gmckp.numbers.column import column


class Stated(NamedTuple):
    keywords: dict[str, Any]
    titles: Titles


def problem_keywords(
    table: Table,
    keywords: dict[str, Any],
    decimal: str | None,
    strictly: bool = False,
    needs_bound: bool = True,
) -> Stated:
    """The keywords, with every column's name replaced by its contents.

    `strictly` is for a part of a table, which can judge neither a spelling nor a row of totals.
    Without `needs_bound`, there may be neither a demand nor a capacity.
    """
    columns = find_columns(table, keywords, needs_bound)
    titles = _titles(table, columns)
    if not needs_bound and (unasked := (columns.place.keys() - keywords.keys()) & set(BOUNDS)):
        with suppress(InputError):  # a column of that title need not hold one bound
            return Stated(_read_columns(table, keywords, columns, decimal, strictly), titles)
        del columns.place[unasked.pop()]
    return Stated(_read_columns(table, keywords, columns, decimal, strictly), titles)


def _titles(table: Table, columns: Columns) -> Titles:
    def title(index: int | None) -> str | None:
        return None if index is None else table.header[index].strip()

    place = columns.place
    return Titles(
        objective=title(place.get("minimize", place.get("maximize"))),
        weight=title(place.get("weight")),
        group=title(place.get("group")),
        limits=tuple(title(rule.subject.by) for rule in columns.limits),
    )


def _read_columns(
    table: Table,
    keywords: dict[str, Any],
    columns: Columns,
    decimal: str | None,
    strictly: bool,
) -> dict[str, Any]:
    place, rules = columns.place, columns.budgets + columns.limits
    ruled = [index for rule in rules for index in rule.subject if index is not None]
    indices = list(dict.fromkeys([*place.values(), *ruled]))
    data = dict(zip(indices, table.columns(indices) if indices else [], strict=True))
    summed = {place[key]: key for key in SUMMED if key in place}
    try:
        table.require_values({*ruled, *(index for key, index in place.items() if key != "names")})
        found = _converted(table, keywords, columns, data, decimal, strictly)
    except InputError as error:
        if strictly:
            raise
        raise blame_total(error, table, {index: data[index] for index in summed}, decimal) from None
    if strictly:
        return found
    if data and not len(data[indices[0]]):
        warn(f"{table.name}: there are no rows under the header")
    labels = [data[place[key]] for key in ("group", "names") if key in place]
    warn_of_total(table, [found[key] for key in summed.values()], labels)
    return found


def _converted(
    table: Table,
    keywords: dict[str, Any],
    columns: Columns,
    data: dict[int, Cells],
    decimal: str | None,
    strictly: bool,
) -> dict[str, Any]:
    place = columns.place
    budgeted = [rule.subject.weight for rule in columns.budgets if rule.subject.weight is not None]
    numeric = [place[key] for key in NUMBERS if key in place] + budgeted
    numbers = cells.number_columns(table, {index: data[index] for index in numeric}, decimal)
    found = keywords | {key: numbers[place[key]] for key in NUMBERS if key in place}
    for key in place.keys() & BOUNDS:
        found[key] = _one_value(table, place[key], found[key], key)
    if "group" in place:
        found["group"] = cells.labels(
            table, place["group"], data[place["group"]], keywords.get("choose"), strictly
        )
    if isinstance(keywords.get("limits"), Mapping):
        found["limits"] = [limit_of(table, rule, data) for rule in columns.limits]
    if isinstance(keywords.get("budgets"), Mapping):
        found["budgets"] = [
            budget_of(table, rule, numbers[index], data)
            for rule, index in zip(columns.budgets, budgeted, strict=True)
        ]
    if "copies" in place:
        found["copies"] = cells.copies(table, place["copies"], data[place["copies"]], decimal)
    if "names" in place:
        found["names"] = cells.names(data[place["names"]])
    if "choose" in place:
        found["choose"] = _choose(table, place["choose"], data[place["choose"]], found)
    return found


def _one_value(table: Table, index: int, values: Any, key: str) -> Any:
    values = column(values, key)
    if not len(values):
        raise InputError(f"{table.name}: there are no rows to give the {key}; give --{key}")
    for row in np.flatnonzero(values != values[0])[:1].tolist():
        raise InputError(f"{table.place(row, index)}: the {key} differs by row; give --{key}")
    return values.item(0)


def _choose(table: Table, index: int, given: Cells, found: dict[str, Any]) -> Any:
    if "group" not in found:
        counts = cells.counts(table, index, given, np.zeros(cells.length(given), np.int64))
        return counts[0] if counts else None
    groups = classify(found["group"], "group")
    counts = cells.counts(table, index, given, groups.codes())
    return counts[0] if len(set(counts)) == 1 else dict(zip(groups.texts(), counts, strict=True))
