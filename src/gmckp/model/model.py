"""The one linear model that every way of stating a problem comes to, and that solving reads."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from gmckp.model.counts import MORE_THAN_ANY_GROUP
from gmckp.model.knapsack import Groups, Knapsack, facing, weight_sides
from gmckp.model.rules.rule import Rule
from gmckp.model.rules.weight import Weight
from gmckp.numbers.column import Array, Indices, is_integral, joined
from gmckp.numbers.exact import Exact, Number, exact, is_infinite
from gmckp.numbers.sparse import Rows, same_sides, whole_row


class Model(NamedTuple):
    """Whole columns from 0 to their copies, each in one group, under blocks of sparse rows.

    The first `items` columns are the problem's items, and any others are auxiliary. Block b of
    `rows` comes from `rules[b]`. The weight is an ordinary block, which comes first. A rule that
    `has_auxiliaries` is in force only once the model has been `formulated`.
    """

    objective: Array
    sense: int  # +1 to minimise, -1 to maximise
    constant: Number
    groups: Groups
    items: int
    rows: tuple[Rows, ...] = ()
    rules: tuple[Rule, ...] = ()
    copies: Indices | None = None  # the most of each column; None where that is 1 for all
    capped: Indices = np.zeros(0, np.int64)  # items whose copies suffice only for the optimum
    loose: Indices = np.zeros(0, np.int64)  # items that do not tell one selection from another
    repeats: float = 1  # about how many sets of auxiliary values one selection may have
    # What those rules add to the objective: what they say, their weights, or nothing.
    auxiliary_objective: Literal["objective", "weight"] | None = "objective"

    @property
    def size(self) -> int:
        return len(self.objective)

    @property
    def weighted(self) -> bool:
        return bool(self.rules) and self.rules[0].is_weight

    @property
    def weight(self) -> Array:
        return self.rows[0].values if self.weighted else np.zeros(self.size, np.int64)

    @property
    def is_lazy(self) -> bool:
        return any(rule.is_lazy for rule in self.rules)

    @property
    def has_auxiliaries(self) -> bool:
        return any(rule.has_auxiliaries for rule in self.rules)

    def added_weight(self) -> tuple[Exact, Exact]:
        """The least and the most that rules can add to the weight."""
        ends = [rule.added_weight() for rule in self.rules if rule.has_auxiliaries]
        return sum(least for least, _ in ends), sum(most for _, most in ends)

    def aiming_at(self, sums: Array, sense: int, is_weight: bool = False) -> "Model":
        """With a sum over the items for its objective, which may be the weight."""
        added: Literal["weight"] | None = "weight" if is_weight else None
        return self._replace(objective=sums, sense=sense, constant=0, auxiliary_objective=added)

    def weight_sides(self) -> tuple[Number | None, Number | None]:
        """The demand and the capacity."""
        if not self.weighted:
            return None, None
        low, high = self.rows[0].side(0, -1), self.rows[0].side(0, 1)
        return None if is_infinite(low) else low, None if is_infinite(high) else high

    def facing(self) -> tuple[int, Number, Number | None]:
        """The weight's direction, its right-hand side and its far side."""
        return facing(*self.weight_sides(), self.sense)

    def with_rhs(self, rhs: Number | None) -> "Model":
        """With the side of the weight that the objective presses against moved, or dropped."""
        direction, _, far = self.facing()
        low, high = same_sides(rhs, far, 1) if direction > 0 else same_sides(far, rhs, 1)
        rows = self.rows[0]._replace(low=low, high=high)
        rules = (Weight(rows), *self.rules[1:]) if self.rules[0].is_implied else self.rules
        return self._replace(rows=(rows, *self.rows[1:]), rules=rules)

    def with_rules(self, rules: Sequence[Rule]) -> "Model":
        stated = [rule for rule in rules if len(rule.rows.low) or rule.has_auxiliaries]
        return self._replace(
            rows=(*self.rows, *(rule.rows for rule in stated)), rules=(*self.rules, *stated)
        )

    def with_rule(self, rule: Rule) -> "Model":
        return self.with_rules([rule])

    def with_rows(self, rows: Rows) -> "Model":
        """With further rows of the solver's own, over the columns that it has."""
        return self.with_rule(Rule(rows))

    def with_columns(
        self, copies: Indices, objective: Array | None = None, weight: Array | None = None
    ) -> "Model":
        """With one more group, under no count. Its columns cost and weigh nothing, unless given."""
        size, more, (order, start, low, high) = self.size, len(copies), self.groups
        order = None if order is None else np.append(order, size + np.arange(more))
        ends = np.append(low, 0), np.append(high, MORE_THAN_ANY_GROUP)
        copies, rows, zeros = np.append(self.most(), copies), self.rows, np.zeros(more, np.int64)
        if self.weighted:
            weight = joined([self.weight, zeros if weight is None else weight])
            rows = whole_row(weight, *self.weight_sides()), *rows[1:]
        return self._replace(
            objective=joined([self.objective, zeros if objective is None else objective]),
            groups=Groups(order, np.append(start, size + more), *ends),
            rows=rows,
            copies=copies if (copies != 1).any() else None,
        )

    def only(self, blocks: list[int]) -> "Model":
        """With only these blocks of rows."""
        rows, rules = (tuple(map(part.__getitem__, blocks)) for part in (self.rows, self.rules))
        return self._replace(rows=rows, rules=rules)  # type: ignore[arg-type]

    def as_stated(self) -> "Model":
        """Without a capacity that only the bags imply."""
        is_implied = self.weighted and self.rules[0].is_implied
        return self.only(list(range(1, len(self.rules)))) if is_implied else self

    def most(self) -> Indices:
        """A new array of each column's copies."""
        return np.ones(self.size, np.int64) if self.copies is None else self.copies.copy()

    def bounds(self) -> tuple[Indices, Indices]:
        """The least and the most of each column, under the rules that set bounds."""
        least, most = np.zeros(self.size, np.int64), self.most()
        for rows, rule in zip(self.rows, self.rules, strict=True):
            if rule.sets_bounds:
                least[rows.columns[rows.low > 0]] = 1
                most[rows.columns[rows.high < 1]] = 0
        return least, most

    def admits_empty(self) -> bool:
        """Whether the empty selection keeps every count and row."""
        breaks = (np.count_nonzero((rows.low > 0) | (rows.high < 0)) for rows in self.rows)
        return not np.count_nonzero(self.groups.low) and not any(breaks)

    def beats(self, objective: Exact, other: Exact) -> bool:
        return objective < other if self.sense > 0 else objective > other

    def is_whole(self) -> bool:
        """Whether every selection's objective is a whole number."""
        is_whole = is_integral(self.objective) and exact(self.constant).denominator == 1
        return is_whole and all(rule.adds_whole_numbers for rule in self.rules)


def model_from(knapsack: Knapsack) -> Model:
    """The model of the objective, the groups and the weight alone."""
    objective, weight, _, sense, _, order, start, low, high, constant, _, weighted = knapsack
    groups = Groups(order, start, low, high)
    if not weighted:
        return Model(objective, sense, constant, groups, len(objective))
    rows = whole_row(weight, *weight_sides(knapsack))
    return Model(objective, sense, constant, groups, len(objective), (rows,), (Weight(rows),))
