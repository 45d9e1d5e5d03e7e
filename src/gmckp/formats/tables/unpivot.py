"""The columns of a wide table, spread over its items: one for each row and option."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from gmckp.errors import InputError, quoted
from gmckp.formats.tables import cells
from gmckp.formats.tables.columns import PER_ITEM, SAMPLED_ROWS, SUMMED, Columns
from gmckp.formats.tables.ranges import Ranged, budget_of, limit_of
from gmckp.formats.tables.table import Cells
from gmckp.formats.tables.tagged import spread_labels
from gmckp.formats.tables.wide import Options, Part, Wide
from gmckp.model.labels import Coded, folded, is_missing, label_text
from gmckp.numbers.column import Array, Mask, column, largest, sequence
from gmckp.numbers.exact import EXACT_IN_FLOAT


def likely_ids(wide: Wide, columns: Columns) -> int | None:
    """Guess the column that names the rows: one titled "id", or else an unused leading one."""
    used = wide.sources([*columns.place.values(), *columns.ruled()])
    titled = [index for index, title in enumerate(wide.table.header) if folded(title) == "id"]
    return next((index for index in [*titled, wide.table.leading] if index not in used), None)


def skipped_items(wide: Wide, columns: Columns, missing: Mapping[int, Mask], rows: int) -> Mask:
    """The matrix of the items that read a cell with no number."""
    place = columns.place
    lists = [wide.parts(place[key]) for key in PER_ITEM if key in place]
    lists += [wide.parts(index, budget=True) for index in columns.budgeted()]
    skipped = np.zeros((rows, len(wide.options)), bool)
    for parts in lists:
        for option, part in enumerate(parts):
            if isinstance(part, int) and part in missing:
                skipped[:, option] |= missing[part]
    return skipped


class Unpivoted:
    """A wide table as a list of items. `data` and `numbers` hold the table's own columns."""

    def __init__(
        self, wide: Wide, columns: Columns, data: dict[int, Cells], numbers: dict[int, Any]
    ) -> None:
        self.wide, self.columns, self.numbers = wide, columns, numbers
        self.rows, self.width = cells.length(data[wide.objective[0]]), len(wide.options)
        self.data = data | {wide.option: list(wide.options)}
        for index in {rule.subject.by for rule in columns.budgets + columns.limits} - {None}:
            if index in wide.lists or index in wide.owners:
                raise InputError(
                    f"{wide.name}: {quoted(wide.header[index])} holds the options' numbers, not "
                    f"labels; to bound each option, name {quoted(wide.header[wide.option])}"
                )
        for key, index in columns.place.items():
            if key not in PER_ITEM and index >= wide.option:
                raise InputError(f"{wide.name}: {key} takes one of the table's own columns")

    def keywords(self, given: dict[str, Any], decimal: str | None) -> dict[str, Any]:
        """Make the keywords that hold numbers or rules."""
        wide, place, data = self.wide, self.columns.place, self.data
        found: dict[str, Any] = {
            key: self._matrix(wide.parts(place[key])) for key in SUMMED if key in place
        }
        if "copies" in place:
            sources = wide.sources([place["copies"]])
            amounts = {index: cells.copies(wide, index, data[index], decimal) for index in sources}
            parts = wide.parts(place["copies"])
            each = [amounts[p] if isinstance(p, int) else [p.value] * self.rows for p in parts]
            found["copies"] = [amount for row in zip(*each, strict=True) for amount in row]
        if isinstance(given.get("limits"), Mapping):
            limits = [(rule, limit_of(wide, rule, data)) for rule in self.columns.limits]
            found["limits"] = [self._by_item(*pair) for pair in limits]
        if isinstance(given.get("budgets"), Mapping):
            found["budgets"] = []
            for rule, index in zip(self.columns.budgets, self.columns.budgeted(), strict=True):
                weight = self._matrix(wide.parts(index, budget=True))
                found["budgets"].append(self._by_item(rule, budget_of(wide, rule, weight, data)))
        return found

    def naming(self, given: dict[str, Any]) -> tuple[dict[str, Any], Options]:
        """Make `group` and `names`. A row goes by its id if all differ, and else by its number."""
        groups, ids = self._texts(given, "group"), self._texts(given, "names")
        if groups is not None and (row := _first_repeat(groups)) is not None:
            raise InputError(
                f"{self.wide.name}, {self.wide.row_name(row)}: a wide table has one group a row, "
                f"but the group {quoted(groups[row])} is blank or given again; to bound the rows "
                "that share a label, give --limit or --budget"
            )
        if ids is None and groups is None and (index := self.columns.likely_names) is not None:
            ids = _as_texts(self.data[index])
            measured = any(re.fullmatch(r"-?[0-9]*[.,][0-9]+", one) for one in ids[:SAMPLED_ROWS])
            ids = None if measured or _first_repeat(ids) is not None else ids
        ids = groups if ids is None else ids
        if groups is None and ids is not None and _first_repeat(ids) is None:
            groups = ids
        labels = np.arange(self.rows) if groups is None else np.array(groups, dtype=object)
        options, text = self.wide.options, np.dtypes.StringDType()
        stems = np.array(labels if ids is None else ids).astype(text)[:, None]
        found = {
            "group": Coded(labels, np.arange(self.rows).repeat(self.width)),
            "names": np.strings.add(stems, np.array([f":{one}" for one in options], text)).ravel(),
        }
        return found, Options(self.wide.header[self.wide.option], options, ids)

    def _texts(self, given: dict[str, Any], key: str) -> list[str] | None:
        if key in self.columns.place:
            return _as_texts(self.data[self.columns.place[key]])
        if key not in given:
            return None
        if len(texts := _as_texts(sequence(given[key], key))) != self.rows:
            raise InputError(f"{key} has length {len(texts)}, but the table has {self.rows} rows")
        return texts

    def _matrix(self, parts: list[Part]) -> Array:
        """Stack the options' columns, as objects if floats would round long integers."""
        each = [
            column(self.numbers[part], "")
            if isinstance(part, int)
            else column([part.value], "weight").repeat(self.rows)
            for part in parts
        ]
        kinds = {one.dtype.kind for one in each}
        small = all(largest(one) < EXACT_IN_FLOAT for one in each if one.dtype.kind == "i")
        if len(kinds) > 1 and not (kinds == {"i", "f"} and small):
            each = [one.astype(object) for one in each]
        return np.column_stack(each)

    def _by_item(self, rule: Ranged, stated: Any) -> Any:
        """Give a Limit or Budget a label for each item, in place of one a row or one an option."""
        if (by := stated.by) is None:
            return stated
        if rule.subject.by != self.wide.option:
            return replace(stated, by=spread_labels(by, self.width))
        labels, codes = by
        return replace(stated, by=Coded(labels, np.tile(codes, self.rows)) if self.rows else [])


def _as_texts(given: Cells) -> list[str]:
    return ["" if is_missing(one) else label_text(one).strip() for one in cells.listed(given)]


def _first_repeat(texts: list[str]) -> int | None:
    """The first row whose text is blank, or that of a row above."""
    seen = {""}
    for row, text in enumerate(texts):
        if text in seen:
            return row
        seen.add(text)
    return None
