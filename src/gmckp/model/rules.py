"""The rules beside the counts and the weight: a total, caps on labels, and items in or out."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from gmckp.errors import InputError, quoted
from gmckp.model.counts import Count, count, ends
from gmckp.model.labels import Classes, classify, find_items, match
from gmckp.numbers.column import Array, Indices, Mask
from gmckp.numbers.exact import whole


@dataclass(frozen=True, eq=False)
class Limit:
    """A cap on the chosen items that share a label, across groups.

    `by` has one label an item. `at_most` is one cap for every label, or a mapping from label to
    cap, in which a label that is left out has none.
    """

    by: Iterable[Any]
    at_most: int | Mapping[Any, int]


class Caps(NamedTuple):
    """A checked Limit. A label with no cap has one of the number of items."""

    classes: Classes
    at_most: Indices
    stated: int | dict[Any, int]

    def as_limit(self) -> Limit:
        stated = self.stated if isinstance(self.stated, int) else dict(self.stated)
        return Limit(self.classes.labels[self.classes.codes()], stated)


class Rules(NamedTuple):
    total: Count | None = None
    limits: tuple[Caps, ...] = ()
    include: Indices = np.zeros(0, np.int64)
    exclude: Indices = np.zeros(0, np.int64)

    def names(self) -> list[str]:
        """The keywords of the rules that are in force."""
        used = self.total is not None, self.limits, len(self.include), len(self.exclude)
        return [name for name, in_force in zip(self._fields, used, strict=True) if in_force]


NO_RULES = Rules()


class Side(NamedTuple):
    """The caps and the total as rows. `rows[limit, item]` counts the item under that Limit."""

    rows: Indices
    limits: Indices  # of each row, then the total's high end, then minus its low end

    def held(self, held: Mask, items: Indices) -> "Side":
        used = np.bincount(self.rows[:, held].ravel(), minlength=len(self.limits))
        used[-2], used[-1] = held.sum(), -held.sum()
        return Side(self.rows[:, items], self.limits - used)


def side_of(rules: Rules, size: int) -> Side | None:
    if rules.total is None and not rules.limits:
        return None
    rows = np.zeros((len(rules.limits), size), np.int64)
    limits: list[Indices] = []
    for index, caps in enumerate(rules.limits):
        rows[index] = caps.classes.codes() + sum(len(earlier) for earlier in limits)
        limits.append(caps.at_most)
    low, high = (0, size) if rules.total is None else ends(rules.total)
    return Side(rows, np.concatenate([*limits, [min(high, size), -min(low, size + 1)]]))


def checked_rules(
    total: Any, limits: Any, include: Any, exclude: Any, names: Array | None, size: int
) -> Rules:
    if limits is None or isinstance(limits, Limit):
        limits = [] if limits is None else [limits]
    if not isinstance(limits, list | tuple) or not all(isinstance(one, Limit) for one in limits):
        raise InputError("limits must be a list of Limit(by=labels, at_most=count)")
    rules = Rules(
        None if total is None else count(total, "total"),
        tuple(_caps(limit, f"limits[{index}]", size) for index, limit in enumerate(limits)),
        find_items([] if include is None else include, names, size, "include"),
        find_items([] if exclude is None else exclude, names, size, "exclude"),
    )
    for item in np.intersect1d(rules.include, rules.exclude)[:1]:
        name = f"item {item}" if names is None else quoted(names[item])
        raise InputError(f"{name} is both included and excluded")
    return rules if rules.names() else NO_RULES


def refuse(rules: Rules, refused: Iterable[str], who: str) -> None:
    """Raise if one of these rules is in force: a rule is never ignored."""
    if found := [name for name in rules.names() if name in refused]:
        raise InputError(f"{who} does not support {' or '.join(found)}")


def _caps(limit: Limit, place: str, size: int) -> Caps:
    classes = classify(limit.by, f"{place}.by")
    if classes.start[-1] != size:
        raise InputError(f"{place}.by has length {classes.start[-1]}, but there are {size} items")
    at_most = np.full(len(classes.labels), size, dtype=np.int64)
    given: Any = limit.at_most
    if not hasattr(given, "items"):
        shared = whole(given, f"{place}.at_most")
        return Caps(classes, np.minimum(at_most, min(shared, size)), shared)
    texts, stated = classes.texts(), {}
    for code, value in match(given, texts, f"{place}.at_most").items():
        cap = whole(value, f"{place}.at_most for {quoted(texts[code])}")
        at_most[code], stated[classes.labels.item(code)] = min(cap, size), cap
    return Caps(classes, at_most, stated)
