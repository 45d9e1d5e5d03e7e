"""A table's columns by title, with an entry for each item, for whatever names one in passing."""

import re
from collections.abc import Collection
from typing import Any

import numpy as np

from gmckp.errors import InputError, quoted
from gmckp.formats.tables import cells
from gmckp.formats.tables.missing import ZERO, filled, missing_in, unreadable_in
from gmckp.formats.tables.table import Cells, Table
from gmckp.formats.tables.tagged import rule_labels, spread_labels
from gmckp.formats.tables.wide import Options
from gmckp.model.labels import folded, is_missing, label_text, match
from gmckp.numbers.column import Array, Mask, column, joined


class ItemColumns:
    """In a wide table, a row's cell serves all its options. Without a table, there is no column."""

    def __init__(
        self,
        table: Table | None,
        options: Options | None = None,
        decimal: str | None = None,
        missing: str | None = None,
        tagged: Collection[int] = (),
        left_out: Mask | None = None,
    ) -> None:
        """The items that are `left_out` need have no numbers."""
        self.table, self.options, self.decimal, self.missing = table, options, decimal, missing
        self.tagged, self.left_out = tagged, left_out
        self.width = 1 if options is None else len(options.titles)
        self.used = set[int]()  # the columns that have been read
        self.known: dict[int, Any] = {}  # labels, so that a column is read and warned of once

    def labels(self, title: str, keyword: str, sep: str | None = None) -> Any:
        """With `sep`, as tags that it parts."""
        if self.options is not None and folded(title) == self.options.heading:
            return self.options.titles * self._rows()
        table, index, given = self._column(title, keyword)
        if index not in self.known or sep is not None:
            by = rule_labels(table, index, given, {}, sep or index in self.tagged)
            if sep is not None:
                return spread_labels(by, self.width)
            self.known[index] = spread_labels(by, self.width)
        return self.known[index]

    def numbers(self, title: str, keyword: str, blank: int | None = None) -> Array:
        """A blank cell is `blank`, if that is given. A wide table may list its options' titles."""
        titles = [title]
        if self.options is not None and self.table is not None and self.table.find(title) is None:
            titles = [piece.strip() for piece in title.split(",")]
            if len(titles) not in (1, self.width):
                raise InputError(
                    f"{keyword} lists {len(titles)}, but there are {self.width} options"
                )
        each = [self._numbers(one, keyword, blank) for one in titles]
        if len(each) == 1:
            return each[0].repeat(self.width)
        return joined(each).reshape(self.width, -1).T.ravel()

    def blanks(self, title: str, keyword: str) -> Mask:
        return missing_in(self._column(title, keyword)[2]).repeat(self.width)

    def having(self, title: str, value: str, keyword: str) -> Mask:
        """The items whose cell is this value, or lists it, as "WR/FLEX" does."""
        if self.options is not None and folded(title) == self.options.heading:
            texts = self.options.titles * self._rows()
        else:
            listed = cells.listed(self._column(title, keyword)[2])
            texts = [
                "" if is_missing(cell) else label_text(cell)
                for cell in listed
                for _ in range(self.width)
            ]
        is_tagged = self.table is not None and self.table.find(title) in self.tagged
        parts = {
            text: [text, *re.split("[,;|/]" if is_tagged else "/", text)] for text in set(texts)
        }
        known = {folded(part): part.strip() for some in parts.values() for part in some}
        match({value: None}, known.values(), f"{keyword}, column {quoted(title)}")
        has = {text: folded(value) in map(folded, some) for text, some in parts.items()}
        return np.fromiter(map(has.__getitem__, texts), bool, len(texts))

    def has(self, title: str) -> bool:
        is_option = self.options is not None and folded(title) == self.options.heading
        return is_option or (self.table is not None and self.table.find(title) is not None)

    def title(self, title: str) -> str:
        """As the table spells it."""
        index = None if self.table is None else self.table.find(title)
        return title if index is None or self.table is None else self.table.header[index].strip()

    def row_name(self, item: int) -> str:
        assert self.table is not None
        return self.table.row_name(item // self.width)

    def _numbers(self, title: str, keyword: str, blank: int | None) -> Array:
        table, index, given = self._column(title, keyword)
        if blank is not None or self.missing == ZERO:
            given = filled(given, missing_in(given), blank or 0)
        if self.left_out is not None:
            unused = self.left_out.reshape(-1, self.width).all(axis=1)
            given = filled(given, unused & unreadable_in(given), 0)
        return column(cells.number_columns(table, {index: given}, self.decimal)[index], keyword)

    def _rows(self) -> int:
        assert self.table is not None
        return cells.length(self.table.columns([self.table.leading])[0])

    def _column(self, title: str, keyword: str) -> tuple[Table, int, Cells]:
        if (table := self.table) is None:
            raise InputError(
                f"this is not a table, so it has no column {quoted(title)} for {keyword}"
            )
        index = table.index(title, keyword)
        table.require_values([index], [index] if self.missing else [])
        self.used.add(index)
        return table, index, table.columns([index])[0]
