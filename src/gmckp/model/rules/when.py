"""`When`: if any of some items is taken, a count of others is bounded."""

from collections.abc import Iterable, Iterator
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from gmckp.errors import InputError, quoted, warn
from gmckp.model.builder import Builder, terms
from gmckp.model.labels import folded, label_text
from gmckp.model.members import Members, members_of
from gmckp.model.naming import Naming, range_words
from gmckp.model.rules.labelled import require_bound, shared_bounds
from gmckp.model.rules.rule import Rule, Setting
from gmckp.model.tags import Labels
from gmckp.model.thresholds import Ladder, ladder_of
from gmckp.numbers.column import Array, Indices
from gmckp.numbers.exact import whole
from gmckp.numbers.sparse import Entries


@dataclass(frozen=True, eq=False)
class When:
    """If any of `items` is taken, the count taken of `then` is within the bounds.

    Both are indices, names or a mask. With `by`, the rule holds for each label apart. `then_by`
    labels the items of `then` by another column, such as their opponents.
    """

    items: Iterable[Any] | int | str
    then: Iterable[Any] | int | str
    _: KW_ONLY
    at_least: int | None = None
    at_most: int | None = None
    by: Labels | None = None
    then_by: Labels | None = None


class WhenRule(Rule):
    """Label k of `causes` bounds the count of label k of `counted`."""

    keyword, has_auxiliaries = "rules", True

    def __init__(self, given: When, setting: Setting) -> None:
        self.place, where, size = setting.place, setting.where(given), setting.names.size
        require_bound(given, where)
        low, high = shared_bounds(given, where, whole)
        self.low, self.high = None if low is None else int(low), None if high is None else int(high)
        if given.by is None and given.then_by is not None:
            raise InputError(f"{where} has then_by, but no `by` gives the labels of its items")
        self.items = setting.names.find_all(given.items, f"{where}.items")
        self.then = setting.names.find_all(given.then, f"{where}.then")
        self.by, self.then_by = (
            None if by is None else members_of(by, f"{where}.{field}", size)
            for field, by in (("by", given.by), ("then_by", given.then_by))
        )
        by = self.by or Members(np.zeros(1, np.int64), np.array([0, size]), np.arange(size), size)
        causes = _among(by, self.items)
        counted = _among(
            by if self.then_by is None else _in_order_of(by, self.then_by, where), self.then
        )
        has_cause = np.diff(causes.start) > 0
        self.causes, self.counted = causes.only(has_cause), counted.only(has_cause)
        self.rows = self.counted.rows(self.low)

    def values(self, naming: Naming) -> list[Any]:
        by, then_by = (one and one.of_each_item() for one in (self.by, self.then_by))
        bounds: dict[str, Any] = {"at_least": self.low, "at_most": self.high}
        return [When(self.items.tolist(), self.then.tolist(), by=by, then_by=then_by, **bounds)]

    def formulate(self, builder: Builder) -> None:
        causes, counted = ladder_of(builder, self.causes), ladder_of(builder, self.counted)
        counts, labels = terms(counted.label_of, self.counted.items), counted.labels
        if self.low:
            needed = np.minimum(
                counted.most + 1, min(self.low, int(counted.most.max(initial=0)) + 1)
            )
            builder.add_rows(labels, [counts, _if_any(causes, -needed)], 0, None)
        if self.high == 0:
            self._forbid(builder, causes, counted)
        elif self.high is not None and self.high < counted.most.max(initial=0):
            spare = np.maximum(counted.most - self.high, 0)
            builder.add_rows(labels, [counts, _if_any(causes, spare)], None, counted.most)

    def _forbid(self, builder: Builder, causes: Ladder, counted: Ladder) -> None:
        """Each counted item conflicts with the cause by itself, which is the tightest way."""
        is_single = len(self.causes.items) == causes.labels and not (causes.most > 1).any()
        cause = self.causes.items if is_single else causes.rung(1)
        cell_of, labels, room = counted.cells()
        parts = [
            terms(cell_of, self.counted.items),
            terms(np.arange(len(room)), cause[labels], room),
        ]
        builder.add_rows(len(room), parts, None, room)

    def describe_all(self, naming: Naming) -> str:
        if (title := self.title(naming)) is not None:
            return title
        bounds = "none" if self.high == 0 else range_words(self.low, self.high)
        scope = " with the same label" if self.then_by is None else " with the matching label"
        causes = "any of " * (len(self.items) != 1) + naming.some(self.items.tolist(), 3)
        return f"{causes} needs {bounds} of {naming.some(self.then.tolist(), 3)}" + scope * bool(
            self.by
        )

    def may_break(self, amounts: Indices) -> bool:
        return bool(self._broken(amounts))

    def faults(self, amounts: Indices, naming: Naming) -> Iterator[str]:
        for row in self._broken(amounts):
            label = f" for {quoted(label_text(self.causes.labels.item(row)))}" * bool(self.by)
            yield f"breaks a rule{label}: {self.describe_all(naming)}"

    def _broken(self, amounts: Indices) -> list[int]:
        is_caused = self.causes.rows().sums(amounts) > 0
        rows = self.counted.rows(self.low, self.high)
        return [row for row, _, _ in rows.broken(amounts) if is_caused[row]]


def _if_any(causes: Ladder, factors: Array) -> Entries:
    """For each label, its factor if any of its items is taken. Where only one can be, their sum
    says so.
    """
    if not (causes.most > 1).any():
        return terms(causes.label_of, causes.members.items, factors[causes.label_of])
    return terms(np.arange(causes.labels), causes.rung(1), factors)


def _among(members: Members, items: Indices) -> Members:
    is_kept = np.zeros(members.size, bool)
    is_kept[items] = True
    rows = members.rows().keeping(is_kept[members.items])
    return members._replace(start=rows.start, items=rows.columns)


def _in_order_of(by: Members, then_by: Members, where: str) -> Members:
    """The items that `then_by` gives each label of `by`. Case and spaces only break a tie."""
    texts, absent = then_by.texts(), len(then_by.labels)
    places = {folded(text): at for at, text in enumerate(texts)} | {
        t: at for at, t in enumerate(texts)
    }
    found = [places.get(text, places.get(folded(text), absent)) for text in by.texts()]
    if texts and set(found) == {absent}:
        warn(f"{where}: by and then_by have no label in common, so the rule counts no item")
    with_none = then_by._replace(start=np.append(then_by.start, then_by.start[-1]))
    rows = with_none.rows().only(np.array(found, np.int64))
    return by._replace(start=rows.start, items=rows.columns)
