"""A problem's constraints one by one, and its model under any set of them."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection
from typing import NamedTuple

import numpy as np

from gmckp.model.copies import MOST_COPIES, UNBOUNDED
from gmckp.model.dual_bounds import endless_item, with_finite_copies, with_implied_copies
from gmckp.model.inside import model_of, naming_of, stated_copies
from gmckp.model.model import Model
from gmckp.model.problem import Problem
from gmckp.numbers.column import Array
from gmckp.numbers.exact import is_infinite
from gmckp.numbers.sparse import Rows


class Constraint(NamedTuple):
    """One row of a block of the model, or all its rows. A `side` of -1 or +1 is only that side."""

    block: int
    row: int | None = None
    side: int = 0


class Variant(NamedTuple):
    """If `cramped`, nothing bounds some copies, and the model holds them to a guess."""

    model: Model
    cramped: bool = False


class Constraints:
    """Each row is a constraint, and so is each side of the weight.

    A rule with auxiliary columns is one as a whole. The counts are given, and so are the rules that
    only add to a selection's figures.
    """

    def __init__(self, problem: Problem) -> None:
        self.model, self.naming, self.copies = (
            model_of(problem).as_stated(),
            naming_of(problem),
            stated_copies(problem),
        )
        self.blocks = [at for at, rule in enumerate(self.model.rules) if not rule.is_given]
        self.all = [one for block in self.blocks for one in self.of_block(block)]

    def of_block(self, block: int) -> list[Constraint]:
        rows = self.model.rows[block]
        if self.model.rules[block].has_auxiliaries:
            return [Constraint(block)]
        if self.model.rules[block].is_weight:
            return [
                Constraint(block, 0, side)
                for side in (-1, 1)
                if not is_infinite(rows.side(0, side))
            ]
        return [Constraint(block, row) for row in range(len(rows.low))]

    def words(self, constraint: Constraint) -> str:
        """As the user stated it, which for a linear model is over its own variables."""
        block, row, side = constraint
        rule = self.model.rules[block]
        if row is None:
            return rule.describe_all(self.naming) or ""
        return (rule.original or rule).describe(row, side, self.naming)

    def bounded_row(self, constraint: Constraint) -> Rows | None:
        """Its row, if that has a bound that the user chose."""
        return self._rows([constraint]) if self.model.rules[constraint.block].has_bound else None

    def broken_by(self, x: Array) -> set[Constraint]:
        """Those that a selection breaks, and any that it may break for all that its items show."""
        amounts, model, broken = x.astype(np.int64), self.model, set()
        for block in self.blocks:
            rule = model.rules[block]
            if rule.has_auxiliaries or (rule.is_weight and any(model.added_weight())):
                broken.update(self.of_block(block) * rule.may_break(amounts))
            else:
                found = model.rows[block].broken(amounts)
                broken.update(
                    Constraint(block, row, side * rule.is_weight) for row, side, _ in found
                )
        return broken

    def charges(self) -> list[Constraint]:
        """The fees, bonuses and soft bounds, which are given but can be asked about."""
        rules = enumerate(self.model.rules)
        given = (at for at, rule in rules if rule.is_given and rule.has_auxiliaries)
        return [Constraint(at) for at in given if self.words(Constraint(at))]

    def dropping(self, dropped: Collection[Constraint]) -> Model:
        """As `keeping` all the others. These may be charges."""
        model = self.keeping(self.without(dropped))
        gone = [self.model.rules[one.block] for one in dropped]
        return model.only(
            [at for at, rule in enumerate(model.rules) if not (rule.is_given and rule in gone)]
        )

    def without(self, dropped: Collection[Constraint]) -> list[Constraint]:
        gone = set(dropped)
        return [one for one in self.all if one not in gone]

    def keeping(self, kept: Collection[Constraint]) -> Model:
        """The counts under these constraints. Its copies wait for `closed`."""
        by_block = defaultdict(list)
        for constraint in kept:
            by_block[constraint.block].append(constraint)
        blocks = [at for at, rule in enumerate(self.model.rules) if rule.is_given or at in by_block]
        rows = (
            self._rows(by_block[at]) if at in by_block else self.model.rows[at] for at in blocks
        )
        return self.model.only(blocks)._replace(rows=tuple(rows))

    def closed(self, model: Model) -> Variant:
        """The model with as many copies as its best selection can need."""
        if self.copies is None:
            return Variant(model)
        finite = with_finite_copies(model, self.copies)
        if endless_item(finite) is None:
            return Variant(finite)
        guess = np.minimum(2 * self.model.most() + 10, MOST_COPIES)
        return Variant(
            with_implied_copies(model, np.where(self.copies == UNBOUNDED, guess, self.copies)), True
        )

    def _rows(self, some: list[Constraint]) -> Rows:
        """Those of constraints in one block."""
        (_, row, side), rows = some[0], self.model.rows[some[0].block]
        if row is None or len(some) == 2 * len(rows.low):
            return rows
        if side:
            absent = np.array([-side * math.inf])
            return rows._replace(low=absent) if side > 0 else rows._replace(high=absent)
        return rows.only(sorted(one.row or 0 for one in some))


def irreducible(
    kept: list[Constraint],
    doubted: list[Constraint],
    clash: Callable[[list[Constraint]], bool],
    in_time: Callable[[], bool] = lambda: True,
) -> list[Constraint]:
    """Those of the doubted constraints that still clash beside the kept, which alone do not.

    Halving finds k of n in about k log n trials (Junker's QuickXplain).
    """
    if len(doubted) <= 1 or not in_time():
        return doubted
    first, second = doubted[: len(doubted) // 2], doubted[len(doubted) // 2 :]
    second = [] if clash(kept + first) else irreducible(kept + first, second, clash, in_time)
    if second and clash(kept + second):
        return second
    return irreducible(kept + second, first, clash, in_time) + second
