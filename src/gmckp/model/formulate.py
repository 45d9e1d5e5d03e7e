"""A Problem as a linear model."""

from typing import NamedTuple

import numpy as np

from gmckp.model.counts import ends
from gmckp.model.linear import (
    Entries,
    Kind,
    LinearModel,
    Variables,
    exact_array,
    joined,
    sparse_rows,
)
from gmckp.model.problem import Problem, groups_of, model_of, rules_of
from gmckp.model.rules import Caps
from gmckp.numbers.column import Array, Indices


class Block(NamedTuple):
    """Some rows, numbered from 0."""

    entries: Entries
    low: Array
    high: Array


def formulate(problem: Problem) -> LinearModel:
    """Row 0 is the weight, and the groups, the total and the caps follow.

    `include` and `exclude` are bounds.
    """
    model, size = model_of(problem), len(problem)
    rules = rules_of(problem)
    items, one_row = np.arange(size), np.zeros(size, np.int64)
    sides = (model.rhs, np.inf) if model.direction > 0 else (-np.inf, model.rhs)
    blocks = [
        Block(Entries(one_row, items, model.weight), *(exact_array([side]) for side in sides)),
        Block(_ones(groups_of(problem).codes(), items), model.low, model.high),
    ]
    if rules.total is not None:
        blocks.append(Block(_ones(one_row, items), *(np.array([end]) for end in ends(rules.total))))
    blocks += [_capped(caps, size) for caps in rules.limits]

    stacked = stack(blocks)
    row_names = ["weight", *groups_of(problem).texts()]
    row_names += [""] * (len(stacked.low) - len(row_names))
    low, high = np.zeros(size, np.int64), np.ones(size, np.int64)
    low[rules.include], high[rules.exclude] = 1, 0
    names = None if problem.names is None else problem.names.tolist()
    variables = Variables(np.full(size, Kind.INTEGER, np.uint8), low, high, names)
    rows = sparse_rows(*stacked, row_names)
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


def _ones(rows: Indices, items: Indices) -> Entries:
    return Entries(rows, items, np.ones(len(items), np.int64))


def _capped(caps: Caps, size: int) -> Block:
    """A row for each label that has a cap."""
    has_cap, codes = caps.at_most < size, caps.classes.codes()
    items = np.flatnonzero(has_cap[codes])
    row_of_label = np.cumsum(has_cap) - 1
    high = caps.at_most[has_cap]
    return Block(_ones(row_of_label[codes[items]], items), np.full(len(high), -np.inf), high)
