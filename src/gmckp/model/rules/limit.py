"""`Limit`: bounds on how many chosen items share a label."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from gmckp.errors import listing, plural, quoted
from gmckp.model.labels import label_text
from gmckp.model.naming import Naming, side_words
from gmckp.model.outline import Outline
from gmckp.model.rules.labelled import Labelled, require_bound
from gmckp.model.rules.rule import Setting
from gmckp.model.tags import Labels
from gmckp.numbers.exact import Exact, Number, text, whole
from gmckp.numbers.sparse import Rows, beyond


@dataclass(frozen=True, eq=False)
class Limit:
    """Bounds on the number of chosen items that share a label, across groups.

    `by` has one label an item. A bound is one count for every label, or a mapping from label to
    count, which leaves the other labels unbounded. An item whose label is missing is exempt.
    With a `penalty` the bounds are soft: each item beyond one worsens the objective by that much.
    """

    by: Labels
    at_most: int | Mapping[Any, int] | None = None
    at_least: int | Mapping[Any, int] | None = None
    penalty: Number | None = field(default=None, kw_only=True)


class LimitRule(Labelled):
    keyword, caps_counts = "limits", True

    def __init__(self, limit: Limit, setting: Setting) -> None:
        self.keyword, self.place, where = setting.keyword, setting.place, setting.where(limit)
        require_bound(limit, where)
        self.set_rows(limit, None, where, setting.names.size, whole)
        self.soften(limit.penalty, setting.sense, where)

    @classmethod
    def of_rows(cls, rows: Rows, place: int, size: int, others: str) -> Self:
        rule = cls.__new__(cls)
        rule.place = place
        rule.adopt_rows(rows, size, others)
        if isinstance(rule.at_least, dict):  # beside absent floors they were held as floats
            rule.at_least = {label: int(one) for label, one in rule.at_least.items()}
        return rule

    def values(self, naming: Naming) -> list[Any]:
        return [Limit(**self.keywords())]

    def describe(self, row: int, side: int, naming: Naming) -> str:
        return f"{side_words(self.rows, row, side)} {self._shared(row, naming)}"

    def describe_all(self, naming: Naming) -> str | None:
        if self.penalty is not None:
            return self.soft_words(naming)
        return self._caps(naming) if self.at_least is None else None

    def family(self, naming: Naming) -> str:
        return f"limits by {self.title(naming) or f'{self.keyword}[{self.place}]'}"

    def fault(self, row: int, side: int, used: Exact, naming: Naming) -> str:
        past = "over its limit" if side > 0 else "under its floor"
        return (
            f"takes {used} {self._shared(row, naming)}, {past} of {text(self.rows.side(row, side))}"
        )

    def contradictions(self, outline: Outline) -> Iterator[str]:
        rows, naming, sizes = self.rows, outline.naming, self.rows.sums(outline.copies)
        for counts, side, verb in (
            (rows.sums(outline.fewest), 1, "include has"),
            (sizes, -1, "the problem has"),
            (rows.sums(outline.allowed), -1, f"{naming.titles.exclude or 'exclude'} leaves"),
        ):
            for row in beyond(counts, rows.high if side > 0 else rows.low, side).tolist():
                items = f"{plural(counts[row], 'item')} {self._shared(row, naming)}"
                past = "over its limit" if side > 0 else "under its floor"
                yield f"{verb} {items}, {past} of {text(rows.side(row, side))}"
        if self.members is not None and self.members.is_tagged:  # one item may count many times
            return
        caps = zip(rows.high.tolist(), sizes.tolist(), strict=True)
        room = sum(outline.copies.tolist()) - sum(
            size - int(cap) for cap, size in caps if cap < size
        )
        if room < outline.least:
            admitted = plural(room, "item")
            yield f"{self._caps(naming)} admits {admitted}, but {outline.least} must be chosen"
        floors = np.flatnonzero(rows.low > 0)
        if (needed := sum(map(int, rows.low[floors].tolist()))) > outline.most:
            labels = listing(map(self.label, floors.tolist()), 3)
            wanted = f"{plural(needed, 'item')} must be chosen for {labels}"
            yield f"at least {wanted}, but only {outline.most:,} can be chosen in all"

    def _shared(self, row: int, naming: Naming) -> str:
        """What the items of one row share: 'labelled "North"', or 'with site "North"'."""
        label, title = quoted(self.label(row)), self.title(naming)
        return f"labelled {label}" if title is None else f"with {title} {label}"

    def _caps(self, naming: Naming) -> str:
        noun = "limit" if (title := self.title(naming)) is None else f"{title} limit"
        if isinstance(self.at_most, dict):
            return f"the {noun}s for {listing(self.at_most, 3)}"
        labels = listing(map(self.label, range(len(self.rows.low))), 3)
        return f"the {noun} of {self.at_most} for each of {labels}"


def capping_blanks(limit: Limit) -> Limit:
    """In version 0.1.0 a blank was a label. Naming it keeps it so."""
    by = limit.by if isinstance(limit.by, list) and not isinstance(limit.at_most, dict) else []
    if not any(isinstance(label, str) and not label.strip() for label in by):
        return limit
    labels = (label_text(label) for label in by if label is not None)
    return Limit(by, dict.fromkeys(labels, limit.at_most), limit.at_least)  # type: ignore[arg-type]
