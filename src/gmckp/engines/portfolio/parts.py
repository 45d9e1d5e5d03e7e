"""Independent parts, which are solved apart. Their costs add up, and so do their bounds."""

import heapq
import math
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing
from itertools import islice, pairwise

import numpy as np

from gmckp.engines.common.outcome import Wanted
from gmckp.engines.portfolio.board import Board
from gmckp.engines.portfolio.scheduler import Steps
from gmckp.numbers.column import Indices
from gmckp.presolve.form import input_order
from gmckp.presolve.program import Program

FIRST_VISIT = 1_000_000  # work for a part before the next has its turn

Choice = tuple[int, tuple[Indices, ...]]  # a cost, and the amounts of each part so far


def by_parts(board: Board, labels: Indices, solve: Callable[[Board], Steps]) -> Steps:
    """Visit the parts in turn, each time for longer. `labels` tells each column's part."""
    order = labels.argsort(kind="stable")
    programs = list(_divided(board.program, labels, order))
    parts = [board.apart(one, Wanted(board.incumbents.size)) for one in programs]
    with ExitStack() as stack:
        stack.callback(_combine, board, parts, order)
        waiting = deque(stack.enter_context(closing(solve(part))) for part in parts)
        visit = FIRST_VISIT
        while waiting:
            for _ in range(len(waiting)):
                steps, spent = waiting.popleft(), 0
                for work in steps:
                    yield work
                    if (spent := spent + work) > visit:
                        waiting.append(steps)
                        break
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
    lists = [part.incumbents for part in parts]
    least = [min(one.lower_bound, one.best_cost()) for one in lists]
    if math.inf in least:
        board.prove(math.inf)
        return
    if all(lists):
        choices: list[Choice] = [(0, ())]
        for one in lists:
            own = [(cost, amounts) for (cost, _), amounts in one.found.items()]
            choices = list(islice(_sums(choices, own), one.size))
        for _, amounts in choices:
            board.offer(input_order(np.concatenate(amounts), order))
    if all(one.is_closed() for one in lists):
        board.prove(math.inf)
    elif -math.inf not in least:
        board.prove(board.program.offset + sum(least))


def _sums(choices: list[Choice], own: list[tuple[int, Indices]]) -> Iterator[Choice]:
    """Each choice with each selection of one more part, cheapest first."""
    heap = [(cost + own[0][0], place, 0) for place, (cost, _) in enumerate(choices)]
    while heap:
        cost, place, rank = heapq.heappop(heap)
        yield cost, (*choices[place][1], own[rank][1])
        if rank + 1 < len(own):
            heapq.heappush(heap, (choices[place][0] + own[rank + 1][0], place, rank + 1))
