"""`Distinct`: bounds on how many labels the chosen items have, or have several times."""

from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from gmckp.errors import InputError, plural
from gmckp.model.builder import Builder, terms
from gmckp.model.counts import MORE_THAN_ANY_GROUP
from gmckp.model.members import members_of
from gmckp.model.naming import Naming, range_words
from gmckp.model.outline import Outline
from gmckp.model.rules.labelled import require_bound, shared_bounds
from gmckp.model.rules.rule import Rule, Setting
from gmckp.model.tags import Labels
from gmckp.model.thresholds import ladder_of
from gmckp.numbers.column import Indices
from gmckp.numbers.exact import whole


@dataclass(frozen=True, eq=False)
class Distinct:
    """Bounds on the number of labels that at least `size` chosen items share.

    `Distinct(team, at_least=3)` asks for three teams or more, and
    `Distinct(team, size=5, at_least=1)` for five items from some team.
    """

    by: Labels
    _: KW_ONLY
    at_least: int | None = None
    at_most: int | None = None
    size: int = 1


class DistinctRule(Rule):
    keyword, has_auxiliaries = "rules", True

    def __init__(self, given: Distinct, setting: Setting) -> None:
        self.place, where = setting.place, setting.where(given)
        require_bound(given, where)
        self.low, self.high = shared_bounds(given, where, whole)
        self.size = positive_count(given.size, f"{where}.size")
        self.members = members_of(given.by, f"{where}.by", setting.names.size)
        self.rows = self.members.rows(self.size)

    def values(self, naming: Naming) -> list[Any]:
        sides: dict[str, Any] = {"at_least": self.low, "at_most": self.high}
        return [Distinct(self.members.of_each_item(), size=self.size, **sides)]

    def formulate(self, builder: Builder) -> None:
        reached = ladder_of(builder, self.members).rung(self.size)
        builder.add_rows(1, [terms(0, reached)], self.low or None, self.high, self.describe)

    def describe(self, row: int, side: int, naming: Naming) -> str:
        bounds = range_words(None if side > 0 else self.low, None if side < 0 else self.high)
        return f"{bounds} {self._counted(naming)}"

    def describe_all(self, naming: Naming) -> str:
        return self.describe(0, 0, naming)

    def may_break(self, amounts: Indices) -> bool:
        count = self._count(amounts)
        return count < (self.low or 0) or (self.high is not None and count > self.high)

    def faults(self, amounts: Indices, naming: Naming) -> Iterator[str]:
        if self.may_break(amounts):
            wanted = range_words(self.low, self.high)
            yield f"has {self._count(amounts)} {self._counted(naming)}, not {wanted}"

    def contradictions(self, outline: Outline) -> Iterator[str]:
        words = self.describe_all(outline.naming)
        such = " such labels" * (self.size > 1)
        if (able := self._count(outline.copies)) < (self.low or 0):
            yield f"a rule asks for {words}, but the problem has only {able}{such}"
        if not self.members.is_tagged and (needed := self.size * (self.low or 0)) > outline.most:
            items = plural(int(needed), "item")
            yield f"it takes {items} to have {words}, but only {outline.most:,} can be chosen"

    def _count(self, amounts: Indices) -> int:
        return int(np.count_nonzero(self.rows.sums(amounts) >= self.size))

    def _counted(self, naming: Naming) -> str:
        title = self.title(naming)
        labels = (
            f"different {title} labels" if title else f"different labels of rules[{self.place}]"
        )
        return labels + (f" with {self.size} or more items each" if self.size > 1 else "")


def positive_count(given: Any, place: str) -> int:
    if not 0 < (count := whole(given, place)) < MORE_THAN_ANY_GROUP:
        raise InputError(f"{place}: {count} is out of range; give a count of 1 or more")
    return count
