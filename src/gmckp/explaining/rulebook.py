"""A problem's rules one by one, and its model under any set of them."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from gmckp.model.bounded import whole_row
from gmckp.model.copies import MOST_COPIES, UNBOUNDED, stated_bounds
from gmckp.model.dual_bounds import endless_item, with_finite_copies
from gmckp.model.item_names import item_name
from gmckp.model.linear import Rows
from gmckp.model.model import Model, checked_sides, weight_sides, with_copies
from gmckp.model.problem import Problem, blocks_of, model_of, rules_of, stated_of
from gmckp.model.usage import broken_rows
from gmckp.model.words import budget_name, limit_title, stated_row_words, weight_words
from gmckp.numbers.column import Array
from gmckp.numbers.exact import Number
from gmckp.solving.clauses import Clause, some_rows, under
from gmckp.solving.counting import bare_model

DEMAND, CAPACITY = Clause("demand"), Clause("capacity")


class Variant(NamedTuple):
    """If `cramped`, nothing bounds some copies, and the model holds them to a guess."""

    model: Model
    cramped: bool = False


class Rulebook:
    """Each side of the weight is a rule, and so is each row, and each item included or excluded."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.model, self.bare = problem, model_of(problem), bare_model(problem)
        sides = zip((DEMAND, CAPACITY), weight_sides(self.model), strict=True)
        self.rules = [rule for rule, side in sides if side is not None]
        for keyword in ("include", "exclude"):
            items = getattr(self.model, keyword).tolist()
            self.rules += [Clause(keyword, None, item) for item in items]
        for block, (keyword, _, rows) in enumerate(blocks_of(problem)):
            self.rules += [Clause(keyword, block, row) for row in range(len(rows.low))]

    def families(self) -> dict[str, list[Clause]]:
        """Each Limit or Budget that has several labels, in words, with its rules."""
        found = {}
        for block, (keyword, place, rows) in enumerate(blocks_of(self.problem)):
            if keyword in ("limits", "budgets") and (size := len(rows.low)) > 1:
                name = (
                    f"bounds on {budget_name(self.problem, place)}"
                    if keyword == "budgets"
                    else f"limits by {limit_title(self.problem, place) or f'limits[{place}]'}"
                )
                found[f"all {size:,} {name}"] = [Clause(keyword, block, row) for row in range(size)]
        return found

    def words(self, rule: Clause) -> str:
        keyword, block, row = rule
        if row is None:
            side = rule == CAPACITY
            bound = weight_sides(model_of(stated_of(self.problem)))[side]
            return weight_words(1 if side else -1, bound)
        if block is None:
            names = self.problem.names
            is_shared = names is not None and np.count_nonzero(names == names[row]) > 1
            return f"{keyword} {item_name(names, row)}" + (f" (#{row})" if is_shared else "")
        return stated_row_words(self.problem, block, row, 0)

    def bounded_row(self, rule: Clause) -> Rows | None:
        """The rule's row, if it has a bound that the user chose."""
        if rule in (DEMAND, CAPACITY):
            return whole_row(self.model.weight, *self._sides([rule]))
        if rule.keyword in ("total", "limits", "budgets"):
            assert rule.block is not None and rule.row is not None
            return some_rows(self.model.rows[rule.block], [rule.row])
        return None

    def broken_by(self, x: Array) -> set[Clause]:
        model, amounts = self.model, x.astype(np.int64)
        weight = whole_row(model.weight, *weight_sides(model))
        broken = {CAPACITY if side > 0 else DEMAND for _, side, _ in broken_rows(weight, amounts)}
        broken |= {Clause("include", None, item) for item in model.include.tolist() if not x[item]}
        broken |= {Clause("exclude", None, item) for item in model.exclude.tolist() if x[item]}
        for block, (keyword, _, rows) in enumerate(blocks_of(self.problem)):
            broken |= {Clause(keyword, block, row) for row, _, _ in broken_rows(rows, amounts)}
        return broken

    def without(self, dropped: Collection[Clause]) -> list[Clause]:
        gone = set(dropped)
        return [rule for rule in self.rules if rule not in gone]

    def keeping(self, kept: Collection[Clause]) -> Model:
        """The counts under these rules. Its copies are as stated, and wait for `closed`."""
        sides = self._sides(kept)
        direction, rhs, far = checked_sides(*sides, self.bare.sense)
        model = self.bare._replace(direction=direction, rhs=rhs, far=far)
        if sides == (None, None):
            model = model._replace(weight=np.zeros(len(model.weight), np.int64), weighted=False)
        include, exclude = (
            np.array(
                [row for word, block, row in kept if (word, block) == (keyword, None)], np.int64
            )
            for keyword in ("include", "exclude")
        )
        model = model._replace(include=include, exclude=exclude)
        return under(model, self.problem, [rule for rule in kept if rule.block is not None])

    def closed(self, model: Model) -> Variant:
        """The model with as many copies as its best selection can need."""
        if model.copies is None:
            return Variant(model)
        stated = stated_bounds(rules_of(self.problem).copies, len(model.weight))
        finite, _ = with_finite_copies(model, stated)
        if endless_item(finite) is None:
            return Variant(finite)
        before = 1 if self.model.copies is None else self.model.copies
        guess = np.minimum(2 * before + 10, MOST_COPIES)
        return Variant(with_copies(model, np.where(stated == UNBOUNDED, guess, stated)), True)

    def _sides(self, kept: Collection[Clause]) -> tuple[Number | None, Number | None]:
        demand, capacity = weight_sides(self.model)
        return demand if DEMAND in kept else None, capacity if CAPACITY in kept else None
