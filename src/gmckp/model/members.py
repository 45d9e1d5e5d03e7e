"""The items that bear each label of a rule, where an item may bear none."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from gmckp.model.labels import classify, is_missing, label_text
from gmckp.numbers.column import Array, Indices, Mask


class Members(NamedTuple):
    """Of `size` items, `items[start[k]:start[k + 1]]` bear label k."""

    labels: Array
    start: Indices
    items: Indices
    size: int
    others: str | None = None  # what stands for the label of an item that bears none

    def only(self, kept: Mask) -> "Members":
        sizes = np.diff(self.start)
        start = np.append(0, sizes[kept].cumsum())
        return self._replace(
            labels=self.labels[kept], start=start, items=self.items[kept.repeat(sizes)]
        )

    def texts(self) -> list[str]:
        return [label_text(label) for label in self.labels.tolist()]

    def of_each_item(self) -> Array:
        """The labels in input order."""
        exempts = len(self.items) < self.size
        each = np.empty(self.size, object if exempts else self.labels.dtype)
        if exempts:
            each[:] = self.others
        each[self.items] = self.labels.repeat(np.diff(self.start))
        return each


def members_of(by: Any, keyword: str, named: Sequence[Any]) -> Members:
    """A blank is no label, unless it is among those that the rule has `named`."""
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
