"""A column as the labels of a rule, where a cell may hold several."""

import re
from itertools import islice
from typing import Any

import numpy as np

from gmckp.errors import InputError, quoted
from gmckp.formats.tables import cells
from gmckp.formats.tables.table import Cells, Table
from gmckp.model.labels import Coded
from gmckp.model.tags import Tags, labels_in, warn_of_lists

SEPARATORS = r"[,;|/\n]"


def tag_titles(keywords: dict[str, Any]) -> list[str]:
    """The titles that `tags` gives."""
    given = keywords.get("tags", [])
    titles = [given] if isinstance(given, str) else given
    if not isinstance(titles, list | tuple | set) or not all(
        isinstance(one, str) for one in titles
    ):
        raise InputError(f"tags must be a column's title, or a list of them, not {given!r:.60}")
    return list(titles)


def tagged_columns(table: Table, keywords: dict[str, Any]) -> list[int]:
    return [table.index(title, "tags") for title in tag_titles(keywords)]


def rule_labels(table: Table, index: int, given: Cells, named: Any, tags: bool | str) -> Any:
    """The `by` of a rule that has `named` some labels. `tags` may be the text that parts them."""
    place = f"{table.name}, column {quoted(table.header[index])}"
    if not tags:
        by = cells.labels(table, index, given, named, blanks=True)
        if isinstance(by, Coded):
            title = table.header[index].strip()
            remedy = f"tags={quoted(title)}" if table.file is None else f"--tags {quoted(title)}"
            warn_of_lists(place, by.labels.tolist(), f"give {remedy}")
        return by
    pattern = SEPARATORS if tags is True else re.escape(tags)
    listed = [
        _pieces(cell, pattern) if isinstance(cell, str) else cell for cell in cells.listed(given)
    ]
    each = labels_in(Tags(listed), place)
    labels, codes = cells.labels(table, index, [one for cell in each for one in cell], named)
    spelled = iter(labels[codes].tolist())
    return Tags([list(islice(spelled, len(cell))) for cell in each])


def distinct_labels(by: Any) -> list[Any]:
    if isinstance(by, Tags):
        return list(dict.fromkeys(label for cell in by.cells for label in cell))
    return list((by.labels if isinstance(by, Coded) else np.unique(by)).tolist())


def spread_labels(by: Any, width: int) -> Any:
    """Labels for each row, as labels for each of so many items a row."""
    if isinstance(by, Tags):
        return Tags([cell for cell in by.cells for _ in range(width)])
    return Coded(by.labels, by.codes.repeat(width)) if isinstance(by, Coded) else by.repeat(width)


def _pieces(cell: str, pattern: str) -> list[str]:
    """A list that a program has printed, such as ['a', 'b'], loses its brackets and quotes."""
    if re.fullmatch(r"\s*\[.*\]\s*", cell, re.DOTALL):
        return [piece.strip(" '\"") for piece in re.split(pattern, cell.strip()[1:-1])]
    return (
        []
        if cell.strip().lower() in ("n/a", "#n/a")
        else [piece.strip() for piece in re.split(pattern, cell)]
    )
