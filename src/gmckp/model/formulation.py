"""A model with its rules in linear form, and the ways between its columns and the items.

Some rules need auxiliary columns, whose tightest rows depend on the copies and on the other rules.
Those differ from one search to the next, so a model holds such rules as they were stated, and is
formulated just before it is solved or written.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gmckp.model.builder import Arrangement, Block, Builder, Columns, summed
from gmckp.model.model import Model
from gmckp.model.naming import Naming
from gmckp.model.rules.fixed import Exclude
from gmckp.model.rules.rule import Rule
from gmckp.model.thresholds import Ladders
from gmckp.numbers.column import Array, Indices, Mask
from gmckp.numbers.exact import Exact, exact
from gmckp.numbers.sparse import Rows, same_sides, sparse_rows
from gmckp.numbers.sums import amount_sum


class Formulation(NamedTuple):
    """The auxiliary `columns` are those of `model` from `first` on."""

    model: Model
    first: int
    columns: tuple[Columns, ...] = ()

    def completed(self, amounts: Array, arrangement: Arrangement | None = None) -> Array:
        """Amounts of the items, followed by those of the auxiliary columns that go with them."""
        if not self.columns:
            return amounts
        parts = [amounts := amounts.astype(np.int64)]
        for copies, _, source in self.columns:
            if isinstance(source, int):
                parts.append(np.zeros(len(copies), np.int64))
                parts[-1][(arrangement or {})[source]] = 1
            else:
                parts.append(source(amounts).astype(np.int64))
        return np.concatenate(parts).astype(bool if self.model.copies is None else np.int64)

    def arrangement_of(self, x: Array) -> Arrangement:
        """The choices that these values of all the columns make."""
        arrangement, at = {}, self.first
        for copies, _, source in self.columns:
            if isinstance(source, int):
                arrangement[source] = x[at : at + len(copies)].nonzero()[0]
            at += len(copies)
        return arrangement

    def figures(self, x: Array) -> tuple[Exact, Exact]:
        """The objective and the weight of these values of all the columns."""
        model = self.model
        return amount_sum(model.objective, x) + exact(model.constant), amount_sum(model.weight, x)

    def has_choices(self) -> bool:
        return any(isinstance(one.source, int) for one in self.columns)

    def faults(self, x: Array, naming: Naming) -> Iterator[str]:
        """How these values of all the columns break the rows."""
        for rows, rule in zip(self.model.rows, self.model.rules, strict=True):
            for row, side, used in rows.broken(x.astype(np.int64)):
                yield "breaks a rule" if rule.is_given else rule.fault(row, side, used, naming)

    def names(self) -> list[str]:
        """Of the auxiliary columns, for a model file."""
        return [f"{stem} {at}" for copies, stem, _ in self.columns for at in range(len(copies))]


class LinearRows(Rule):
    """A block of a formulation."""

    def __init__(self, block: Block, keyword: str) -> None:
        self.rows, self.words, self.keyword = block.rows, block.words, keyword
        self.is_given = block.words is None

    def describe(self, row: int, side: int, naming: Naming) -> str:
        return "" if self.words is None else self.words(row, side, naming)

    def row_names(self) -> list[str]:
        return self.rows.names or super().row_names()


def formulated(model: Model, *, determined: bool = False, lazy: bool = False) -> Formulation:
    """`determined` is as for a Builder. With `lazy`, the lazy rules are stated in full too."""
    waiting = [rule.has_auxiliaries or (lazy and rule.is_lazy) for rule in model.rules]
    if not any(waiting):
        return Formulation(model, model.size)
    rules = [rule for rule, waits in zip(model.rules, waiting, strict=True) if waits]
    builder = Builder(model.objective, model.sense, model.bounds()[1], _counts(model), determined)
    keywords: list[str] = []  # of each block
    for rule in sorted(rules, key=lambda rule: rule.stage):
        rule.formulate(builder)
        keywords += [rule.keyword] * (len(builder.blocks) - len(keywords))
    objective, weight = _figures(builder, model.size)
    if model.auxiliary_objective != "objective":
        objective = (
            weight if model.auxiliary_objective == "weight" else np.zeros(len(weight), np.int64)
        )
    rest = model.only([at for at, waits in enumerate(waiting) if not waits])
    if builder.columns:
        copies = np.concatenate([one.copies for one in builder.columns])
        rest = rest.with_columns(copies.clip(1), objective, weight)
        # As a bound, and not as 0 copies, this keeps a model of single items one.
        rest = rest.with_rule(Exclude(model.size + np.flatnonzero(copies == 0)))
    if Ladders in builder.shared:
        tempted = _temptations(rest, builder)
        for ladder in builder.shared[Ladders].known.values():
            ladder.tie(*tempted)
    keywords += ["rules"] * (len(builder.blocks) - len(keywords))
    linear = rest.with_rules(list(map(LinearRows, builder.blocks, keywords)))
    return Formulation(linear._replace(repeats=builder.repeats), model.size, tuple(builder.columns))


def _counts(model: Model) -> list[Rows]:
    """The groups, and each block that caps counts. Of rows that overlap, the longest serves."""
    counts = [model.groups.rows()]
    for rows, rule in zip(model.rows, model.rules, strict=True):
        if rule.caps_counts and not rule.has_auxiliaries and len(rows.columns):
            overlap = len(rows.low) > 1 and np.bincount(rows.columns).max() > 1
            counts.append(rows.only([int(rows.sizes().argmax())]) if overlap else rows)
    return counts


def _figures(builder: Builder, first: int) -> tuple[Array, Array]:
    """The objective and the weight of each auxiliary column."""
    size = builder.size - first

    def dense(row: int) -> Array:
        parts = [part for part in builder.figures if len(part.rows) and part.rows[0] == row]
        if not parts:
            return np.zeros(size, np.int64)
        columns, values = sparse_rows(summed(parts), *same_sides(None, None, 2)).entries(row)
        spread = np.zeros(size, values.dtype)
        spread[columns - first] = values
        return spread

    return dense(0), dense(1)


def _temptations(model: Model, builder: Builder) -> tuple[Mask, Mask]:
    """Which columns the objective or some row would rather have higher, and which lower."""
    if builder.determined:
        return np.ones(model.size, bool), np.ones(model.size, bool)
    up, down = (model.objective < 0, model.objective > 0)[:: model.sense]
    for rows in (*model.rows[: model.weighted], *(block.rows for block in builder.blocks)):
        row_of: Indices = rows.row_numbers()
        has_low, has_high = (rows.low > -np.inf)[row_of], (rows.high < np.inf)[row_of]
        rises, falls = rows.values > 0, rows.values < 0
        up[rows.columns[(rises & has_low) | (falls & has_high)]] = True
        down[rows.columns[(rises & has_high) | (falls & has_low)]] = True
    return up, down
