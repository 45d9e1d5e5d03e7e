"""A Problem as a linear model."""

from typing import NamedTuple

import numpy as np

from gmckp.model.bounded import whole_row
from gmckp.model.linear import (
    Entries,
    Kind,
    LinearModel,
    Rows,
    Variables,
    joined,
    sparse_rows,
)
from gmckp.model.model import weight_sides
from gmckp.model.problem import Problem, blocks_of, groups_of, model_of, rules_of
from gmckp.numbers.column import Array


class Block(NamedTuple):
    """Some rows, numbered from 0."""

    entries: Entries
    low: Array
    high: Array


def formulate(problem: Problem) -> LinearModel:
    """Row 0 is the weight, if there is one. The groups follow, and then the rows of the rules.

    `copies`, `include` and `exclude` are bounds.
    """
    model, size, groups = model_of(problem), len(problem), groups_of(problem)
    counts = Entries(groups.codes(), np.arange(size), np.ones(size, np.int64))
    blocks, row_names = [Block(counts, model.low, model.high)], groups.texts()
    if model.weighted:
        blocks.insert(0, _block(whole_row(model.weight, *weight_sides(model))))
        row_names.insert(0, "weight")
    for keyword, place, rows in blocks_of(problem):
        blocks.append(_block(rows))
        row_names += _row_names(problem, place) if keyword == "budgets" else [""] * len(rows.low)

    low = np.zeros(size, np.int64)
    high = np.ones(size, np.int64) if model.copies is None else model.copies.copy()
    low[model.include], high[model.exclude] = 1, 0
    names = None if problem.names is None else problem.names.tolist()
    variables = Variables(np.full(size, Kind.INTEGER, np.uint8), low, high, names)
    rows = sparse_rows(*stack(blocks), row_names)
    return LinearModel(model.sense, model.objective, model.constant, variables, rows)


def stack(blocks: list[Block]) -> Block:
    """The rows of each block after those of the one before."""
    firsts = np.cumsum([0, *(len(block.low) for block in blocks)])[:-1]
    entries = Entries(
        joined([block.entries.rows + first for block, first in zip(blocks, firsts, strict=True)]),
        joined([block.entries.columns for block in blocks]),
        joined([block.entries.values for block in blocks]),
    )
    low, high = [block.low for block in blocks], [block.high for block in blocks]
    return Block(entries, joined(low), joined(high))


def _block(rows: Rows) -> Block:
    row_of = np.arange(len(rows.low)).repeat(np.diff(rows.start))
    return Block(Entries(row_of, rows.columns, rows.values), rows.low, rows.high)


def _row_names(problem: Problem, place: int) -> list[str]:
    budget = rules_of(problem).budgets[place]
    if not budget.name or budget.members is None:
        return [budget.name or ""] * len(budget.rows.low)
    return [f"{budget.name} {budget.label(row)}" for row in range(len(budget.rows.low))]
