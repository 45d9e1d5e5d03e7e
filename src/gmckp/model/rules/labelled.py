"""What a Limit and a Budget share: a row for each label, whose bounds may differ by label."""

import math
from collections.abc import Callable
from typing import Any, Protocol, TypeAlias

import numpy as np

from gmckp.errors import InputError, quoted
from gmckp.model.builder import Arrangement, Builder
from gmckp.model.knapsack import check_order
from gmckp.model.labels import label_text, match
from gmckp.model.members import Members, members_of
from gmckp.model.naming import Naming
from gmckp.model.rules.excess import add_excesses
from gmckp.model.rules.rule import Charge, Rule
from gmckp.numbers.column import Array, Indices, exact_array, is_integral
from gmckp.numbers.exact import Number, added, exact, is_infinite, number, text
from gmckp.numbers.sparse import Rows, same_sides

Bound: TypeAlias = Number | dict[Any, Number] | None
Check: TypeAlias = Callable[[Any, str], Number]


class Bounded(Protocol):
    """A Limit or a Budget, as the user gives it."""

    @property
    def by(self) -> Any: ...
    @property
    def at_least(self) -> Any: ...
    @property
    def at_most(self) -> Any: ...


class Labelled(Rule):
    """Row r is for the label `members.labels[codes[r]]`."""

    has_bound = True
    at_least: Bound
    at_most: Bound
    members: Members | None = None  # None for a budget over all items
    codes: Indices | None = None  # None where every label has a row
    penalty: Number | None = None  # for each unit beyond a bound, where the bounds are soft
    sense = 1  # of the objective

    def label(self, row: int) -> str | None:
        if self.members is None:
            return None
        return label_text(self.members.labels.item(row if self.codes is None else self.codes[row]))

    def keywords(self) -> dict[str, Any]:
        """`by` and the bounds, as a Limit or a Budget takes them."""
        bounds = {"at_least": self.at_least, "at_most": self.at_most}
        copied = {key: dict(one) if isinstance(one, dict) else one for key, one in bounds.items()}
        by = None if self.members is None else self.members.of_each_item()
        return copied | {"by": by, "penalty": self.penalty}

    def soften(self, penalty: Any, sense: int, place: str) -> None:
        """With a penalty, the bounds rule no selection out."""
        if penalty is None:
            return
        self.penalty, self.sense = number(penalty, f"{place}.penalty"), sense
        if self.penalty < 0:
            raise InputError(f"{place}.penalty: {text(self.penalty)} is negative; give 0 or more")
        self.has_auxiliaries = self.is_given = True
        sides = [one[abs(one) != math.inf] for one in (self.rows.low, self.rows.high)]
        figures = self.rows.values, *sides, exact_array([self.penalty])
        self.adds_whole_numbers = all(map(is_integral, figures))

    def formulate(self, builder: Builder) -> None:
        add_excesses(builder, self.rows, exact(self.penalty or 0), self.describe)

    def charges(self, amounts: Indices, arrangement: Arrangement, naming: Naming) -> list[Charge]:
        charges = []
        for row, side, used in self.rows.broken(amounts) if self.penalty else ():
            excess = side * (used - exact(self.rows.side(row, side)))
            past = "over" if side > 0 else "under"
            name = f"{text(excess)} {past}: {self.describe(row, side, naming)}"
            charges.append(Charge(name, added(0, self.sense * excess * exact(self.penalty or 0))))
        return charges

    def soft_words(self, naming: Naming) -> str:
        """A soft rule as a whole."""
        first = (
            self.describe(0, 0, naming) if len(self.rows.low) == 1 else f"the {self.family(naming)}"
        )
        return f"the penalty of {text(self.penalty or 0)} on {first}"

    def set_rows(
        self, rule: Bounded, weight: Array | None, place: str, size: int, check: Check
    ) -> None:
        """Check the labels and the bounds, and make a row for each label that has a bound."""
        mappings = [one for one in (rule.at_least, rule.at_most) if hasattr(one, "items")]
        named = [label for mapping in mappings for label, _ in mapping.items()]
        self.members = members = members_of(rule.by, f"{place}.by", size, named)
        if mappings:
            self.at_least, lows = _each_label(
                rule.at_least, -math.inf, members, f"{place}.at_least", check
            )
            self.at_most, highs = _each_label(
                rule.at_most, math.inf, members, f"{place}.at_most", check
            )
            kept = [
                not (is_infinite(a) and is_infinite(b)) for a, b in zip(lows, highs, strict=True)
            ]
            self.codes, members = np.flatnonzero(kept), members.only(np.array(kept, dtype=bool))
            if self.at_least is not None and self.at_most is not None:
                for code, label in zip(self.codes.tolist(), members.texts(), strict=True):
                    check_order(lows[code], highs[code], f"{place} for {quoted(label)}")
            sides = exact_array(lows)[self.codes], exact_array(highs)[self.codes]
        else:
            self.at_least, self.at_most = shared = shared_bounds(rule, place, check)
            sides = same_sides(*shared, len(members.labels))
        values = np.ones(len(members.items), np.int64) if weight is None else weight[members.items]
        self.rows = Rows(members.start, members.items, values, *sides)

    def adopt_rows(self, rows: Rows, size: int, others: str) -> None:
        """Take a model's rows, which share no item. Items in none are labelled as `others`."""
        assert rows.names is not None
        labels = np.array(rows.names, object)
        self.rows, self.members = rows, Members(labels, rows.start, rows.columns, size, others)
        self.at_least, self.at_most = (
            {
                name: one
                for name, one in zip(rows.names, sides.tolist(), strict=True)
                if not is_infinite(one)
            }
            or None
            for sides in (rows.low, rows.high)
        )


def require_bound(rule: Bounded, place: str) -> None:
    if rule.at_most is None and rule.at_least is None:
        raise InputError(f"{place} has no bound: give at_most, at_least or both")


def shared_bounds(rule: Bounded, place: str, check: Check) -> tuple[Number | None, Number | None]:
    low = None if rule.at_least is None else check(rule.at_least, f"{place}.at_least")
    high = None if rule.at_most is None else check(rule.at_most, f"{place}.at_most")
    check_order(low, high, place)
    return low, high


def _each_label(
    given: Any, absent: float, members: Members, place: str, check: Check
) -> tuple[Bound, list[Number]]:
    """One side in its checked form, and its value for each label."""
    if not hasattr(given, "items"):
        shared = None if given is None else check(given, place)
        return shared, [absent if shared is None else shared] * len(members.labels)
    texts, stated = members.texts(), {}
    each: list[Number] = [absent] * len(texts)
    for code, value in match(given, texts, place).items():
        if value is not None:
            each[code] = check(value, f"{place} for {quoted(texts[code])}")
            stated[members.labels.item(code)] = each[code]
    return stated, each
