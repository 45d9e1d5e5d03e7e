"""A form as a flat integer program, in which groups and the weight are rows like any other.

Presolve works on this, so that how a rule was spelled does not matter, and then finds the groups
and the weight afresh.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from gmckp.numbers.column import Array, Indices, Mask, largest
from gmckp.numbers.sparse import Rows
from gmckp.presolve.form import Block, Cost, Form, input_order
from gmckp.presolve.scaling import AS_GIVEN, MAX_SUM, Room
from gmckp.presolve.stack import Presolved
from gmckp.presolve.table import Table, cost_within

FAR = 2**61  # stands for a side that is absent


class Program(NamedTuple):
    """Least `offset` + cost, for whole amounts from 0 to `copies` under the rows.

    All is in int64, and no sum of magnitudes passes MAX_SUM. No entry is 0. Where blocks have
    been listed, the sums may pass it, and only a form that `fits_kernels` can be searched.
    """

    cost: Indices
    copies: Indices
    rows: Rows
    offset: int = 0

    def size(self) -> int:
        """About what one pass over it costs, in work."""
        return len(self.cost) + len(self.rows.low) + len(self.rows.columns)

    def broken_rows(self, amounts: Indices) -> Indices:
        rows = self.rows
        totals = np.concatenate(([0], (rows.values * amounts[rows.columns]).cumsum()))[rows.start]
        sums = totals[1:] - totals[:-1]  # right even where the running total has wrapped around
        return ((sums < rows.low) | (sums > rows.high)).nonzero()[0]

    def checked_cost(self, amounts: Indices) -> int | None:
        """The cost, or None if the amounts break a bound or a row."""
        cost: int | None = cost_within(self, np.ascontiguousarray(amounts, np.int64))
        return None if cost is None else self.offset + cost


class Reduced(NamedTuple):
    """A program after some reductions, with the way back from its amounts.

    `project` is the way there, where there is one. What it gives may break a row.
    """

    program: Program
    postsolve: Callable[[Indices], Indices]
    project: Callable[[Indices], Indices] | None = None

    def then(self, further: "Reduced") -> "Reduced":
        first, second = self.project, further.project
        project = (lambda amounts: second(first(amounts))) if first and second else None
        return Reduced(
            further.program, lambda amounts: self.postsolve(further.postsolve(amounts)), project
        )


def program_of(form: Form) -> Program | None:
    """The same problem with the same columns, or None if its sums are too large without counts."""
    table = Table.of_form(form)
    return None if table is None else Program(*_parts(table), form.offset)


def extracted(table: Table, offset: int) -> Reduced:
    """What is left of a table once its fixed columns and its dropped rows are taken out."""
    free, fixed, fixed_cost = table.compact()
    program = Program(*_parts(table), offset + fixed_cost)
    return Reduced(program, partial(_with_fixed, fixed, free), lambda whole: (whole - fixed)[free])


def within(program: Program, least: Indices, most: Indices) -> Table:
    """The program's table, with each column kept within these bounds."""
    table = Table(program)
    table.confine(np.ascontiguousarray(least, np.int64), np.ascontiguousarray(most, np.int64))
    return table


def form_of(program: Program, weight: int | None = None, among: int | None = None) -> Presolved:
    """The program with as many counting rows for groups as share no column.

    The weight is the given row, or else the longest of the others. `among` looks for the groups in
    only so many of the first rows.
    """
    rows, size = program.rows, len(program.cost)
    offered = program if among is None else program._replace(rows=rows.only(np.arange(among)))
    owner, groups = Table(offered).disjoint_counts(-1 if weight is None else weight)
    order, sizes = owner.argsort(kind="stable"), np.bincount(owner, minlength=len(groups) + 1)
    room = np.bincount(owner, program.copies, len(sizes)).astype(np.int64)
    low = np.concatenate((rows.low[groups].clip(0), [0]))
    high = np.minimum(room, np.concatenate((rows.high[groups], [FAR])))
    kept = slice(None) if sizes[-1] or not len(groups) else slice(-1)
    start = np.concatenate(([0], sizes[kept].cumsum()))
    copies = program.copies[order] if np.count_nonzero(program.copies != 1) else None
    zeros = np.zeros(size, np.int64)
    form = Form(
        program.cost[order], zeros, start, low[kept], high[kept], 0, program.offset, copies=copies
    )
    others = np.ones(len(rows.low), bool)
    others[groups] = False
    if others.any():
        _add_rows(form, rows, input_order(np.arange(size), order), others, weight)
    return Presolved(form, (lambda amounts: input_order(amounts.astype(np.int64), order),))


def fits_kernels(form: Form) -> bool:
    """Whether the counts of its groups keep every sum within MAX_SUM."""
    most, copies = int(form.high.sum()) or 1, form.copies
    columns = [(form.cost, copies), (form.weight, copies)]
    columns += [(one.values, None if copies is None else copies[one.columns]) for one in form.rows]
    return form.compact and all(
        Room(most, own).fits(values, largest(values)) for values, own in columns
    )


def _add_rows(form: Form, rows: Rows, place: Indices, others: Mask, weight: int | None) -> None:
    weight = int((rows.sizes() * others).argmax()) if weight is None else weight
    columns, values = rows.entries(weight)
    low, high = rows.low.item(weight), rows.high.item(weight)
    sign, low, high = (1, low, high) if low > -FAR else (-1, -high, FAR)
    form.weight[place[columns]] = sign * values
    form.demand, form.ceiling = max(low, -2 * MAX_SUM), high if high < FAR else None
    others[weight] = False
    if others.any():
        rest = rows.only(others)
        sides = _open_ended(rest.low), _open_ended(rest.high)
        form.rows = (Block(rest.start, place[rest.columns], rest.values, *sides, AS_GIVEN),)


def _open_ended(sides: Indices) -> list[Cost]:
    listed = sides.astype(object)
    listed[sides <= -FAR], listed[sides >= FAR] = -math.inf, math.inf
    ends: list[Cost] = listed.tolist()
    return ends


def _parts(table: Table) -> tuple[Indices, Indices, Rows]:
    cost, copies, *rows = table.arrays()
    return cost, copies, Rows(*rows)


def _with_fixed(fixed: Indices, free: Indices, amounts: Array) -> Indices:
    whole = fixed.copy()
    whole[free] += amounts
    return whole


def with_blanks(program: Program, groups: Indices) -> Reduced:
    """Each of these rows that may take one column or none gets one more, which stands for none."""
    rows, size = program.rows, len(program.cost)
    open_ = np.sort(groups[(rows.low[groups] < 1) & (rows.high[groups] == 1)])
    ends, low = rows.start[open_ + 1], rows.low.copy()
    low[open_] = 1
    start = rows.start + open_.searchsorted(np.arange(len(rows.start)))
    columns = np.insert(rows.columns, ends, size + np.arange(len(open_)))
    longer = Rows(start, columns, np.insert(rows.values, ends, 1), low, rows.high)
    cost, copies = np.append(program.cost, 0 * open_), np.append(program.copies, 0 * open_ + 1)
    return Reduced(Program(cost, copies, longer, program.offset), lambda amounts: amounts[:size])
