"""The items that bear each label of a rule, where an item may bear none."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from gmckp.errors import InputError
from gmckp.model.labels import Coded, classify, is_missing, label_text
from gmckp.model.tags import Tags, labels_in, warn_of_lists
from gmckp.numbers.column import Array, Indices, Mask
from gmckp.numbers.sparse import Rows, counting_rows


class Members(NamedTuple):
    """Of `size` items, `items[start[k]:start[k + 1]]` bear label k."""

    labels: Array
    start: Indices
    items: Indices
    size: int
    others: str | None = None  # what stands for the label of an item that bears none
    is_tagged: bool = False  # whether an item may bear several

    def only(self, kept: Mask) -> "Members":
        sizes = np.diff(self.start)
        start = np.append(0, sizes[kept].cumsum())
        return self._replace(
            labels=self.labels[kept], start=start, items=self.items[kept.repeat(sizes)]
        )

    def texts(self) -> list[str]:
        return [label_text(label) for label in self.labels.tolist()]

    def rows(self, low: int | None = None, high: int | None = None) -> Rows:
        """A row for each label, which counts its items."""
        return counting_rows(self.start, self.items, low, high)

    def of_each_item(self) -> Array | Tags:
        """The labels in input order."""
        if self.is_tagged:
            cells: list[list[Any]] = [[] for _ in range(self.size)]
            borne = self.labels.repeat(np.diff(self.start)).tolist()
            for item, label in zip(self.items.tolist(), borne, strict=True):
                cells[item].append(label)
            return Tags(cells)
        exempts = len(self.items) < self.size
        each = np.empty(self.size, object if exempts else self.labels.dtype)
        if exempts:
            each[:] = self.others
        each[self.items] = self.labels.repeat(np.diff(self.start))
        return each


def members_of(by: Any, place: str, size: int, named: Sequence[Any] = ()) -> Members:
    """The checked labels of so many items. A blank is no label, unless the rule has `named` it."""
    members = _tagged(by, place) if isinstance(by, Tags) else _labelled(by, place, named)
    if members.size != size:
        raise InputError(f"{place} has length {members.size}, but there are {size} items")
    # A table's reader gives Coded labels, and has warned with the column's title.
    if not (named or isinstance(by, Coded | Tags) or members.labels.dtype.kind in "iubf"):
        warn_of_lists(place, members.labels.tolist())
    return members


def _tagged(tags: Tags, place: str) -> Members:
    cells = labels_in(tags, place)
    labels, start, order = classify([label for cell in cells for label in cell], place)
    items = np.arange(len(cells)).repeat([len(cell) for cell in cells])
    return Members(labels, start, items if order is None else items[order], len(cells), None, True)


def _labelled(by: Any, keyword: str, named: Sequence[Any]) -> Members:
    if isinstance(by, np.ma.MaskedArray) and by.ndim == 1:
        by = by.tolist()
    labels, start, order = classify(by, keyword, allow_missing=True)
    size = start.item(-1)
    members = Members(labels, start, np.arange(size) if order is None else order, size)
    if labels.dtype.kind in "iub" or set(map(type, labels.tolist())) == {int}:
        return members
    meant = {label for label in named if isinstance(label, str)}
    kept = [
        bool(label.strip()) or label in meant if isinstance(label, str) else not is_missing(label)
        for label in labels.tolist()
    ]
    return members if all(kept) else members.only(np.array(kept))
