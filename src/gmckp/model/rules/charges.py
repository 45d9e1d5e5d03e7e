"""`Fee`, `Bonus` and `Synergies`: amounts that are due once enough of some items are taken."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from itertools import chain, pairwise
from typing import Any

import numpy as np

from gmckp.errors import InputError, quoted
from gmckp.model.builder import Arrangement, Builder
from gmckp.model.labels import label_text, match
from gmckp.model.members import Members, members_of
from gmckp.model.naming import Naming
from gmckp.model.rules.distinct import positive_count
from gmckp.model.rules.rule import Charge, Rule, Setting
from gmckp.model.tags import Labels
from gmckp.model.thresholds import ladder_of
from gmckp.numbers.column import Array, Indices, column, is_integral, times
from gmckp.numbers.exact import Exact, Number, number
from gmckp.numbers.sums import exact_sum

Amount = Number | Mapping[Any, Number]  # for every label, or for those named


@dataclass(frozen=True, eq=False)
class Fee:
    """What is due for each label that is used at all.

    The objective worsens by `amount`, and the weight grows by `weight`. Each is one number for
    every label, or a mapping from label to number.
    """

    by: Labels
    amount: Amount = 0
    _: KW_ONLY
    weight: Amount = 0


@dataclass(frozen=True, eq=False)
class Bonus:
    """The objective improves by `amount` for each label that at least `size` chosen items share.

    The amount is one number for every label, or a mapping from label to number.
    """

    by: Labels
    amount: Amount
    _: KW_ONLY
    size: int = 1


@dataclass(frozen=True, eq=False)
class Synergies:
    """The objective improves by an amount where all the items of its tuple are taken.

    Items are indices or names, as in `Synergies({("Dock", "Crane"): 40})`.
    """

    amounts: Mapping[tuple[int | str, ...], Number]


class Charges(Rule):
    """Each label that reaches the `size`, or with None has all its items, adds its figures."""

    keyword = "rules"
    has_auxiliaries = is_given = True
    size: int | None = 1
    members: Members

    def set_figures(self, setting: Setting, objective: Array, weight: Array | None = None) -> None:
        self.place, self.objective = setting.place, objective
        self.weight = weight if weight is not None and np.count_nonzero(weight) else None
        self.rows, self.adds_whole_numbers = self.members.rows(self.size), is_integral(objective)

    def formulate(self, builder: Builder) -> None:
        reached = ladder_of(builder, self.members, self.size is None).rung(self.size)
        builder.charge(reached, self.objective, self.weight)

    def added_weight(self) -> tuple[Exact, Exact]:
        if (weight := self.weight) is None:
            return 0, 0
        return exact_sum(weight[weight < 0]), exact_sum(weight[weight > 0])

    def charges(self, amounts: Indices, arrangement: Arrangement, naming: Naming) -> list[Charge]:
        reached = self.rows.sums(amounts) >= (self.size or self.rows.sizes())
        weight = np.zeros(len(reached), np.int64) if self.weight is None else self.weight
        due = np.flatnonzero(reached & ((self.objective != 0) | (weight != 0))).tolist()
        return [
            Charge(self.describe(row, 0, naming), self.objective.item(row), weight.item(row))
            for row in due
        ]

    def _label(self, row: int, naming: Naming) -> str:
        label, title = quoted(label_text(self.members.labels.item(row))), self.title(naming)
        return label if title is None else f"{title} {label}"

    def _by(self, naming: Naming) -> str:
        return f"by {title}" if (title := self.title(naming)) else f"of rules[{self.place}]"


class FeeRule(Charges):
    def __init__(self, given: Fee, setting: Setting) -> None:
        where, named = setting.where(given), _named(given.amount, given.weight)
        self.members = members_of(given.by, f"{where}.by", setting.names.size, named)
        self.amount, amounts = _each_label(given.amount, self.members, f"{where}.amount")
        self.stated_weight, weights = _each_label(given.weight, self.members, f"{where}.weight")
        self.set_figures(setting, times(amounts, setting.sense), weights)
        if self.weight is not None and setting.weight is None:
            raise InputError(f"{where} adds to the weight, so give a demand or a capacity")

    def values(self, naming: Naming) -> list[Any]:
        amount, weight = map(_copied, (self.amount, self.stated_weight))
        return [Fee(self.members.of_each_item(), amount, weight=weight)]

    def describe(self, row: int, side: int, naming: Naming) -> str:
        return f"fee for {self._label(row, naming)}"

    def describe_all(self, naming: Naming) -> str:
        return f"the fees {self._by(naming)}"


class BonusRule(Charges):
    def __init__(self, given: Bonus, setting: Setting) -> None:
        where = setting.where(given)
        self.members = members_of(given.by, f"{where}.by", setting.names.size, _named(given.amount))
        self.size = positive_count(given.size, f"{where}.size")
        self.amount, amounts = _each_label(given.amount, self.members, f"{where}.amount")
        self.set_figures(setting, times(amounts, -setting.sense))

    def values(self, naming: Naming) -> list[Any]:
        return [Bonus(self.members.of_each_item(), _copied(self.amount), size=self.size or 1)]

    def describe(self, row: int, side: int, naming: Naming) -> str:
        return f"bonus for {self._label(row, naming)}"

    def describe_all(self, naming: Naming) -> str:
        return f"the bonuses {self._by(naming)}"


class SynergiesRule(Charges):
    """Each tuple is a label of its items."""

    size = None

    def __init__(self, given: Synergies, setting: Setting) -> None:
        where = setting.where(given)
        if not hasattr(given.amounts, "items"):
            raise InputError(f'{where} takes a mapping such as {{("A", "B"): 5}}')
        pairs = list(given.amounts.items())
        tuples = [_together(key, setting, where) for key, _ in pairs]
        if len(set(tuples)) < len(tuples):
            twice = next(key for at, (key, _) in enumerate(pairs) if tuples[at] in tuples[:at])
            raise InputError(f"{where}: the items of {twice!r:.60} are given twice")
        start = np.cumsum([0, *map(len, tuples)], dtype=np.int64)
        items = np.fromiter(chain.from_iterable(tuples), np.int64, start[-1])
        setting.require_one_copy(where, items)
        self.members = Members(np.arange(len(tuples)), start, items, setting.names.size)
        self.amounts = column([_amount(one, where, key) for key, one in pairs], where)
        self.set_figures(setting, times(self.amounts, -setting.sense))

    def values(self, naming: Naming) -> list[Any]:
        items, ends = self.members.items.tolist(), pairwise(self.members.start.tolist())
        tuples = (tuple(items[first:end]) for first, end in ends)
        return [Synergies(dict(zip(tuples, self.amounts.tolist(), strict=True)))]

    def describe(self, row: int, side: int, naming: Naming) -> str:
        return f"synergy of {naming.some(self.rows.entries(row)[0].tolist())}"

    def describe_all(self, naming: Naming) -> str:
        return f"the synergies of rules[{self.place}]"


def _together(key: Any, setting: Setting, where: str) -> tuple[int, ...]:
    if not isinstance(key, tuple | frozenset) or len(key) < 2:
        raise InputError(f"{where}: {key!r:.60} is not a tuple of two items or more")
    names, items = setting.names, list[int]()
    for entry in key:
        if len(found := names.find(entry, where)) > 1:
            raise names.ambiguous(found, where)
        items += found
    if len(set(items)) < len(items):
        raise InputError(f"{where}: {key!r:.60} has an item twice")
    return tuple(items)


def _amount(given: Any, where: str, key: Any) -> Number:
    return given if type(given) is int else number(given, f"{where} for {key!r:.60}")


def _named(*amounts: Any) -> list[Any]:
    return [label for one in amounts if hasattr(one, "items") for label, _ in one.items()]


def _each_label(given: Any, members: Members, place: str) -> tuple[Amount, Array]:
    """An amount in its checked form, and its value for each label."""
    if not hasattr(given, "items"):
        return (shared := number(given, place)), column([shared], place).repeat(len(members.labels))
    texts, stated = members.texts(), {}
    each: list[Number] = [0] * len(texts)
    for code, value in match(given, texts, place).items():
        each[code] = number(value, f"{place} for {quoted(texts[code])}")
        stated[members.labels.item(code)] = each[code]
    return stated, column(each, place)


def _copied(amount: Amount) -> Amount:
    return dict(amount) if isinstance(amount, dict) else amount
