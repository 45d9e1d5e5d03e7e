"""Warnings about percentages: a cell of 12% is 0.12, so a bound may be 100 times too large."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from functools import cache
from itertools import product
from typing import Any

import numpy as np

from gmckp.errors import InputError, quoted, warn
from gmckp.formats.tables.cells import is_numeric, listed
from gmckp.formats.tables.columns import BOUNDS, Columns
from gmckp.formats.tables.packed import Packed
from gmckp.formats.tables.table import Cells, Table
from gmckp.numbers.column import column
from gmckp.numbers.exact import Number, exact, number, text


def bounds_by_column(
    table: Table, columns: Columns, keywords: dict[str, Any]
) -> Iterator[tuple[int, Number]]:
    """Each bound that the keywords give, other than 0, after the column whose sum it bounds."""
    stated = [(rule.subject.weight, [rule.shared, rule.by_label]) for rule in columns.budgets]
    sides = [keywords.get(key) for key in BOUNDS if key not in columns.place]
    for index, bounds in [(columns.place.get("weight"), sides), *stated]:
        yield from product(table.sources([] if index is None else [index]), _flat(bounds))


def doubt_scales(
    table: Table,
    bounds: Iterable[tuple[int, Number]],
    data: Mapping[int, Cells],
    numbers: Mapping[int, Any],
    percentages: Collection[Number],
) -> None:
    """Warn where only one of a column and its bound is in percent, and both might be meant so."""

    @cache
    def in_percent(index: int) -> bool:
        return _has_sign(data[index]) or table.shows_percent(index)

    @cache
    def sizes(index: int) -> list[Number]:
        """The least and the greatest size of the column's numbers, other than 0."""
        found = np.abs(column(numbers[index], ""))
        return np.sort(found[found > 0])[[0, -1]].tolist() if found.any() else []

    for index, bound in dict.fromkeys(bounds):
        if (bound in percentages) == in_percent(index) or not sizes(index):
            continue
        place, value = f"{table.name}, column {quoted(table.header[index])}", Fraction(exact(bound))
        if in_percent(index) and abs(value) / 100 >= exact(sizes(index)[0]):
            warn(
                f"{place}: the cells are in percent, so the bound {text(bound)} is ambiguous. It "
                f"is read as {text(100 * value)}%; if {text(bound)}% is meant, write that in a "
                f"flag, or {text(value / 100)} in Python"
            )
        elif not in_percent(index) and sizes(index)[1] > 1:
            warn(
                f"{place}: the cells have no % sign, but the bound {text(100 * value)}% has, and "
                f"is read as {text(bound)}"
            )


def _has_sign(cells: Cells) -> bool:
    if is_numeric(cells) or (isinstance(cells, Packed) and cells.reading is not None):
        return False
    texts = [cells] if isinstance(cells, str) else listed(cells)
    return any(isinstance(cell, str) and ("%" in cell or "\uff05" in cell) for cell in texts)


def _flat(given: Any) -> Iterator[Number]:
    """The finite numbers other than 0 in any nest of ranges and mappings."""
    if isinstance(given, Mapping | list | tuple | np.ndarray) and np.iterable(given):
        for entry in given.values() if isinstance(given, Mapping) else given:
            yield from _flat(entry)
        return
    with suppress(InputError):  # Problem says what is wrong with it
        if bound := number(given, ""):
            yield bound
