"""What messages call a problem's items, groups and columns."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from gmckp.errors import listing, quoted
from gmckp.model.item_names import item_name
from gmckp.model.labels import label_text
from gmckp.numbers.column import Array
from gmckp.numbers.exact import Number, exact, is_infinite, text
from gmckp.numbers.sparse import Rows


class Titles(NamedTuple):
    """The titles of the columns that a problem was read from."""

    objective: str | None = None
    weight: str | None = None
    group: str | None = None
    limits: tuple[str | None, ...] = ()
    rules: tuple[str | None, ...] = ()
    exclude: str | None = None  # what stated it, if that was not the keyword

    def kept(self, before: dict[str, Any], changes: dict[str, Any]) -> "Titles":
        """After some keywords have changed. A rule keeps its title if it keeps its labels."""
        titles: dict[str, Any] = dict.fromkeys(changes.keys() & {"exclude"})
        for keyword in changes.keys() & {"limits", "rules"}:
            given = changes[keyword] if isinstance(changes[keyword], list | tuple) else []
            each = zip(getattr(self, keyword), before[keyword], given, strict=False)
            titles[keyword] = tuple(
                title if _is_alike(old, new) else None for title, old, new in each
            )
        return self._replace(**titles)


def _is_alike(old: Any, new: Any) -> bool:
    """An if-then rule's title says all of it, so that must be the same in every part."""
    fields = list(vars(old)) if hasattr(old, "then") else ["by"]
    parts: Iterable[list[Any]] = (
        [getattr(rule, field, None) for rule in (old, new)] for field in fields
    )
    cells = ([getattr(one, "cells", one) for one in pair] for pair in parts)
    listed = ([list(one) if hasattr(one, "__len__") else one for one in pair] for pair in cells)
    return type(old) is type(new) and all(first == second for first, second in listed)


class Naming(NamedTuple):
    names: Array | None
    groups: Array | None  # their labels
    titles: Titles

    def item(self, item: int) -> str:
        return item_name(self.names, item)

    def items(self, items: Iterable[int], most: int = 12) -> str:
        """A list of names, or of indices in quotes."""
        return listing(items if self.names is None else map(self.names.__getitem__, items), most)

    def some(self, items: list[int], most: int = 12) -> str:
        """The same for a sentence, as in "items 1, 4"."""
        if self.names is not None and items:
            return self.items(items, most)
        noun = "item " if len(items) == 1 else "items " if items else "no items"
        return noun + self.items(items, most).replace('"', "")

    def group(self, group: int) -> str:
        if self.groups is None:
            return "the problem"
        return f"group {quoted(label_text(self.groups.item(group)))}"


def range_words(low: Number | None, high: Number | None) -> str:
    if low is None or high is None:
        return f"at least {text(low)}" if low is not None else f"at most {text(high or 0)}"
    return (
        f"exactly {text(low)}" if exact(low) == exact(high) else f"from {text(low)} to {text(high)}"
    )


def side_words(rows: Rows, row: int, side: int) -> str:
    """The low (-1) or the high (+1) side of a row, or both (0), as in "at most 3"."""
    low, high = rows.side(row, -1), rows.side(row, 1)
    return range_words(
        None if side > 0 or is_infinite(low) else low,
        None if side < 0 or is_infinite(high) else high,
    )
