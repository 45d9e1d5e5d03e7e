"""The one linear model that every way of stating a problem comes to, and that solving reads."""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from gmckp.model.counts import MORE_THAN_ANY_GROUP
from gmckp.model.knapsack import Groups, Knapsack, facing, weight_sides
from gmckp.model.rules.rule import Rule
from gmckp.model.rules.weight import Weight
from gmckp.numbers.column import Array, Indices, is_integral
from gmckp.numbers.exact import Exact, Number, exact, is_infinite
from gmckp.numbers.sparse import Rows, same_sides, whole_row


class Model(NamedTuple):
    """Whole columns from 0 to their copies, each in one group, under blocks of sparse rows.

    The first `items` columns are the problem's items, and any others are auxiliary. Block b of
    `rows` comes from `rules[b]`. The weight is an ordinary block, which comes first.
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
        return self._replace(rows=(self.rows[0]._replace(low=low, high=high), *self.rows[1:]))

    def with_rules(self, rules: Sequence[Rule]) -> "Model":
        if any(rule.columns is not None for rule in rules):
            return reduce(Model.with_rule, rules, self)
        stated = [rule for rule in rules if len(rule.rows.low)]
        return self._replace(
            rows=(*self.rows, *(rule.rows for rule in stated)), rules=(*self.rules, *stated)
        )

    def with_rule(self, rule: Rule) -> "Model":
        """With a rule's rows and auxiliary columns after the model's own."""
        model, rows = self, rule.rows
        if rule.columns is not None:
            moved = rows.columns + (rows.columns >= self.items) * (self.size - self.items)
            model, rows = self.with_columns(rule.columns.copies), rows._replace(columns=moved)
        return model.with_rows(rows, rule)

    def with_rows(self, rows: Rows, rule: Rule | None = None) -> "Model":
        """With further rows over the columns that it has. Those of no rule are the solver's own."""
        if not len(rows.low):
            return self
        return self._replace(rows=(*self.rows, rows), rules=(*self.rules, rule or Rule(rows)))

    def with_columns(self, copies: Indices) -> "Model":
        """With one more group, under no count, of columns that cost and weigh nothing."""
        size, more, (order, start, low, high) = self.size, len(copies), self.groups
        order = None if order is None else np.append(order, size + np.arange(more))
        ends = np.append(low, 0), np.append(high, MORE_THAN_ANY_GROUP)
        copies, rows = np.append(self.most(), copies), self.rows
        if self.weighted:
            weight = np.append(self.weight, np.zeros(more, self.weight.dtype))
            rows = whole_row(weight, *self.weight_sides()), *rows[1:]
        return self._replace(
            objective=np.append(self.objective, np.zeros(more, self.objective.dtype)),
            groups=Groups(order, np.append(start, size + more), *ends),
            rows=rows,
            copies=copies if (copies != 1).any() else None,
        )

    def only(self, blocks: list[int]) -> "Model":
        """With only these blocks of rows."""
        rows, rules = (tuple(map(part.__getitem__, blocks)) for part in (self.rows, self.rules))
        return self._replace(rows=rows, rules=rules)  # type: ignore[arg-type]

    def in_full(self) -> "Model":
        """With each lazy rule stated in full."""
        model = self.only([at for at, rule in enumerate(self.rules) if not rule.is_lazy])
        for rule in (rule for rule in self.rules if rule.is_lazy):
            model = model.with_rule(rule.in_full())
        return model

    def completed(self, amounts: Array) -> Array:
        """Amounts of the items, followed by those of the auxiliary columns that go with them."""
        derived = [rule.auxiliaries(amounts) for rule in self.rules if rule.columns is not None]
        return np.concatenate((amounts, *derived)) if derived else amounts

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
        return is_integral(self.objective) and exact(self.constant).denominator == 1


def model_from(knapsack: Knapsack) -> Model:
    """The model of the objective, the groups and the weight alone."""
    objective, weight, _, sense, _, order, start, low, high, constant, _, weighted = knapsack
    groups = Groups(order, start, low, high)
    if not weighted:
        return Model(objective, sense, constant, groups, len(objective))
    rows = whole_row(weight, *weight_sides(knapsack))
    return Model(objective, sense, constant, groups, len(objective), (rows,), (Weight(rows),))
