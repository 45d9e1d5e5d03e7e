"""From a table and the names of its columns to the keywords of a Problem."""

import shlex
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..column import column
from ..errors import InputError, listing, printable
from ..labels import classify, folded
from ..rules import Limit
from . import cells
from .source import warn
from .table import Cells, Table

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
RIVALS = [("minimize", "maximize"), ("demand", "capacity")]
NUMBERS = ("minimize", "maximize", "weight", "demand", "capacity")


def wanted_titles(keywords: dict[str, Any]) -> list[str]:
    """The titles by which to recognise the header."""
    named = [keywords[key] for key in DEFAULTS if isinstance(keywords.get(key), str)]
    return named + [title for key in _open_keywords(keywords) for title in DEFAULTS[key]]


def problem_keywords(
    table: Table, keywords: dict[str, Any], decimal: str | None, strictly: bool = False
) -> dict[str, Any]:
    """The keywords, with every column's name replaced by its contents.

    `strictly` is for a part of a table, which can judge neither a spelling nor a row of totals.
    """
    place = find_columns(table, keywords)
    capped = [(table.index(title, "limits"), cap) for title, cap in _caps(keywords).items()]
    indices = list(dict.fromkeys([*place.values(), *(index for index, _ in capped)]))
    data = dict(zip(indices, table.columns(indices) if indices else [], strict=True))
    numbers = cells.number_columns(
        table, {place[k]: data[place[k]] for k in NUMBERS if k in place}, decimal
    )
    found = keywords | {key: numbers[place[key]] for key in NUMBERS if key in place}
    for key in {"demand", "capacity"} & place.keys():
        found[key] = _one_value(table, place[key], found[key], key)
    if "group" in place:
        found["group"] = cells.labels(
            table, place["group"], data[place["group"]], keywords.get("choose"), strictly
        )
    if isinstance(keywords.get("limits"), Mapping):
        found["limits"] = [Limit(cells.labels(table, i, data[i], cap), cap) for i, cap in capped]
    if "names" in place:
        found["names"] = cells.names(data[place["names"]])
    if "choose" in place:
        found["choose"] = _choose(table, place["choose"], data[place["choose"]], found)
    if not strictly and not len(found["weight"]):
        warn(f"{table.name}: there are no rows under the header")
    if not strictly:
        _warn_of_total(table, numbers)
    return found


def _caps(keywords: dict[str, Any]) -> dict[str, Any]:
    limits = keywords.get("limits")
    return {str(title): cap for title, cap in limits.items()} if isinstance(limits, Mapping) else {}


def _open_keywords(keywords: dict[str, Any]) -> list[str]:
    settled = set(keywords).union(*(pair for pair in RIVALS if keywords.keys() & pair))
    return [key for key in DEFAULTS if key not in settled]


def find_columns(table: Table, keywords: dict[str, Any]) -> dict[str, int]:
    place = {k: table.index(keywords[k], k) for k in DEFAULTS if isinstance(keywords.get(k), str)}
    defaults = [
        (key, index)
        for key in _open_keywords(keywords)
        for title in DEFAULTS[key]
        if (index := table.find(title)) is not None and index not in place.values()
    ]
    for pair in RIVALS:
        if len(rivals := [table.header[index] for key, index in defaults if key in pair]) > 1:
            cause = f"the columns {listing(rivals)} compete; give --{pair[0]} or --{pair[1]}"
            raise InputError(_advice(table, cause, keywords))
    place.update(defaults)
    needs = [RIVALS[0], ("weight",), RIVALS[1]]
    missing = [need for need in needs if not (place.keys() | keywords.keys()) & set(need)]
    if missing:
        flags = ", and ".join(" or ".join(f"--{key}" for key in need) for need in missing)
        known = {key: table.header[index] for key, index in place.items()}
        raise InputError(_advice(table, f"give {flags}", keywords | known))
    return dict(sorted(place.items(), key=lambda entry: entry[0] not in NUMBERS))


def _advice(table: Table, cause: str, known: dict[str, Any]) -> str:
    """The cause, the table's columns, and a command to try with the likeliest of them."""
    taken = {value for value in known.values() if isinstance(value, str)}

    def likely(*words: str) -> str | None:
        free = [title for title in table.header if title not in taken]
        near = (t for word in words for t in sorted(free, key=len) if word in folded(t))
        taken.add(title := next(near, ""))
        return title or None

    flags = {key: known[key] for key in DEFAULTS if isinstance(known.get(key), str | int | float)}
    if not flags.keys() & RIVALS[0]:
        flags["maximize"] = (
            likely("total_points", "value", "profit", "points", "benefit") or "COLUMN"
        )
    flags.setdefault("weight", likely("weight", "salary", "price", "cost") or "COLUMN")
    if "group" not in flags and (group := likely("position", "category", "department", "type")):
        flags |= {"group": group, "choose": flags.get("choose", 1)}
    if not flags.keys() & RIVALS[1]:
        flags["capacity"] = "NUMBER"
    words = [f"--{key.removesuffix('s')} {shlex.quote(str(value))}" for key, value in flags.items()]
    command = printable(f"gmckp solve {table.file} {' '.join(words)}")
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


def _warn_of_total(table: Table, numbers: dict[int, Any]) -> None:
    """A spreadsheet's row of sums would pass for an item."""
    arrays = [np.asarray(values) for values in numbers.values()]
    arrays = [array.astype(float) for array in arrays if array.dtype.kind != "O" and len(array) > 2]
    with np.errstate(all="ignore"):
        sums = [array[-1] and np.isclose(array[:-1].sum(), array[-1], 1e-9, 0) for array in arrays]
    if sum(map(bool, sums)) > 1:
        row = table.row_name(len(arrays[0]) - 1)
        warn(f"{table.name}, {row}: this looks like a total, but is read as an item")
