"""Duplicate columns merged into copies of one. This keeps an optimum, for any demand."""

from dataclasses import replace

import numpy as np

from gmckp.numbers.column import Array, Indices
from gmckp.presolve.form import Block, Form, input_order
from gmckp.presolve.stack import Presolved

FEW_KINDS = 0.8  # merging pays where it leaves no more than this share of the items
FEWEST_MERGED = 24  # items
MOST_MERGED_BLOCKS = 32


def merged(form: Form) -> Presolved | None:
    """Identical items as copies of one, so that the tree does not try each; None if few are."""
    size = len(form.cost)
    if size < FEWEST_MERGED or len(form.rows) > MOST_MERGED_BLOCKS or form.high.max() < 2:
        return None
    group = np.arange(len(form.low)).repeat(np.diff(form.start))
    rough = np.sort((form.cost * 1_000_003 + form.weight) * 1_000_003 + group)
    if np.count_nonzero(rough[1:] != rough[:-1]) > FEW_KINDS * size:
        return None
    traits = [form.cost, form.weight]
    for block in form.rows:
        row, value = np.zeros((2, size), np.int64)
        row[block.columns] = np.arange(len(block.low)).repeat(np.diff(block.start))
        value[block.columns] = block.values
        shared = (np.bincount(block.columns, minlength=size) > 1).nonzero()[0]
        row[shared] = ~shared  # an item in several rows of one block is like no other
        traits += [row, value]
    order = np.lexsort((*traits, group))
    table = np.array([*traits, group])[:, order]
    firsts = np.append(True, (table[:, 1:] != table[:, :-1]).any(axis=0))
    if np.count_nonzero(firsts) > FEW_KINDS * size:
        return None
    kept, kind = order[firsts], firsts.cumsum() - 1
    own = np.ones(size, np.int64) if form.copies is None else form.copies[order]
    before = own.cumsum() - own
    before -= before[firsts][kind]

    def back(amounts: Array) -> Array:
        shared = input_order((amounts[kind] - before).clip(0, own), order)
        return shared.astype(bool) if form.copies is None else shared

    place = np.full(size, -1)
    place[kept] = np.arange(len(kept))
    rows = tuple(_over(block, place) for block in form.rows)
    copies, start = (
        np.add.reduceat(own, firsts.nonzero()[0]),
        firsts.nonzero()[0].searchsorted(form.start),
    )
    cost, weight = form.cost[kept], form.weight[kept]
    return Presolved(
        replace(form, cost=cost, weight=weight, start=start, rows=rows, copies=copies), (back,)
    )


def _over(block: Block, place: Indices) -> Block:
    """The block over the items that have a place."""
    kept = (place[block.columns] >= 0).nonzero()[0]
    columns, values = place[block.columns[kept]], block.values[kept]
    return block._replace(start=kept.searchsorted(block.start), columns=columns, values=values)
