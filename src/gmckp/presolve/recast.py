"""A form restated so that an engine finds it easier, with the way back."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from gmckp.model.counts import MORE_THAN_ANY_GROUP
from gmckp.numbers.column import Array, Indices
from gmckp.presolve.form import Block, Form, group_sums, input_order
from gmckp.presolve.scaling import AS_GIVEN, MAX_SUM

MOST_ITEMS = 100_000  # spelled out; or GROWTH times as many as there were, if that is more
GROWTH = 64
FEW_KINDS = 0.8  # merging pays where it leaves no more than this share of the items
FEWEST_MERGED = 24  # items
MOST_MERGED_BLOCKS = 32
LARGE_COUNT, FEW_LARGE = 12, 4  # as rows, a few groups of such counts are cheaper to search
HUGE_GROUP = 10**6  # its size times its count; past this, so are any number


class Recast(NamedTuple):
    form: Form
    back: Callable[[Array], Array]  # from a selection of this form to one of the original


def counts_as_groups(form: Form) -> Recast | None:
    """The same form with one row, if its only other rule can be said by groups.

    That is so for counts of sets that share no item, where the groups bind nothing; and for a count
    of all the items of a lone group.
    """
    if len(form.rows) != 1 or form.ceiling is not None:
        return None
    block, size = form.rows[0], len(form.cost)
    total = len(block.low) == len(form.low) == 1 and len(block.columns) == size
    if len(block.columns) > size:
        return None
    free = not np.count_nonzero(form.low) and form.free_groups().all()
    if not (total or free) or not block.counts:
        return None
    member = np.bincount(block.columns, minlength=size)
    if member.max(initial=0) > 1:
        return None
    order = np.concatenate((block.columns, (member == 0).nonzero()[0]))
    start = np.append(block.start, size)
    copies = None if form.copies is None else form.copies[order]
    room = np.diff(start) if copies is None else group_sums(copies, start)
    most = MORE_THAN_ANY_GROUP
    low = np.array([*(max(0, min(side, most)) for side in block.low), 0])
    high = np.minimum(room, [*(max(-1, min(side, most)) for side in block.high), most])
    if total:
        low[0], high[0] = max(low[0], form.low[0]), min(high[0], form.high[0])
    if (low > high).any():
        return None
    cost, weight = form.cost[order], form.weight[order]
    grouped = Form(cost, weight, start, low, high, form.demand, form.offset, copies=copies)
    return Recast(grouped, partial(input_order, order=order))


def large_groups_as_rows(form: Form) -> Form:
    """A dual step rescans a group at each swap, and the half lists cannot divide one."""
    large = form.high >= LARGE_COUNT
    if not np.count_nonzero(large):
        return form
    widths = np.diff(form.start)
    large &= ~form.free_groups() & (widths > 2 * LARGE_COUNT)
    if np.count_nonzero(large) > FEW_LARGE:
        large &= widths * np.minimum(form.high, widths) > HUGE_GROUP
    copies = np.ones(len(form.cost), np.int64) if form.copies is None else form.copies
    columns = [(form.cost, copies), (form.weight, copies)]
    columns += [(block.values, copies[block.columns]) for block in form.rows]
    sums = (np.abs(values) @ most.astype(np.float64) for values, most in columns)
    if not large.any() or max(sums) * (1 + 1e-9) > MAX_SUM:
        return form
    items, start = large.repeat(widths).nonzero()[0], np.append(0, widths[large].cumsum())
    sides = form.low[large].tolist(), form.high[large].tolist()
    block = Block(start, items, np.ones_like(items), *sides, AS_GIVEN)
    high = np.where(large, group_sums(copies, form.start), form.high)
    return replace(form, low=form.low * ~large, high=high, rows=(*form.rows, block))


def merged(form: Form) -> Recast | None:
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
    return Recast(
        replace(form, cost=cost, weight=weight, start=start, rows=rows, copies=copies), back
    )


def _over(block: Block, place: Indices) -> Block:
    """The block over the items that have a place."""
    kept = (place[block.columns] >= 0).nonzero()[0]
    columns, values = place[block.columns[kept]], block.values[kept]
    return block._replace(start=kept.searchsorted(block.start), columns=columns, values=values)


def spelled_out(form: Form) -> Recast | None:
    """Each copy is an item; or None if there would be too many.

    Where the count cannot bind, bundles of 1, 2, 4 and so on make up any number of copies.
    """
    assert form.copies is not None
    items, widths = len(form.cost), np.diff(form.start)
    copies = np.minimum(form.copies, form.high.repeat(widths))
    free = form.free_groups()
    bundled = free.repeat(widths)
    pieces = np.where(bundled, np.frexp(copies)[1], copies)
    if pieces.sum(dtype=np.float64) > max(MOST_ITEMS, GROWTH * items):
        return None
    firsts = np.append(0, pieces.cumsum())
    owners = np.arange(items).repeat(pieces)
    power = 1 << np.where(bundled[owners], np.arange(len(owners)) - firsts[owners], 0)
    sizes = np.where(bundled[owners], np.minimum(power, copies[owners] - power + 1), 1)
    start = firsts[form.start]
    high = np.where(free, np.diff(start), form.high)
    cost, weight = form.cost[owners] * sizes, form.weight[owners] * sizes
    spelled = Form(cost, weight, start, form.low, high, form.demand, form.offset)

    def back(chosen: Array) -> Array:
        amounts = np.zeros(items, np.int64)
        np.add.at(amounts, owners[chosen], sizes[chosen])
        return amounts

    return Recast(spelled, back)
