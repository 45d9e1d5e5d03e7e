"""The rules as the client holds them: numbered rows with exact sides, and no items.

The rules are stated to a stand-in Problem that has an item for each label. So their checks, their
reading of labels and their words are those of one machine.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from gmckp.cluster.rows import MOST_LABELS, too_many_labels
from gmckp.cluster.rules.measure import (
    COUNTS,
    FIRST_SUMMED,
    OBJECTIVE,
    WEIGHT,
    Contents,
    Measure,
    combined,
)
from gmckp.formats.tables.frames import Frame
from gmckp.formats.tables.ranges import Ranged, budget_of, limit_of
from gmckp.formats.tables.table import Cells
from gmckp.model.counts import Count, ends
from gmckp.model.inside import rules_of, titled
from gmckp.model.knapsack import Knapsack, weight_sides
from gmckp.model.labels import is_missing, label_text
from gmckp.model.naming import Titles
from gmckp.model.problem import Problem
from gmckp.model.rules.budget import Used
from gmckp.model.rules.labelled import Labelled
from gmckp.numbers.column import Array, Indices
from gmckp.numbers.exact import Exact, exact, is_infinite, nearest_float
from gmckp.numbers.sparse import Rows, whole_row
from gmckp.solving.answer import shown

EXEMPT = -1  # the row of an item that has no label; an array over the rows has a last place for it


class Stated(NamedTuple):
    """A problem before its rows are read. The knapsack has no items, and the table no rows."""

    knapsack: Knapsack
    total: Count | None
    table: Frame
    limits: list[Ranged]
    budgets: list[Ranged]

    def has_one_row(self) -> bool:
        ruled = self.total is not None or self.limits or self.budgets
        return self.knapsack.weighted and self.knapsack.far is None and not ruled

    def summed(self) -> tuple[str, ...]:
        return self._titles([rule.subject.weight for rule in self.budgets])

    def labelled(self) -> tuple[str, ...]:
        return self._titles([rule.subject.by for rule in self.limits + self.budgets])

    def _titles(self, places: list[int | None]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(self.table.header[at] for at in places if at is not None))


class Family(NamedTuple):
    """The rows of one rule: one over all items, or one for each label."""

    keyword: str
    place: int  # among the rules of that keyword
    rows: range
    column: int | None  # None where it counts
    by: int | None
    measure: Measure


class Book:
    """Row r's sum must lie from `low[r]` to `high[r]`. None is an open side."""

    def __init__(self, stated: Stated, contents: list[Contents]) -> None:
        self.stated, self.contents, self.knapsack = stated, contents, stated.knapsack
        columns = zip(*(one.measures for one in contents), strict=True)
        self.measures = list(map(combined, columns))
        self.objective = self.measures[OBJECTIVE]
        self.spellings = [_spellings(contents, by) for by in range(len(stated.labelled()))]
        self.stand_in = _stand_in(stated, self.spellings)
        self.families: list[Family] = []
        self.low: list[Exact | None] = []
        self.high: list[Exact | None] = []
        self.row_of: list[dict[str, int]] = []  # for each family, by spelling
        self._add_families()
        if sum(len(one.rows) for one in self.families if one.by is not None) > MOST_LABELS:
            raise too_many_labels(stated.labelled())
        self.units = [Fraction(2) ** f.measure.exponent for f in self.families for _ in f.rows]

    def __len__(self) -> int:
        return len(self.low)

    def rule(self, family: Family) -> Labelled:
        return self._rule(family.keyword, family.place)

    def _rule(self, keyword: str, place: int) -> Labelled:
        rules = (rule for rule in rules_of(self.stand_in) if isinstance(rule, Labelled))
        return next(rule for rule in rules if (rule.keyword, rule.place) == (keyword, place))

    def family_of(self, row: int) -> Family:
        return next(family for family in self.families if row in family.rows)

    def lookups(self, partition: int) -> list[Indices]:
        """For each family, the row of each label of the partition; or else its only row."""
        labels = self.contents[partition].labels
        return [
            np.array([family.rows.start], np.int64)
            if family.by is None
            else np.array([row_of[_text(label)] for label in labels[family.by]], np.int64)
            for family, row_of in zip(self.families, self.row_of, strict=True)
        ]

    def float_sides(self, most: int) -> tuple[Array, Array]:
        """In the units of the workers' floats, in which no sum of `most` items is above that."""

        far = Fraction(2 * most + 1)  # beyond every sum, and yet a float

        def floats(sides: list[Exact | None], absent: float) -> Array:
            return np.array(
                [
                    absent if side is None else nearest_float(max(-far, min(side / unit, far)))
                    for side, unit in zip(sides, self.units, strict=True)
                ]
            )

        return floats(self.low, -math.inf), floats(self.high, math.inf)

    def priced_sides(self, prices: Array) -> Exact:
        """The least that the priced sums of a feasible selection come to, exactly."""
        total: Exact = 0
        for row in prices.nonzero()[0].tolist():
            side = self.low[row] if prices[row] > 0 else self.high[row]
            assert side is not None
            total += Fraction(prices.item(row)) * side / self.units[row]
        return total

    def weight(self, sums: list[Exact]) -> float | None:
        return shown(sums[0], self.measures[WEIGHT].whole) if self.knapsack.weighted else None

    def used(self, sums: list[Exact]) -> list[Used]:
        used: list[Used] = []
        for family in (family for family in self.families if family.keyword == "budgets"):
            own = [shown(sums[row], family.measure.whole) for row in family.rows]
            members = self.rule(family).members
            labels = [] if members is None else members.labels.tolist()
            used.append(own[0] if members is None else dict(zip(labels, own, strict=True)))
        return used

    def _add_families(self) -> None:
        stated, nothing = self.stated, np.zeros(0, np.int64)
        if self.knapsack.weighted:
            self._add("weight", 0, WEIGHT, None, whole_row(nothing, *weight_sides(self.knapsack)))
        if stated.total is not None:
            self._add("total", 0, None, None, whole_row(nothing, *ends(stated.total)))
        summed, labelled, header = stated.summed(), stated.labelled(), stated.table.header
        for keyword in ("limits", "budgets"):
            for place, ranged in enumerate(getattr(stated, keyword)):
                weight, by = ranged.subject
                column = None if weight is None else FIRST_SUMMED + summed.index(header[weight])
                by = None if by is None else labelled.index(header[by])
                rule = self._rule(keyword, place)
                self._add(keyword, place, column, by, _for_every_label(rule))
                if by is not None:
                    self.row_of[-1] = _rows_of(rule, self.spellings[by], self.families[-1].rows)

    def _add(
        self, keyword: str, place: int, column: int | None, by: int | None, rows: Rows
    ) -> None:
        """Each side is brought in to a sum that the column's common divisor allows."""
        measure = COUNTS if column is None else self.measures[column]
        numbers = range(len(self), len(self) + len(rows.low))
        self.families.append(Family(keyword, place, numbers, column, by, measure))
        self.row_of.append({})
        self.low += [_inward(side, measure.step, math.ceil) for side in rows.low.tolist()]
        self.high += [_inward(side, measure.step, math.floor) for side in rows.high.tolist()]


def _inward(side: Any, step: Fraction | None, rounded: Callable[[Fraction], int]) -> Exact | None:
    if is_infinite(side):
        return None
    return rounded(exact(side) / step) * step if step else exact(side)


def _text(label: Any) -> str:
    return "" if is_missing(label) else label_text(label)


def _spellings(contents: list[Contents], by: int) -> dict[str, Any]:
    """One label for each spelling, in an order that does not depend on the partitions."""
    found: dict[str, Any] = {}
    for one in contents:
        found |= {_text(label): label for label in one.labels[by]}
        if len(found) > MOST_LABELS:  # which is refused once they are counted
            break
    numbered = all(isinstance(label, int) for label in found.values())
    return dict(sorted(found.items(), key=lambda pair: pair[1] if numbered else pair[0]))


def _stand_in(stated: Stated, spellings: list[dict[str, Any]]) -> Problem:
    table, data = stated.table, dict[int, Cells]()
    zeros = np.zeros(max(map(len, spellings), default=0), np.int64)
    for title, found in zip(stated.labelled(), spellings, strict=True):
        if len(found) > MOST_LABELS:
            raise too_many_labels([title])
        labels = list(found.values())
        labels += labels[:1] * (len(zeros) - len(labels))
        numbered = all(isinstance(label, int) for label in labels)
        # NumPy would make floats of small integers beside those past 2**63.
        numbered = numbered and np.array(labels).dtype.kind != "f"
        data[table.header.index(title)] = np.array(labels) if numbered else labels
    problem = Problem(
        minimize=zeros,
        total=stated.total,
        limits=[limit_of(table, rule, data) for rule in stated.limits],
        budgets=[budget_of(table, rule, zeros, data) for rule in stated.budgets],
    )
    places = [rule.subject.by for rule in stated.limits if rule.subject.by is not None]
    return titled(problem, Titles(limits=tuple(table.header[at].strip() for at in places)))


def _for_every_label(rule: Labelled) -> Rows:
    """The rule's sides, with open ones for the labels that it leaves unbounded."""
    if rule.members is None or rule.codes is None:
        return rule.rows
    low, high = (np.full(len(rule.members.labels), end, object) for end in (-math.inf, math.inf))
    low[rule.codes], high[rule.codes] = rule.rows.low.tolist(), rule.rows.high.tolist()
    return rule.rows._replace(low=low, high=high)


def _rows_of(rule: Labelled, spellings: dict[str, Any], rows: range) -> dict[str, int]:
    assert rule.members is not None
    of_item = np.full(rule.members.size, EXEMPT)
    of_item[rule.members.items] = np.array(rows, np.int64).repeat(np.diff(rule.members.start))
    return dict(zip(spellings, of_item.tolist(), strict=False))
