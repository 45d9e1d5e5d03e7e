"""`Bags`: each chosen item goes whole into one of several capacities."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from gmckp.errors import InputError, plural, quoted
from gmckp.model.builder import Arrangement, Builder, terms
from gmckp.model.labels import is_missing, label_text
from gmckp.model.naming import Naming
from gmckp.model.rules.role import Holders, RoleRule
from gmckp.model.rules.rule import Rule, Setting
from gmckp.numbers.column import Array, Indices, column, exact_array
from gmckp.numbers.exact import Number, added, number, text
from gmckp.numbers.sparse import NO_ROWS

MOST_CELLS = 20_000_000  # items times bags


@dataclass(frozen=True, eq=False)
class Bags:
    """Each chosen item goes whole into one bag, by its `weight`, which needs no other bound.

    The capacities are a list, or a mapping from the bags' names.
    """

    capacities: Iterable[Number] | Mapping[Any, Number]


class BagsRule(Rule):
    """A column for each item and bag. An item has such columns once more for each role that
    changes its weight.
    """

    keyword, has_auxiliaries, stage, rows = "rules", True, 1, NO_ROWS

    def __init__(self, given: Bags, setting: Setting) -> None:
        self.place, where = setting.place, setting.where(given)
        self.names, self.capacities = checked_capacities(given, where)
        if setting.weight is None:
            raise InputError(f"{where} packs the items by their weight; give weight")
        setting.require_one_copy(where)
        self.weight = setting.weight
        if len(self.weight) * len(self.capacities) > MOST_CELLS:
            raise InputError(f"{where}: items times bags may be at most {MOST_CELLS:,}")

    def values(self, naming: Naming) -> list[Any]:
        listed = self.capacities.tolist()
        return [Bags(listed if self.names is None else dict(zip(self.names, listed, strict=True)))]

    def formulate(self, builder: Builder) -> None:
        size, bags = len(self.weight), len(self.capacities)
        roles = [one for one in builder.common(Holders).roles if one[1] is not None]
        weights = [self.weight, *(_plus(self.weight, more) for _, more in roles)]
        items, bag_of = np.divmod(np.arange(size * bags), bags)
        copies = np.tile(builder.most[items], len(weights))
        packed = builder.add_columns(copies, "packed", self.place).reshape(
            len(weights), size * bags
        )
        each = np.arange(size)
        anywhere = [terms(items, columns) for columns in packed]
        builder.add_rows(size, [*anywhere, terms(each, each, -1)], 0, 0)
        for columns, (holds, _) in zip(packed[1:], roles, strict=True):
            builder.add_rows(size, [terms(items, columns), terms(each, holds, -1)], 0, 0)
        loads = [terms(bag_of, one, own[items]) for one, own in zip(packed, weights, strict=True)]
        builder.add_rows(bags, loads, None, self.capacities, self.describe)
        builder.repeats = math.inf

    def bags_of(self, selected: Indices, arrangement: Arrangement) -> Indices:
        """The place of the bag that each selected item is in."""
        rest, bags = np.divmod(arrangement[self.place], len(self.capacities))
        items = rest % max(len(self.weight), 1)
        return bags[items.argsort()][np.sort(items).searchsorted(selected)]

    def loads(
        self, selected: Indices, arrangement: Arrangement, roles: list[RoleRule]
    ) -> list[Number]:
        """The weight in each bag."""
        loads: list[Number] = [0] * len(self.capacities)
        bag_of = dict(
            zip(selected.tolist(), self.bags_of(selected, arrangement).tolist(), strict=True)
        )
        weighed = [
            (selected, self.weight),
            *((arrangement[one.place], one.weight) for one in roles),
        ]
        for items, weight in weighed:
            for item in items.tolist() if weight is not None else ():
                loads[bag_of[item]] = added(loads[bag_of[item]], weight.item(item))  # type: ignore[union-attr]
        return loads

    def labels(self) -> list[Any]:
        return list(range(len(self.capacities))) if self.names is None else list(self.names)

    def called(self, bag: int) -> str:
        return f"bag {bag if self.names is None else quoted(label_text(self.names[bag]))}"

    def describe(self, row: int, side: int, naming: Naming) -> str:
        return f"{self.called(row)} holds at most {text(self.capacities.item(row))}"

    def describe_all(self, naming: Naming) -> str:
        sizes = ", ".join(map(text, self.capacities[:6].tolist()))
        return f"the {plural(len(self.capacities), 'bag')} of {sizes}" + ", ..." * (
            len(self.capacities) > 6
        )


def with_listed_bags(rules: Any) -> Any:
    """Capacities are read twice, which an iterator would not allow."""
    if not isinstance(rules, list | tuple):
        return rules
    return [
        Bags(list(one.capacities))
        if isinstance(one, Bags) and isinstance(one.capacities, Iterator)
        else one
        for one in rules
    ]


def checked_capacities(bags: Bags, where: str) -> tuple[list[Any] | None, Array]:
    """The bags' names, if they have any, and their capacities."""
    given: Any = bags.capacities
    names = [name for name, _ in given.items()] if hasattr(given, "items") else None
    if names is not None:
        if any(map(is_missing, names)) or len(set(map(label_text, names))) < len(names):
            raise InputError(f"{where}: each bag needs a name of its own")
        given = [number(one, f"{where} for {quoted(name)}") for name, one in given.items()]
    elif isinstance(given, str) or not np.iterable(given):
        raise InputError(f"{where} takes a list of capacities, or a mapping from names to them")
    if not len(capacities := column(given, where)):
        raise InputError(f"{where} has no bag; give at least one capacity")
    if (capacities < 0).any():
        raise InputError(f"{where}: the capacity {text(min(capacities.tolist()))} is negative")
    return names, capacities


def _plus(first: Array, second: Array) -> Array:
    return exact_array(list(map(added, first.tolist(), second.tolist())))
