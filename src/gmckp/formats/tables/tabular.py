"""From a table and the names of its columns to the keywords of a Problem."""

import shlex
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from gmckp.errors import InputError, listing, printable
from gmckp.formats.files.source import warn
from gmckp.formats.tables import cells
from gmckp.formats.tables.table import Cells, Table
from gmckp.formats.tables.totals import blame_total, warn_of_total
from gmckp.model.labels import classify, folded
from gmckp.model.rules import Limit
from gmckp.numbers.column import column

DEFAULTS = {  # titles that need no keyword
    "minimize": ("cost",),
    "maximize": ("value", "profit"),
    "weight": ("weight",),
    "group": ("group",),
    "choose": ("choose",),
    "names": ("name",),
    "demand": ("demand",),
    "capacity": ("capacity",),
}
OBJECTIVES, BOUNDS = ("minimize", "maximize"), ("demand", "capacity")
RIVALS = [OBJECTIVES, BOUNDS]
SUMMED = (*OBJECTIVES, "weight")
NUMBERS = (*SUMMED, *BOUNDS)


def wanted_titles(keywords: dict[str, Any]) -> list[str]:
    """The titles by which to recognise the header."""
    named = [keywords[key] for key in DEFAULTS if isinstance(keywords.get(key), str)]
    return named + [title for key in _open_keywords(keywords) for title in DEFAULTS[key]]


def problem_keywords(
    table: Table,
    keywords: dict[str, Any],
    decimal: str | None,
    strictly: bool = False,
    needs_bound: bool = True,
) -> dict[str, Any]:
    """The keywords, with every column's name replaced by its contents.

    `strictly` is for a part of a table, which can judge neither a spelling nor a row of totals.
    Without `needs_bound`, there may be neither a demand nor a capacity.
    """
    place = find_columns(table, keywords, needs_bound)
    if not needs_bound and (unasked := (place.keys() - keywords.keys()) & set(BOUNDS)):
        with suppress(InputError):  # a column of that title need not hold one bound
            return _read_columns(table, keywords, place, decimal, strictly)
        del place[unasked.pop()]
    return _read_columns(table, keywords, place, decimal, strictly)


def _read_columns(
    table: Table,
    keywords: dict[str, Any],
    place: dict[str, int],
    decimal: str | None,
    strictly: bool,
) -> dict[str, Any]:
    capped = [index for index, _ in _caps(table, keywords)]
    indices = list(dict.fromkeys([*place.values(), *capped]))
    data = dict(zip(indices, table.columns(indices) if indices else [], strict=True))
    summed = {place[key]: key for key in SUMMED if key in place}
    try:
        table.require_values({*capped, *(index for key, index in place.items() if key != "names")})
        found = _converted(table, keywords, place, data, decimal, strictly)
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
    place: dict[str, int],
    data: dict[int, Cells],
    decimal: str | None,
    strictly: bool,
) -> dict[str, Any]:
    numbers = cells.number_columns(
        table, {place[k]: data[place[k]] for k in NUMBERS if k in place}, decimal
    )
    found = keywords | {key: numbers[place[key]] for key in NUMBERS if key in place}
    for key in place.keys() & BOUNDS:
        found[key] = _one_value(table, place[key], found[key], key)
    if "group" in place:
        found["group"] = cells.labels(
            table, place["group"], data[place["group"]], keywords.get("choose"), strictly
        )
    if isinstance(keywords.get("limits"), Mapping):
        capped = _caps(table, keywords)
        found["limits"] = [Limit(cells.labels(table, i, data[i], cap), cap) for i, cap in capped]
    if "names" in place:
        found["names"] = cells.names(data[place["names"]])
    if "choose" in place:
        found["choose"] = _choose(table, place["choose"], data[place["choose"]], found)
    return found


def _caps(table: Table, keywords: dict[str, Any]) -> list[tuple[int, Any]]:
    """Each column that `limits` names, with its cap."""
    limits = keywords.get("limits")
    caps = limits.items() if isinstance(limits, Mapping) else ()
    return [(table.index(str(title), "limits"), cap) for title, cap in caps]


def _open_keywords(keywords: dict[str, Any]) -> list[str]:
    settled = set(keywords).union(*(pair for pair in RIVALS if keywords.keys() & pair))
    return [key for key in DEFAULTS if key not in settled]


def find_columns(
    table: Table, keywords: dict[str, Any], needs_bound: bool = True
) -> dict[str, int]:
    place = {k: table.index(keywords[k], k) for k in DEFAULTS if isinstance(keywords.get(k), str)}
    defaults = [
        (key, index)
        for key in _open_keywords(keywords)
        for title in DEFAULTS[key]
        if (index := table.find(title)) is not None and index not in place.values()
    ]
    if not needs_bound and sum(key in BOUNDS for key, _ in defaults) > 1:
        defaults = [(key, index) for key, index in defaults if key not in BOUNDS]
    for pair in RIVALS:
        if len(rivals := [table.header[index] for key, index in defaults if key in pair]) > 1:
            cause = f"the columns {listing(rivals)} compete; give --{pair[0]} or --{pair[1]}"
            raise InputError(_advice(table, cause, keywords, needs_bound))
    place.update(defaults)
    needs = [OBJECTIVES, ("weight",), *[BOUNDS] * needs_bound]
    missing = [need for need in needs if not (place.keys() | keywords.keys()) & set(need)]
    if missing:
        flags = ", and ".join(" or ".join(f"--{key}" for key in need) for need in missing)
        known = {key: table.header[index] for key, index in place.items()}
        raise InputError(_advice(table, f"give {flags}", keywords | known, needs_bound))
    return dict(sorted(place.items(), key=lambda entry: entry[0] not in NUMBERS))


def _advice(table: Table, cause: str, known: dict[str, Any], needs_bound: bool) -> str:
    """The cause, the table's columns, and a command to try with the likeliest of them."""
    taken = {value for value in known.values() if isinstance(value, str)}

    def likely(*words: str) -> str | None:
        free = [title for title in table.header if title not in taken]
        near = (t for word in words for t in sorted(free, key=len) if word in folded(t))
        taken.add(title := next(near, ""))
        return title or None

    flags = {key: known[key] for key in DEFAULTS if isinstance(known.get(key), str | int | float)}
    if not flags.keys() & OBJECTIVES:
        flags["maximize"] = (
            likely("total_points", "value", "profit", "points", "benefit") or "COLUMN"
        )
    flags.setdefault("weight", likely("weight", "salary", "price", "cost") or "COLUMN")
    if "group" not in flags and (group := likely("position", "category", "department", "type")):
        flags |= {"group": group, "choose": flags.get("choose", 1)}
    if needs_bound and not flags.keys() & BOUNDS:
        flags["capacity"] = "NUMBER"
    words = [f"--{key.removesuffix('s')} {shlex.quote(str(value))}" for key, value in flags.items()]
    verb = "solve" if needs_bound else "frontier"
    command = printable(f"gmckp {verb} {table.file} {' '.join(words)}")
    columns = listing(filter(None, table.header), 100)
    return f"{table.name}: {cause}\nIts columns are {columns}\nTry: {command}"


def _one_value(table: Table, index: int, values: Any, key: str) -> Any:
    values = column(values, key)
    if not len(values):
        raise InputError(f"{table.name}: there are no rows to give the {key}; give --{key}")
    for row in np.flatnonzero(values != values[0])[:1].tolist():
        raise InputError(f"{table.place(row, index)}: the {key} differs by row; give --{key}")
    return values.item(0)


def _choose(table: Table, index: int, given: Cells, found: dict[str, Any]) -> Any:
    if "group" not in found:
        counts = cells.counts(table, index, given, np.zeros(len(found["weight"]), np.int64))
        return counts[0] if counts else None
    groups = classify(found["group"], "group")
    counts = cells.counts(table, index, given, groups.codes())
    return counts[0] if len(set(counts)) == 1 else dict(zip(groups.texts(), counts, strict=True))
