"""`define` and `where`: a table with computed columns, and the rows that may not be chosen."""

import re
from collections.abc import Collection, Mapping, Sequence
from datetime import datetime
from typing import Any

import numpy as np

from gmckp.errors import InputError, quoted
from gmckp.formats.tables import cells
from gmckp.formats.tables.expressions import Cell, Expression, Formula, RowError, Value, truth
from gmckp.formats.tables.missing import SKIP, ZERO, filled, missing_in, unreadable_in
from gmckp.formats.tables.table import Cells, Overlay, Table
from gmckp.model.labels import folded, is_missing, label_text
from gmckp.numbers.column import Mask, column, exact_values
from gmckp.numbers.exact import added, text

MOST_DEFINED = 100


class Formulas:
    """The checked expressions. A definition may use those before it, and `where` any of them."""

    def __init__(self, define: Any, where: Any, as_flags: bool) -> None:
        if define is not None and not isinstance(define, Mapping):
            raise InputError(f"define must map new titles to expressions, not {define!r:.60}")
        dashes, given = "--" * as_flags, define or {}
        if len(given) > MOST_DEFINED:
            raise InputError(f"{dashes}define: there may be at most {MOST_DEFINED} definitions")
        if not all(isinstance(title, str) and title.strip() for title in given):
            raise InputError(f"{dashes}define: each new column needs a title, as text")
        self.defined = {
            title.strip(): Expression(one, f"{dashes}define {quoted(title)}")
            for title, one in given.items()
        }
        self.where = None if where is None else Expression(where, f"{dashes}where")
        self.all = [*self.defined.values(), *filter(None, [self.where])]

    def titles(self) -> list[str]:
        """Those that the expressions read."""
        return [title for one in self.all for title in one.titles]


class Defined(Overlay):
    """On a row that `where` bars, an expression need have no value. Its cell is then blank."""

    def __init__(
        self, table: Table, formulas: Formulas, decimal: str | None, missing: str | None
    ) -> None:
        super().__init__(table, [])
        self.own, self.decimal, self.missing = len(table.header), decimal, missing
        self.formulas: dict[int, Formula] = {}  # by column
        self.size = cells.length(table.columns([table.leading])[0]) if table.header else 0
        for title, expression in formulas.defined.items():
            if any(folded(title) == folded(other) for other in self.header):
                raise InputError(f"{expression.place}: {table.name} has such a column already")
            self.formulas[len(self.header)] = self._worked_out(self._formula(expression))
            self.header.append(title)
        self.barred: Mask | None = None
        if (where := formulas.where) is not None:
            formula = self._formula(where)
            allowed = self._values(where, lambda row: truth(formula(row)))
            self.barred = np.array([not one for one in allowed], bool)
        self.computed = [
            list(map(_as_cell, self._values(expression, self.formulas[index])))
            for index, expression in enumerate(formulas.defined.values(), self.own)
        ]

    def columns(self, indices: Sequence[int]) -> list[Cells]:
        own = [index for index in indices if index < self.own]
        read = dict(zip(own, self.table.columns(own) if own else [], strict=True))
        return [read[i] if i < self.own else self.computed[i - self.own] for i in indices]

    def rows(self, indices: Sequence[int]) -> list[list[Any]]:
        return [
            [
                *(row + [""] * self.own)[: self.own],
                *(self._written(one[at]) for one in self.computed),
                *row[self.own :],
            ]
            for at, row in zip(indices, map(list, self.table.rows(indices)), strict=True)
        ]

    def _written(self, cell: Any) -> Any:
        """Beside the table's own cells, which may have decimal commas."""
        has_commas = self.decimal == "," or (self.decimal is None and self.delimiter == ";")
        return text(cell).replace(".", ",") if has_commas and isinstance(cell, float) else cell

    def require_values(self, columns: Collection[int], fillable: Collection[int]) -> None:
        self.table.require_values([index for index in columns if index < self.own], fillable)

    def doubt_sums(self, columns: Collection[int]) -> None:
        self.table.doubt_sums([index for index in columns if index < self.own])

    def shows_percent(self, column: int) -> bool:
        return column < self.own and self.table.shows_percent(column)

    def _formula(self, expression: Expression) -> Formula:
        def of_column(title: str) -> Formula:
            index = self.index(title, expression.place)
            if index not in self.formulas:
                self.formulas[index] = self._cells(index).__getitem__
            return self.formulas[index]

        return expression.formula(of_column)

    def _worked_out(self, formula: Formula) -> Formula:
        """Each row once, for all later uses. A fault waits until its row is needed."""
        outcomes: list[Value | RowError] = []
        for row in range(self.size):
            try:
                outcomes.append(formula(row))
            except RowError as error:
                outcomes.append(error.with_traceback(None))

        def value(row: int) -> Value:
            if isinstance(outcome := outcomes[row], RowError):
                raise outcome
            return outcome

        return value

    def _cells(self, index: int) -> list[Cell]:
        """A column's cells, which have numbers as far as they are written as such."""
        self.table.require_values([index], [index])
        (given,) = self.table.columns([index])
        blanks, unreadable, title = missing_in(given), unreadable_in(given), self.header[index]
        try:
            read = cells.number_columns(self, {index: filled(given, unreadable, 0)}, self.decimal)
            numbers: list[Any] = exact_values(column(read[index], title))
        except InputError:
            if not (unreadable & ~blanks).any():
                raise
            unreadable, numbers = np.ones(self.size, bool), [0] * self.size  # it holds labels
        found = []
        for cell, number, is_blank, has_none in zip(
            cells.listed(given), numbers, blanks.tolist(), unreadable.tolist(), strict=True
        ):
            spelled = "" if is_blank and is_missing(cell) else _spelling(cell)
            if has_none:
                number = (
                    0
                    if is_blank and self.missing == ZERO
                    else {"true": 1, "false": 0}.get(spelled.lower())
                )
            found.append(Cell(title, spelled, number, is_blank))
        return found

    def _values(self, expression: Expression, formula: Formula) -> list[Value]:
        values: list[Value] = []
        for row in range(self.size):
            try:
                values.append(formula(row))
            except RowError as error:
                is_barred = self.barred is not None and self.barred[row]
                if not (is_barred or (error.is_blank and self.missing == SKIP)):
                    hint = f"; give --missing {SKIP}, or --missing {ZERO}" * error.is_blank
                    place = f"{self.name}, {self.row_name(row)}"
                    raise InputError(f"{place}: {expression.place}: {error}{hint}") from None
                values.append("")
        return values


def _spelling(cell: Any) -> str:
    """A date that is held as its midnight reads as the date alone."""
    if isinstance(cell, datetime | np.datetime64):
        return re.sub(r" 00:00:00(\.0+)?$", "", str(cell).replace("T", " "))
    return label_text(cell).strip()


def _as_cell(value: Value) -> Any:
    """A number becomes a float if one means it. An id such as 007 keeps its spelling."""
    if isinstance(value, Cell):
        is_padded = (
            value.text.isdigit() and value.number is not None and value.text != text(value.number)
        )
        return value.text if value.number is None or is_padded else added(0, value.number)
    return value if isinstance(value, str) else added(0, value)
