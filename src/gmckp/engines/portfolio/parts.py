"""Independent parts, which are solved apart. Their costs add up, and so do their bounds."""

import heapq
import math
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing
from itertools import accumulate, islice, pairwise

import numpy as np

from gmckp.engines.common.outcome import Wanted
from gmckp.engines.portfolio.board import Board
from gmckp.engines.portfolio.scheduler import Steps
from gmckp.numbers.column import Indices
from gmckp.presolve.form import input_order
from gmckp.presolve.program import Program

FIRST_VISIT = 1_000_000  # work for a part before the next has its turn
LISTED_BYTES, AMOUNT_BYTES = 600, 16  # for each selection in a part's list, and for each column
SHARES = 2  # of a tree's memory, which those lists may take

Selection = tuple[int, Indices]  # a cost, and the amounts
Changes = tuple[tuple[int, int], ...]  # a list's place, and the rank of the selection taken from it


def by_parts(board: Board, labels: Indices, solve: Callable[[Board], Steps]) -> Steps:
    """Visit the parts in turn, each time for longer. `labels` tells each column's part."""
    order = labels.argsort(kind="stable")
    programs = list(_divided(board.program, labels, order))
    parts = [board.apart(one, Wanted(board.incumbents.size)) for one in programs]
    with ExitStack() as stack:
        stack.callback(_combine, board, parts, order)
        waiting = deque((part, stack.enter_context(closing(solve(part)))) for part in parts)
        visit, held = FIRST_VISIT, 0
        while waiting:
            for _ in range(len(waiting)):
                (part, steps), spent = waiting.popleft(), 0
                before = len(part.incumbents)
                for work in steps:
                    yield work
                    if (spent := spent + work) > visit:
                        waiting.append((part, steps))
                        break
                held += (len(part.incumbents) - before) * (LISTED_BYTES + AMOUNT_BYTES * part.items)
                if board.keeps_all:
                    board.watch.admit_root(held // SHARES)
            _combine(board, parts, order)
            visit += visit // 4
            yield board.program.size()


def _divided(program: Program, labels: Indices, order: Indices) -> Iterator[Program]:
    rows = program.rows.renumbered(input_order(np.arange(len(order)), order))
    firsts = rows.columns[rows.start[:-1]]
    by_first = firsts.argsort(kind="stable")
    rows = rows.only(by_first)
    edges = np.append(np.diff(labels[order], prepend=-1).nonzero()[0], len(order))
    cost, copies = program.cost[order], program.copies[order]
    row_edges = firsts[by_first].searchsorted(edges)
    for (first, end), (top, bottom) in zip(
        pairwise(edges.tolist()), pairwise(row_edges.tolist()), strict=True
    ):
        start = rows.start[top : bottom + 1]
        entries = slice(start[0], start[-1])
        own = start - start[0], rows.columns[entries] - first, rows.values[entries]
        yield Program(
            cost[first:end],
            copies[first:end],
            type(rows)(*own, rows.low[top:bottom], rows.high[top:bottom]),
        )


def _combine(board: Board, parts: list[Board], order: Indices) -> None:
    """Offer the best sums of the parts' selections, and prove what their bounds do."""
    if board.incumbents.is_closed():
        return
    lists, offset = [part.incumbents for part in parts], board.program.offset
    least = [min(one.lower_bound, one.best_cost()) for one in lists]
    if math.inf in least or all(one.is_closed() for one in lists):
        bound = math.inf
    else:
        bound = -math.inf if -math.inf in least else offset + sum(least)
    found = [[(cost, amounts) for (cost, _), amounts in one.found.items()] for one in lists]
    sums = islice(_cheapest_sums(found), board.incumbents.size) if all(found) else ()
    board.take_list(((offset + cost, input_order(x, order)) for cost, x in sums), bound)


def _cheapest_sums(lists: list[list[Selection]]) -> Iterator[Selection]:
    """Every way to take one selection from each list, cheapest first.

    The lists go by what their second selection loses. A way is its changes to the cheapest one, in
    that order, and it follows from just one other way by a step that never lowers the cost.
    """
    movable = [part for part, own in enumerate(lists) if len(own) > 1]
    movable.sort(key=lambda part: lists[part][1][0] - lists[part][0][0])
    losses = [[cost - lists[part][0][0] for cost, _ in lists[part]] for part in movable]
    starts = [0, *accumulate(len(own[0][1]) for own in lists)]
    cheapest = np.concatenate([own[0][1] for own in lists])
    least, heap = sum(own[0][0] for own in lists), list[tuple[int, Changes]]()

    def wait(loss: int, changes: Changes, place: int, rank: int) -> None:
        if place < len(losses) and rank < len(losses[place]):
            heapq.heappush(heap, (loss + losses[place][rank], (*changes, (place, rank))))

    yield least, cheapest
    wait(0, (), 0, 1)
    while heap:
        loss, changes = heapq.heappop(heap)
        amounts = cheapest.copy()
        for place, rank in changes:
            part = movable[place]
            amounts[starts[part] : starts[part + 1]] = lists[part][rank][1]
        yield least + loss, amounts
        place, rank = changes[-1]
        before = loss - losses[place][rank]
        wait(before, changes[:-1], place, rank + 1)
        wait(loss, changes, place + 1, 1)
        if rank == 1:
            wait(before, changes[:-1], place + 1, 1)
