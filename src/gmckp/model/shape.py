"""A problem given as a matrix: one group a row and one option a column, counted row by row."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from gmckp.errors import InputError, plural
from gmckp.model.labels import Coded, is_missing, label_text
from gmckp.model.rules.keywords import ITEMS, LISTS, as_list, columns_of
from gmckp.model.tags import Tags, cells_of
from gmckp.numbers.column import Array, sequence

Shape: TypeAlias = tuple[int, int]
Flat: TypeAlias = Array | list[Any]


def is_matrix(values: Any) -> bool:
    """Whether this has rows: a list of lists, a data frame, or an array of several dimensions."""
    if type(values) is list or type(values) is tuple:
        return len(values) > 0 and type(values[0]) is not int and _is_row(values[0])
    return len(getattr(values, "shape", ())) > 1


def _is_row(value: Any) -> bool:
    return isinstance(value, list | tuple | range) or len(getattr(value, "shape", ())) > 0


def in_shape(values: Array, shape: Shape | None) -> Array:
    return values if shape is None else values.reshape(shape)


class Grid(NamedTuple):
    """The objective's shape, and the labels of its rows and columns if it is a data frame."""

    shape: Shape
    labels: list[Any] | None = None
    titles: list[Any] | None = None

    def spread(self, values: Any, keyword: str) -> Any:
        """One entry an item, from as many, from one a column, or from a matrix of one column."""
        if isinstance(values, Coded | str) or not np.iterable(values):
            return values  # one for all, or else a fault that the keyword's own check names
        rows, width = self.shape
        if matrix := self._has_rows(values):
            flat, shape = _cells(values, keyword)
            self._check_order(_index(values), self.labels, keyword, "rows")
            self._check_order(_titles(values), self.titles, keyword, "columns")
        else:
            flat = _listed(values, keyword)
            shape = self.shape if len(flat) == rows * width else (1, len(flat))
            self._check_order(_index(values), self.titles, keyword, "columns")
            if width > 1 and self._is_by_row(_index(values)):
                shape = 0, 0
        if shape == self.shape:
            return flat
        if shape == (1, width):
            return flat * rows if isinstance(flat, list) else np.tile(flat, rows)
        if shape == (rows, 1):
            return _repeated(flat, width)
        found = f"shape {shape}" if matrix else f"length {len(flat)}"
        raise InputError(
            f"{keyword} has {'one entry a row' if shape == (0, 0) else found}, but the objective "
            f"has shape {self.shape}; give that shape, {width} for one a column, "
            f"or shape ({rows}, 1) for one a row"
        )

    def groups(self, group: Any) -> Any:
        """Each item's group. Without labels, a row goes by a frame's index or by its number."""
        rows, width = self.shape
        if group is None:
            return _repeated(self._row_labels() or np.arange(rows), width)
        if isinstance(group, Coded) or self._has_rows(group):
            return self.spread(group, "group")
        labels = _listed(group, "group")
        if len(labels) == rows:
            self._check_order(_index(group), self.labels, "group", "rows")
            return _repeated(labels, width)
        if len(labels) != rows * width:
            raise InputError(
                f"group has length {len(labels)}, but the objective has {plural(rows, 'row')}; "
                "give one label a row"
            )
        return labels

    def items(self, given: Any, keyword: str, amounts: bool = False) -> Any:
        """A mask, or if allowed a matrix of amounts, made flat. Indices and names stay."""
        if not is_matrix(given):
            if isinstance(given, str | set | frozenset) or not np.iterable(given):
                return given
            entries = sequence(given, keyword)
            if not len(entries) or not _is_mask(entries):
                return entries
            return self.spread(given if hasattr(given, "__len__") else entries, keyword)
        flat, shape = _cells(given, keyword)
        if not _is_mask(flat) and not (amounts and shape == self.shape):
            raise InputError(
                f"{keyword}: give a mask of True and False, names, or indices that count row by "
                f"row, so that row r and column c is item {self.shape[1]} * r + c"
            )
        return self.spread(given, keyword)

    def rules(self, given: Any, keyword: str) -> Any:
        """The rules of a list, with flat columns."""
        rules = as_list(given)
        if not isinstance(rules, list | tuple):
            return given
        return [self._rule(rule, f"{keyword}[{at}]") for at, rule in enumerate(rules)]

    def _has_rows(self, values: Any) -> bool:
        """In a list with an entry for each item, a tuple is a label."""
        rows, width = self.shape
        labels = isinstance(values, list) and width > 1 and len(values) == rows * width
        return is_matrix(values) and not labels

    def _rule(self, rule: Any, place: str) -> Any:
        for field, kind in columns_of(rule).items():
            flatten = self.items if kind == ITEMS else self.spread
            given, where = getattr(rule, field), f"{place}.{field}"
            flat = self._tags(given, where) if isinstance(given, Tags) else flatten(given, where)
            rule = replace(rule, **{field: flat})
        return rule

    def _tags(self, tags: Tags, place: str) -> Tags:
        """A flat list of collections has one for each item or column, and is not taken for rows."""
        (rows, width), cells = self.shape, tags.cells
        if isinstance(cells, list | tuple) and (len(cells) != rows or width == 1):
            cells = np.fromiter(listed := cells_of(tags, place), object, len(listed))
        return replace(tags, cells=self.spread(cells, place))

    def _row_labels(self) -> list[Any] | None:
        """The index, where it tells the rows apart."""
        if _is_default(self.labels) or self.labels is None or any(map(is_missing, self.labels)):
            return None
        return self.labels if len(set(map(label_text, self.labels))) == len(self.labels) else None

    def _is_by_row(self, labels: list[Any] | None) -> bool:
        """Whether a Series says by its index that it runs down the rows."""
        return not _is_default(labels) and labels == self.labels and labels != self.titles

    @staticmethod
    def _check_order(own: list[Any] | None, ours: list[Any] | None, place: str, what: str) -> None:
        """Entries match by position, so labels in another order would mislead."""
        if own is not None and ours is not None and own != ours and set(own) == set(ours):
            raise InputError(
                f"{place} has the objective's {what} in another order; reindex it to match"
            )


def flattened(keywords: dict[str, Any]) -> tuple[Shape, dict[str, Any]]:
    """The shape of the objective, and a Problem's keywords with one entry an item."""
    sense = "minimize" if keywords["maximize"] is None else "maximize"
    objective, shape = _cells(keywords[sense], sense)
    if shape[0] and not shape[1]:
        raise InputError(f"{sense} has {plural(shape[0], 'row')} but no column, so no options")
    if is_matrix(objective):
        raise InputError(f"{sense}, row 0, column 0: {objective[0]!r:.60} is not a number")
    if shape[0] > 1 and shape[1] == 1 and keywords["group"] is None and keywords["choose"] is None:
        raise InputError(
            f"{sense} has shape {shape}, so each row would have to take its only option; "
            "for one number an item, flatten it with .ravel(), or else give choose"
        )
    grid = Grid(shape, _index(keywords[sense]), _titles(keywords[sense]))
    flat = keywords | {sense: objective, "group": grid.groups(keywords["group"])}
    if flat["names"] is None and not _is_default(grid.titles):
        flat["names"] = grid.titles
    flat |= {key: grid.spread(flat[key], key) for key in ("weight", "names", "copies")}
    flat |= {key: grid.items(flat[key], key) for key in ("include", "exclude")}
    return shape, flat | {key: grid.rules(flat[key], key) for key in LISTS}


@contextmanager
def naming_cells(shape: Shape) -> Iterator[None]:
    """An error about an item's number or label says which row and column that is."""
    try:
        yield
    except InputError as error:
        if (found := re.search(r", item (\d+):", str(error))) is None:
            raise
        row, column = divmod(int(found[1]), shape[1])
        raise InputError(
            str(error).replace(found[0], f", row {row}, column {column}:", 1)
        ) from None


def _cells(matrix: Any, keyword: str) -> tuple[Flat, Shape]:
    """The entries row by row, none of them converted."""
    if isinstance(matrix, list | tuple):
        return _nested(matrix, keyword)
    if len(matrix.shape) != 2:
        raise InputError(f"{keyword} must have one or two dimensions, but has shape {matrix.shape}")
    if (titles := _titles(matrix)) is not None:
        return _frame(matrix, titles, keyword), matrix.shape
    if isinstance(matrix, np.ma.MaskedArray) and np.ma.is_masked(matrix):
        return matrix.ravel().tolist(), matrix.shape
    dense = matrix.toarray() if hasattr(matrix, "toarray") else matrix
    return _listed(np.asarray(dense).ravel(), keyword), tuple(matrix.shape)


def _nested(rows: Any, keyword: str) -> tuple[Flat, Shape]:
    for at, row in enumerate(rows):
        if not _is_row(row):
            raise InputError(f"{keyword}, row {at}: {row!r:.60} is not a row, as the first is")
        if len(row) != len(rows[0]):
            raise InputError(
                f"{keyword}: row {at} has length {len(row)}, but row 0 has length {len(rows[0])}; "
                "for groups of different sizes, give flat lists and `group`"
            )
    return list(chain.from_iterable(rows)), (len(rows), len(rows[0]))


def _frame(frame: Any, titles: list[Any], keyword: str) -> Flat:
    """Column by column, since as one array a frame rounds long integers beside floats."""
    columns: list[Any] = [
        sequence(frame.iloc[:, at] if hasattr(frame, "iloc") else frame[title], keyword)
        for at, title in enumerate(titles)
    ]
    kinds = {getattr(one, "dtype", None) for one in columns}
    if len(kinds) == 1 and isinstance(columns[0], np.ndarray):
        return np.column_stack(columns).ravel()
    wide = [one.tolist() if getattr(one, "itemsize", 0) == 8 else one for one in columns]
    return list(chain.from_iterable(zip(*wide, strict=True)))


def _listed(values: Any, keyword: str) -> Flat:
    """A masked entry becomes None, which each keyword takes as it would in a list."""
    if isinstance(values, np.ma.MaskedArray):
        values = values.tolist()
    return sequence(values, keyword)


def _titles(values: Any) -> list[Any] | None:
    titles = getattr(
        values, "column_names" if hasattr(type(values), "column_names") else "columns", None
    )
    return None if titles is None else list(titles)


def _index(values: Any) -> list[Any] | None:
    return list(values.index.tolist()) if hasattr(values, "iloc") else None


def _is_default(labels: list[Any] | None) -> bool:
    return labels is None or labels == list(range(len(labels)))


def _is_mask(entries: Flat) -> bool:
    if isinstance(entries, np.ndarray) and entries.dtype.kind != "O":
        return entries.dtype.kind == "b"
    return all(isinstance(one, bool | np.bool_) for one in entries)


def _repeated(entries: Flat, times: int) -> Flat:
    if isinstance(entries, list):
        return [entry for entry in entries for _ in range(times)]
    return entries.repeat(times)
