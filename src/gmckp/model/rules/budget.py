"""`Budget`: bounds on a sum, over all chosen items or over those of each label."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any, Self, TypeAlias

import numpy as np

from gmckp.errors import InputError, printable, quoted
from gmckp.model.copies import UNBOUNDED
from gmckp.model.naming import Naming, side_words
from gmckp.model.outline import Outline
from gmckp.model.rules.labelled import Labelled, require_bound, shared_bounds
from gmckp.model.rules.rule import Setting
from gmckp.model.tags import Labels
from gmckp.numbers.column import Array, column, is_integral
from gmckp.numbers.exact import Exact, Number, is_infinite, nearest_float, number, text
from gmckp.numbers.sparse import Rows, beyond, whole_row

Used: TypeAlias = int | float | dict[Any, int | float]


@dataclass(frozen=True, eq=False)
class Budget:
    """Bounds on the sum of `weight` over the chosen items, or over those of each label in `by`.

    With `by`, a bound is one number for every label, or a mapping from label to number, which
    leaves the other labels unbounded. An item whose label is missing counts toward none.
    With a `penalty` the bounds are soft: each unit beyond one worsens the objective by that much.
    """

    weight: Iterable[Any]
    _: KW_ONLY
    at_most: Number | Mapping[Any, Number] | None = None
    at_least: Number | Mapping[Any, Number] | None = None
    by: Labels | None = None
    name: str | None = None
    penalty: Number | None = None


class BudgetRule(Labelled):
    keyword, over_variables = "budgets", True
    name: str | None = None

    def __init__(self, budget: Budget, setting: Setting) -> None:
        self.keyword, self.place, self.name = setting.keyword, setting.place, budget.name
        self.size = size = setting.names.size
        where = setting.where(budget)
        if budget.name is not None:
            if not isinstance(budget.name, str):
                raise InputError(f"{where}.name must be text, not {budget.name!r:.60}")
            where = f"{where} ({quoted(budget.name)})"
        require_bound(budget, where)
        self.weight = weight = column(budget.weight, f"{where}.weight")
        if len(weight) != size:
            raise InputError(f"{where}.weight has length {len(weight)}, but there are {size} items")
        if budget.by is not None:
            self.set_rows(budget, weight, where, size, number)
        elif hasattr(budget.at_least, "items") or hasattr(budget.at_most, "items"):
            raise InputError(f"{where} maps labels to bounds, but no `by` gives the items' labels")
        else:
            self.at_least, self.at_most = sides = shared_bounds(budget, where, number)
            self.rows = whole_row(weight, *sides)
        self.soften(budget.penalty, setting.sense, where)

    @classmethod
    def of_rows(cls, rows: Rows, place: int, size: int, others: str) -> Self:
        """A model's rows that share no item. A lone one is a budget under its own name."""
        rule = cls.__new__(cls)
        rule.place, rule.size, rule.rows = place, size, rows
        if len(rows.low) > 1:
            rule.adopt_rows(rows, size, others)
        else:
            rule.name = rows.names[0] if rows.names else None
            rule.at_least, rule.at_most = finite_sides(rows, 0)
        return rule

    @cached_property
    def weight(self) -> Array:
        """One number an item. For a model's rows this is made only when it is asked for."""
        rows = (self.original or self).rows
        return _dense(rows.columns, rows.values, self.size)

    def values(self, naming: Naming) -> list[Any]:
        return [Budget(self.weight, name=self.name, **self.keywords())]

    def summed(self, row: int) -> str:
        """What one row sums, as in 'outlay for "North"'."""
        label = self.label(row)
        return self._called(row) + ("" if label is None else f" for {quoted(label)}")

    def describe(self, row: int, side: int, naming: Naming) -> str:
        label, words = self.label(row), f"{self._called(row)} {side_words(self.rows, row, side)}"
        return words if label is None else f"{words} for {quoted(label)}"

    def describe_all(self, naming: Naming) -> str | None:
        return None if self.penalty is None else self.soft_words(naming)

    def family(self, naming: Naming) -> str | None:
        return None if self.members is None else f"bounds on {self._called(0)}"

    def row_names(self) -> list[str]:
        if not self.name or self.members is None:
            return [self.name or ""] * len(self.rows.low)
        return [f"{self.name} {self.label(row)}" for row in range(len(self.rows.low))]

    def fault(self, row: int, side: int, used: Exact, naming: Naming) -> str:
        return f"uses {text(used)}, against {self.describe(row, side, naming)}"

    def used(self, amounts: Array) -> list[Used]:
        """Its entries in `Result.used`."""
        rows, members = self.rows, self.members
        if members is not None and self.codes is not None:  # labels with no bound are listed too
            rows = rows._replace(
                start=members.start, columns=members.items, values=self.weight[members.items]
            )
        is_whole = is_integral(vars(self).get("weight", rows.values)) and is_integral(amounts)
        shown = int if is_whole else nearest_float
        sums: list[Any] = list(map(shown, rows.sums(amounts).tolist()))
        if members is None:
            return sums
        by_label = dict(zip(members.labels.tolist(), sums, strict=True))
        has_others = members.others is not None and len(members.items) < members.size
        return [by_label | {members.others: shown(0)} if has_others else by_label]

    def contradictions(self, outline: Outline) -> Iterator[str]:
        for side, bounds in ((1, self.rows.low), (-1, self.rows.high)):
            extent, past = (
                ("most", "under its floor") if side > 0 else ("least", "over its ceiling")
            )
            for row, extreme in self._out_of_reach(outline, side, bounds):
                reach = f"at {extent} {text(extreme)} in any selection"
                yield f"{self.summed(row)} is {reach}, {past} of {text(bounds.item(row))}"

    def _out_of_reach(
        self, outline: Outline, side: int, bounds: Array
    ) -> Iterator[tuple[int, Exact]]:
        """A lone row is measured under the counts, and one of several without them."""
        rows = self.rows
        if self.members is None and len(bounds) == 1:
            values, bound = _dense(rows.columns, rows.values, self.size), bounds.item()
            if (
                not is_infinite(bound)
                and (most := outline.short_of(values, side, bound)) is not None
            ):
                yield 0, most
            return
        helping = rows.keeping(rows.values > 0 if side > 0 else rows.values < 0)
        sums = helping.sums(outline.copies)
        for row in beyond(sums, bounds, -side).tolist():
            if UNBOUNDED not in outline.copies[helping.entries(row)[0]]:
                yield row, sums.item(row)

    def _called(self, row: int) -> str:
        return printable(self.name or f"{self.keyword}[{self.place}]")


class NamedRows(BudgetRule):
    """Many of a model's rows in one block. To the user each is a Budget under its own name."""

    def __init__(self, rows: Rows, place: int, size: int) -> None:
        self.rows, self.place, self.size = rows, place, size

    def values(self, naming: Naming) -> list[Any]:
        budgets = []
        for row, name in enumerate(self.row_names()):
            low, high = finite_sides(self.rows, row)
            weight = _dense(*self.rows.entries(row), self.size)
            budgets.append(Budget(weight, name=name, at_least=low, at_most=high))
        return budgets

    def row_names(self) -> list[str]:
        return (self.original or self).rows.names or []

    def _called(self, row: int) -> str:
        return printable(self.row_names()[row])


def finite_sides(rows: Rows, row: int) -> tuple[Number | None, Number | None]:
    low, high = rows.side(row, -1), rows.side(row, 1)
    return None if is_infinite(low) else low, None if is_infinite(high) else high


def _dense(columns: Array, values: Array, size: int) -> Array:
    dense = np.zeros(size, values.dtype)
    dense[columns] = values
    dense.setflags(write=False)
    return dense
