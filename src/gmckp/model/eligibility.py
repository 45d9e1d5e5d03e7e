"""Items that may serve any one of several groups, as one labelled "PG/SG" does.

The items that bear one label are a kind. A model's groups are then its kinds, whose counts say
only what each kind alone must keep to, and its `Eligibility` says the rest.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from gmckp.errors import InputError, listing, quoted
from gmckp.model.copies import Copies, stated_bounds
from gmckp.model.counts import MORE_THAN_ANY_GROUP, Choose, group_counts
from gmckp.model.item_names import ItemNames
from gmckp.model.labels import Classes, folded, label_text
from gmckp.numbers.column import Indices


class Eligibility(NamedTuple):
    """Kind k may serve the groups `parts[k]`, and group g takes `low[g]` to `high[g]` items."""

    labels: list[Any]
    parts: list[tuple[int, ...]]
    low: list[int]
    high: list[int]

    def least(self, groups: Iterable[int]) -> int:
        return min(sum(map(self.low.__getitem__, groups)), MORE_THAN_ANY_GROUP)

    def most(self, groups: Iterable[int]) -> int:
        return min(sum(map(self.high.__getitem__, groups)), MORE_THAN_ANY_GROUP)

    def kinds_of_groups(self) -> list[list[int]]:
        kinds: list[list[int]] = [[] for _ in self.labels]
        for kind, groups in enumerate(self.parts):
            for group in groups:
                kinds[group].append(kind)
        return kinds

    def kind_counts(self) -> tuple[Indices, Indices]:
        """A kind must fill the groups that no other can, and has no more room than its parts."""
        low = [0] * len(self.parts)
        for least, kinds in zip(self.low, self.kinds_of_groups(), strict=True):
            if len(kinds) == 1:
                low[kinds[0]] = min(low[kinds[0]] + least, MORE_THAN_ANY_GROUP)
        return np.array(low, np.int64), np.array(list(map(self.most, self.parts)), np.int64)

    def words(self, groups: Iterable[int]) -> str:
        labels = [label_text(self.labels[group]) for group in sorted(groups)]
        return f"group {quoted(labels[0])}" if len(labels) == 1 else f"the groups {listing(labels)}"


def eligibility_of(choose: Any, kinds: Classes) -> tuple[Choose, Eligibility] | None:
    """`choose` in its checked form, and the groups; or None if every label is a group."""
    if not hasattr(choose, "items") or kinds.labels.dtype.kind not in "OUT":
        return None
    texts = kinds.texts()
    if not any("/" in text for text in texts):
        return None
    named = {folded(label_text(label)) for label in choose}
    pieces = [_pieces(text, named) for text in texts]
    if all(len(some) == 1 for some in pieces):
        return None
    place: dict[str, int] = {}
    labels: list[Any] = []
    for label, text, some in zip(kinds.labels.tolist(), texts, pieces, strict=True):
        if len(some) == 1:
            place[text] = len(labels)
            labels.append(label)
    loosely = {folded(text): group for text, group in place.items()}
    for piece in dict.fromkeys(piece for some in pieces for piece in some):
        if piece not in place:
            place[piece] = loosely.setdefault(folded(piece), len(labels))
            labels += [piece] * (place[piece] == len(labels))
    groups = Classes(np.fromiter(labels, object, len(labels)), np.zeros(0, np.int64), None)
    checked, low, high = group_counts(choose, groups)
    parts = [tuple(dict.fromkeys(place[piece] for piece in some)) for some in pieces]
    return checked, Eligibility(labels, parts, low.tolist(), high.tolist())


def require_one_copy(
    eligibility: Eligibility, kinds: Classes, copies: Copies, item_names: ItemNames
) -> None:
    shares = np.array([len(groups) > 1 for groups in eligibility.parts])[kinds.codes()]
    if len(items := np.flatnonzero(shares & (stated_bounds(copies, item_names.size) > 1))):
        called = item_names.called(items[0])
        raise InputError(f"copies: {called} may serve several groups, so it can have only one copy")


def _pieces(text: str, named: set[str]) -> list[str]:
    """The parts of a label. Some that `choose` names only together, as in "D/ST", stay together."""
    if "/" not in text or folded(text) in named:
        return [text]
    rest, pieces, unnamed = text.split("/"), [], []
    if named.issuperset(map(str.casefold, rest)):
        return rest
    while rest:
        runs = ("/".join(rest[:size]).strip() for size in range(1, len(rest) + 1))
        piece = next((run for run in runs if folded(run) in named), None)
        if piece is None:
            unnamed.append(rest.pop(0).strip())
        else:
            pieces.append(piece)
            del rest[: piece.count("/") + 1]
    if pieces and unnamed:
        raise InputError(
            f"choose: no count for {listing(unnamed)}, of the label {quoted(text)}; "
            "give 0 to leave a group out"
        )
    return pieces or [text]
