"""Rows that count items as groups, and groups as such rows. Both keep every selection."""

from dataclasses import replace
from functools import partial

import numpy as np

from gmckp.model.counts import MORE_THAN_ANY_GROUP
from gmckp.presolve.form import Block, Form, group_sums, input_order
from gmckp.presolve.scaling import AS_GIVEN, MAX_SUM
from gmckp.presolve.stack import Presolved

LARGE_COUNT, FEW_LARGE = 12, 4  # as rows, a few groups of such counts are cheaper to search
HUGE_GROUP = 10**6  # its size times its count; past this, so are any number


def counts_as_groups(form: Form) -> Presolved | None:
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
    return Presolved(grouped, (partial(input_order, order=order),))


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
