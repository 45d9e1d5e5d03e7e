"""`include` and `exclude`: items that are in every selection, or in none."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from gmckp.errors import InputError, plural
from gmckp.model.item_names import ItemNames
from gmckp.model.naming import Naming
from gmckp.model.outline import Outline
from gmckp.model.rules.pairs import listed_rows
from gmckp.model.rules.rule import Rule
from gmckp.numbers.column import Indices
from gmckp.numbers.exact import Exact
from gmckp.numbers.sparse import counting_rows


class Fixed(Rule):
    sets_bounds = True

    def values(self, naming: Naming) -> list[Any]:
        return list(self.rows.columns.tolist())

    def describe(self, row: int, side: int, naming: Naming) -> str:
        item, names = self.rows.columns.item(row), naming.names
        is_shared = names is not None and np.count_nonzero(names == names[item]) > 1
        return f"{self._called(naming)} {naming.item(item)}" + (f" (#{item})" if is_shared else "")

    def describe_all(self, naming: Naming) -> str:
        return f"{self._called(naming)} ({naming.items(self.rows.columns.tolist(), 3)})"

    def _called(self, naming: Naming) -> str:
        return self.keyword


class Include(Fixed):
    keyword = "include"

    def __init__(self, items: Indices) -> None:
        self.rows = counting_rows(np.arange(len(items) + 1), items, 1, None)

    def fault(self, row: int, side: int, used: Exact, naming: Naming) -> str:
        return f"lacks item {self.rows.columns[row]}, which is included"

    def contradictions(self, outline: Outline) -> Iterator[str]:
        included, most = outline.groups.rows().sums(outline.fewest), outline.groups.high
        for group in np.flatnonzero(included > most).tolist():
            items = f"{plural(included[group], 'item')} of {outline.naming.group(group)}"
            yield f"include has {items}, which gives at most {most[group]}"


class Exclude(Fixed):
    keyword = "exclude"

    def __init__(self, items: Indices) -> None:
        self.rows = counting_rows(np.arange(len(items) + 1), items, None, 0)

    def fault(self, row: int, side: int, used: Exact, naming: Naming) -> str:
        return f"has item {self.rows.columns[row]}, which is excluded"

    def _called(self, naming: Naming) -> str:
        title = naming.titles.exclude
        return self.keyword if title is None else f"{title}, which leaves out"

    def contradictions(self, outline: Outline) -> Iterator[str]:
        left, least = outline.groups.rows().sums(outline.allowed), outline.groups.low
        for group in np.flatnonzero(left < least).tolist():
            items = f"{plural(left[group], 'item')} of {outline.naming.group(group)}"
            cause = outline.naming.titles.exclude or self.keyword
            yield f"{cause} leaves {items}, too few to choose {least[group]}"


class IncludeAny(Rule):
    """At least one item of each name in `include` that several items share."""

    keyword = "include"

    def values(self, naming: Naming) -> list[Any]:
        assert naming.names is not None
        return [str(naming.names[item]) for item in self.rows.columns[self.rows.start[:-1]]]

    def describe(self, row: int, side: int, naming: Naming) -> str:
        return f"include {naming.item(self.rows.columns[self.rows.start[row]])}"


def fixing_rules(
    include: Any, exclude: Any, names: ItemNames, copies: Indices | None
) -> list[Rule]:
    """The rules that these two keywords state. Either may be None."""
    excluded = names.find_all([] if exclude is None else exclude, "exclude")
    included, shared = names.find_each([] if include is None else include, "include")
    if len(excluded):
        both = [items[0] for items in shared if np.isin(items, excluded).all()]
        if both := both or included[np.isin(included, excluded)].tolist():
            raise InputError(f"{names.called(both[0])} is both included and excluded")
    if copies is not None and len(none := included[copies[included] == 0]):
        raise InputError(f"{names.called(none[0])} is included, but has 0 copies")
    rules: list[Rule] = [Include(included)] if len(included) else []
    if len(excluded):
        rules.append(Exclude(excluded))
    if shared:
        rules.append(IncludeAny(listed_rows(shared, 1, None)))
    return rules
