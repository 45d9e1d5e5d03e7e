"""Groups by several columns: a table with one more, which has each row's combination."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from gmckp.errors import InputError, listing, quoted
from gmckp.formats.tables import cells
from gmckp.formats.tables.table import Cells, Overlay, Table
from gmckp.model.labels import Coded, label_text

MOST_COLUMNS = 20


def group_titles(keywords: dict[str, Any]) -> list[str]:
    """The parts of `group`, if they may be the titles of several columns."""
    given = keywords.get("group")
    if isinstance(given, str):
        return [part.strip() for part in given.split(",")] if "," in given else []
    is_short = isinstance(given, list | tuple) and 0 < len(given) <= MOST_COLUMNS
    return (
        list(given or ()) if is_short and all(isinstance(one, str) for one in given or ()) else []
    )


def with_combined_groups(table: Table, keywords: dict[str, Any]) -> tuple[Table, dict[str, Any]]:
    """A column's own title wins, and so does a list with a label for each row."""
    given, titles = keywords.get("group"), group_titles(keywords)
    if not titles or (isinstance(given, str) and table.find(given) is not None):
        return table, keywords
    if all(table.find(title) is None for title in titles):
        return table, keywords
    if not isinstance(given, str) and len(titles) == cells.length(
        table.columns([table.leading])[0]
    ):
        return table, keywords
    if len(titles) == 1:
        return table, keywords | {"group": titles[0]}
    combined = Combined(table, [table.index(title, "group") for title in titles])
    keywords = keywords | {"group": combined.header[-1]}
    if isinstance(choose := keywords.get("choose"), Mapping):
        counts = {_joined(key) if isinstance(key, tuple) else key: n for key, n in choose.items()}
        keywords["choose"] = counts
    return combined, keywords


class Combined(Overlay):
    """The label of a combination is its parts with commas between them."""

    def __init__(self, table: Table, parts: list[int]) -> None:
        super().__init__(table, [_joined([table.header[index].strip() for index in parts])])
        self.own, self.parts = len(table.header), parts
        each = []
        for index, given in zip(parts, table.columns(parts), strict=True):
            by = cells.labels(table, index, given, None)
            each.append((by.labels[by.codes] if isinstance(by, Coded) else np.asarray(by)).tolist())
        combinations = list(zip(*each, strict=True))
        texts = {one: _joined(one) for one in set(combinations)}
        if len(set(texts.values())) < len(texts):
            twice = max(sorted(texts.values()), key=list(texts.values()).count)
            titles = listing(table.header[index] for index in parts)
            raise InputError(
                f"{table.name}: two combinations of {titles} both read {quoted(twice)}"
            )
        self.labels = list(map(texts.__getitem__, combinations))

    def columns(self, indices: Sequence[int]) -> list[Cells]:
        own = [index for index in indices if index < self.own]
        read = dict(zip(own, self.table.columns(own) if own else [], strict=True))
        return [read.get(index, self.labels) for index in indices]

    def require_values(self, columns: Collection[int], fillable: Collection[int]) -> None:
        self.table.require_values(
            [*self.parts, *(one for one in columns if one < self.own)], fillable
        )


def _joined(labels: Sequence[Any]) -> str:
    return ", ".join(map(label_text, labels))
