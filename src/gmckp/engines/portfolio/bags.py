"""Several bags: one knapsack of the summed capacities, whose selections are then split among them.

That knapsack is a relaxation (Pisinger, 1999). Its selections are tried best first, so the first
that can be packed is optimal, and each that cannot raises the bound.
"""

import math
from collections.abc import Generator
from itertools import count
from typing import NamedTuple

import numpy as np

from gmckp.engines.common.outcome import Wanted
from gmckp.engines.packing import Packer
from gmckp.engines.portfolio.board import Board
from gmckp.engines.portfolio.dense import by_one_row
from gmckp.engines.portfolio.scheduler import Steps
from gmckp.numbers.column import Indices
from gmckp.numbers.sparse import Rows
from gmckp.presolve.form import Form
from gmckp.presolve.program import FAR, Program
from gmckp.presolve.scaling import MAX_SUM
from gmckp.presolve.stack import Presolved
from gmckp.presolve.table import Table

MOST_CELLS = 4_000_000  # items times bags
FIRST_PACKING = 300_000  # work for one selection
GROWTH = 6  # of the list, and of that work
MOST_LISTED = 8000
SETUP_WORK = 20_000


class Bags(NamedTuple):
    """Items heaviest first, bags smallest first, and each item's column in each bag, or -1."""

    cost: Indices
    weight: Indices
    is_needed: Indices  # 1 for an item that must be packed
    capacity: Indices
    columns: Indices


def bags_of(program: Program, table: Table) -> Bags | None:
    """The program as bags, if each group is one item that costs and weighs the same in any of them.

    Rows beyond those are left out.
    """
    rows, size = program.rows, len(program.cost)
    sacks, covered = table.disjoint_knapsacks()
    if len(sacks) < 2 or covered < size or np.count_nonzero(program.copies > 1):
        return None
    owner, groups = table.disjoint_counts(-1)
    loose = owner == len(groups)
    owner[loose] = len(groups) + np.arange(np.count_nonzero(loose))
    items, sacks = int(owner.max()) + 1, sacks[rows.high[sacks].argsort(kind="stable")]
    if items * len(sacks) > MOST_CELLS or np.count_nonzero(rows.high[groups] != 1):
        return None
    inside: Rows = rows.only(sacks)
    item, (cost, weight, is_needed) = owner[inside.columns], np.zeros((3, items), np.int64)
    cost[owner], weight[item], is_needed[: len(groups)] = (
        program.cost,
        inside.values,
        rows.low[groups] > 0,
    )
    columns = np.full((items, len(sacks)), -1)
    columns[item, inside.row_numbers()] = inside.columns
    is_alike = (cost[owner] == program.cost).all() and (weight[item] == inside.values).all()
    is_plain = weight.min() > 0 and inside.high[-1] < FAR and np.count_nonzero(columns >= 0) == size
    if not (is_alike and is_plain and items < size):
        return None
    order = (-weight).argsort(kind="stable")
    bags = Bags(cost[order], weight[order], is_needed[order], inside.high, columns[order])
    return bags if max(sum(bags.capacity.tolist()), sum(bags.weight.tolist())) <= MAX_SUM else None


def by_bags(board: Board, bags: Bags) -> Steps:
    """List ever more of the summed knapsack's best selections, and try ever harder to pack them."""
    answered: set[bytes] = set()
    for attempt in count():
        size = min(GROWTH**attempt, MOST_LISTED)
        summed, shaped = _summed(board, bags, size)
        for work in by_one_row(summed, shaped):
            board.prove(min(summed.incumbents.lower_bound, summed.incumbents.best_cost()))
            yield work
        open_cost = math.inf  # the least of a selection that may yet be packed
        for (cost, key), chosen in summed.incumbents.found.items():
            board.prove(min(cost, open_cost, summed.incumbents.lower_bound))
            if cost > board.incumbents.cutoff:
                break
            if key not in answered:
                budget = FIRST_PACKING * (GROWTH**attempt if open_cost == math.inf else 1)
                if (yield from _pack(board, bags, chosen.nonzero()[0], budget)):
                    answered.add(key)
                else:
                    open_cost = min(open_cost, cost)
        board.prove(min(summed.incumbents.lower_bound, open_cost))
        yield SETUP_WORK * size
        if size == MOST_LISTED and open_cost == math.inf:
            return


def _summed(board: Board, bags: Bags, size: int) -> tuple[Board, Presolved]:
    """A board for the knapsack of all the room, with its form."""
    items, room, offset = len(bags.cost), sum(bags.capacity.tolist()), board.program.offset
    row = Rows(
        np.array([0, items]), np.arange(items), bags.weight, np.array([-FAR]), np.array([room])
    )
    program = Program(bags.cost, np.ones(items, np.int64), row, offset)
    needed, free = bags.is_needed.nonzero()[0], (bags.is_needed == 0).nonzero()[0]
    order, counts = np.concatenate((needed, free)), np.array([len(needed), len(free)])
    start, low = np.array([0, len(needed), items]), counts * [1, 0]
    kept = counts.nonzero()[0]
    form = Form(
        bags.cost[order],
        -bags.weight[order],
        np.append(start[kept], items),
        low[kept],
        counts[kept],
        -room,
        offset,
    )
    back = order.argsort()
    summed = board.apart(program, Wanted(size, board.incumbents.cutoff + 1))
    return summed, Presolved(form, (lambda chosen: chosen[back].astype(np.int64),))


def _pack(board: Board, bags: Bags, items: Indices, budget: int) -> Generator[int, None, bool]:
    """Offer the fullest packing of these items. Returns whether that settles them."""
    columns = bags.columns[items]
    packer, work = Packer(bags.weight[items], bags.capacity, columns >= 0), -SETUP_WORK
    while not packer.run(board.turn(packer.work)) and packer.work < budget:
        yield -work + (work := packer.work)
    places, amounts = packer.fullest(), np.zeros(len(board.program.cost), np.int64)
    amounts[columns[places >= 0, places[places >= 0]]] = 1
    board.offer(amounts)
    yield packer.work - work
    is_settled: bool = packer.is_refuted or (
        packer.is_packed and board.program.checked_cost(amounts) is not None
    )
    return is_settled
