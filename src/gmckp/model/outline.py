"""What is known of every selection without a search, for reasons that need none."""

from dataclasses import dataclass, field

import numpy as np

from gmckp.model.copies import UNBOUNDED
from gmckp.model.counts import MORE_THAN_ANY_GROUP
from gmckp.model.knapsack import Groups, Knapsack
from gmckp.model.naming import Naming
from gmckp.numbers.column import Array, Indices, exact_values, largest
from gmckp.numbers.exact import Exact, Number, exact
from gmckp.numbers.sums import amount_sum


@dataclass
class Outline:
    """Each rule is shown this in turn, and may narrow it for those that follow."""

    naming: Naming
    groups: Groups
    copies: Indices  # as stated, which may be UNBOUNDED
    fewest: Indices  # of each item, under `include`
    allowed: Indices  # of each item, under `exclude`
    least: int  # of all items together
    most: int
    has_rules: bool  # beside the counts and the weight
    counts_are_whole: bool  # whether `groups` says all that the counts ask
    brought_by: dict[int, int] = field(default_factory=dict)  # the included item that needs each

    def short_of(self, values: Array, side: int, bound: Number) -> Exact | None:
        """The greatest (+1) or least (-1) sum that the counts allow, if that misses the bound."""
        amounts = extreme_amounts(self.groups, self.copies, values, side)
        extreme = amount_sum(values, amounts)
        return None if UNBOUNDED in amounts or side * (extreme - exact(bound)) >= 0 else extreme

    def why_taken(self, item: int) -> str | None:
        """Why every selection has this item, if it is included or an included item needs it."""
        if self.fewest[item]:
            return f"{self.naming.item(item)} is included"
        if (cause := self.brought_by.get(item)) is None:
            return None
        return f"{self.naming.item(cause)} is included and needs {self.naming.item(item)}"


def extreme_amounts(groups: Groups, copies: Indices | None, values: Array, side: int) -> Indices:
    """The selection of greatest (+1) or least (-1) sum, under the counts alone."""
    counts = groups.rows()
    items, group = counts.columns, counts.row_numbers()
    weight = values[items]
    if weight.dtype.kind == "O":
        weight = np.array(exact_values(weight), dtype=object)
    best_first = weight.argsort()[::-side]
    best_first = best_first[group[best_first].argsort(kind="stable")]
    items, weight = items[best_first], weight[best_first]
    most: Array = counts.values if copies is None else copies[items]
    if largest(most) * len(most) >= MORE_THAN_ANY_GROUP:
        most = most.astype(object)
    before = most.cumsum() - most
    wanted = np.where(weight > 0 if side > 0 else weight < 0, groups.high[group], groups.low[group])
    amounts = np.empty(len(items), np.int64)
    amounts[items] = (wanted - (before - before[groups.start[group]])).clip(0, most)
    return amounts


def extreme_weight(knapsack: Knapsack) -> Exact:
    """The nearest that a selection comes to the right-hand side, under the counts alone."""
    amounts = extreme_amounts(knapsack.groups, None, knapsack.weight, knapsack.direction)
    return amount_sum(knapsack.weight, amounts)
