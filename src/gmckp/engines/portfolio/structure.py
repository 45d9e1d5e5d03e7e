"""Tasks that look for the paper's problem inside the user's: blocks, and the row that matters."""

import math
from bisect import bisect_left
from contextlib import closing
from itertools import chain

import numpy as np

from gmckp.engines.common.outcome import Wanted
from gmckp.engines.portfolio.board import Board
from gmckp.engines.portfolio.dense import by_form, by_one_row, with_one_row
from gmckp.engines.portfolio.scheduler import Steps
from gmckp.numbers.column import Indices
from gmckp.presolve.blocks import Blocks
from gmckp.presolve.parts import components
from gmckp.presolve.program import FAR, Program, Reduced, extracted, fits_kernels, form_of
from gmckp.presolve.scaling import MAX_SUM
from gmckp.presolve.table import Table

MOST_LINKING, FEW_LONG = 8, 3  # rows
SMALL = 50_000  # entries; a larger block is listed only if it may be a chain
FIRST_STATES, STATES_A_COLUMN, MOST_STATES, GROWTH = 10_000, 100, 4_000_000, 6
STATE_WORK, STATE_BYTES = 8, 60
MOST_ADDED = 20  # rows beside the one that matters


def listed(
    board: Board, program: Program, linking: list[int], states: int
) -> tuple[Reduced | None, Blocks]:
    """The program with a group for each block that so many states can list, if there is one."""
    states = min(states, board.watch.options.memory_limit // STATE_BYTES)
    blocks = Blocks(Table(program), linking, board.keeps_all, states, 1000 + states // 50)
    if not blocks.listed:
        return None, blocks
    grouped = extracted(table := blocks.reduced(), program.offset)
    if not (table.fits() or fits_kernels(form_of(grouped.program).form)):
        return None, blocks
    return Reduced(grouped.program, lambda x: blocks.postsolve(grouped.postsolve(x))), blocks


def first_states(program: Program) -> int:
    return FIRST_STATES + STATES_A_COLUMN * len(program.cost)


def has_few_states(program: Program) -> bool:
    """Whether the whole program is a block that the sums of its rows let be listed."""
    rows = program.rows
    if len(rows.low) > FEW_LONG:
        return False
    sums = np.where(rows.high < FAR, rows.high, rows.low).astype(np.float64)
    return bool(np.prod(np.abs(sums) + 1) * (program.copies + 1.0).sum() < GROWTH * MOST_STATES)


def by_blocks(board: Board, linking: list[int]) -> Steps:
    """List the blocks under a growing allowance. Once all are groups, search those."""
    program = board.program
    states = first_states(program) * (GROWTH if linking else 1)
    while True:
        grouped, blocks = listed(board, program, linking, states)
        if not blocks.rich or states >= MOST_STATES or not blocks.work:
            break
        yield STATE_WORK * (blocks.work + program.size())
        states = min(MOST_STATES, GROWTH * states)
        yield STATE_WORK * states // 4  # the next try waits until the others have had their turn
    if grouped is not None and not blocks.rich:
        yield from by_form(board.below(grouped), form_of(grouped.program))


def falls_apart(table: Table, linking: list[int]) -> bool:
    """Whether without these rows no block has over half of the columns."""
    return bool(2 * np.bincount(components(table, linking)).max() <= table.width)


def linking_rows(program: Program, table: Table) -> list[int]:
    """The fewest long rows without which the program falls apart; or else the longest of all."""
    sizes, width = program.rows.sizes(), len(program.cost)
    long = (2 * MOST_LINKING * sizes > width).nonzero()[0]
    longest: list[int] = long[(-sizes[long]).argsort(kind="stable")][:MOST_LINKING].tolist()
    longer = [row for row in longest if 2 * sizes[row] > width]
    if len(longer) == len(sizes) or np.count_nonzero(2 * sizes > width) > MOST_LINKING:
        return []
    if longest and falls_apart(table, longest):
        counts = range(len(longest))
        return longest[
            : bisect_left(
                counts, True, len(longer), key=lambda count: falls_apart(table, longest[:count])
            )
        ]
    may_be_listed = program.size() < SMALL or len(sizes) - len(longer) == width - 1
    return longer if may_be_listed and len(longer) <= FEW_LONG else []


def by_the_row_that_matters(board: Board) -> Steps:
    """Where few rows are not groups, solve with one long row alone.

    That is a relaxation, and so gives a bound. Short rows that its optimum breaks are put back, as
    blocks, until it breaks none.
    """
    program, rows = board.program, board.program.rows
    kept = np.zeros(len(rows.low), bool)
    kept[Table(program).disjoint_counts(-1)[1]] = True
    is_long = ~kept & (2 * rows.sizes() > len(program.cost))
    if not 0 < np.count_nonzero(is_long) <= FEW_LONG:
        return
    weight = max(is_long.nonzero()[0].tolist(), key=lambda row: _strain(program, row))
    kept[weight] = True
    for _ in range(MOST_ADDED):
        relaxed = board.apart(program._replace(rows=rows.only(kept)), board.wanted())
        yield from _under_one_row(relaxed, int(np.count_nonzero(kept[:weight])), board)
        if (best := relaxed.best()) is None:
            return
        broken: Indices = program.broken_rows(best)
        if not len(broken) or is_long[broken].any():
            return
        kept[broken] = True


def _strain(program: Program, row: int) -> float:
    """How far into the range of its sums a row's tighter side cuts."""
    columns, values = program.rows.entries(row)
    reach = values * program.copies[columns]
    least, most = int(np.minimum(reach, 0).sum()), int(np.maximum(reach, 0).sum())
    low, high = program.rows.low.item(row), program.rows.high.item(row)
    return float(max(low - least, most - high) / (most - least))


def _under_one_row(relaxed: Board, weight: int, board: Board) -> Steps:
    """Solve a relaxation whose other rows are groups or blocks, and tell the board of it."""
    inner, shaped = relaxed, form_of(relaxed.program, weight)
    if not shaped.form.has_one_row:
        grouped, _ = listed(relaxed, relaxed.program, [weight], first_states(relaxed.program))
        if grouped is None:
            return
        inner, shaped = (
            relaxed.below(grouped),
            form_of(grouped.program, len(grouped.program.rows.low) - 1),
        )
    if fits_kernels(shaped.form) and (plain := with_one_row(inner, shaped)) is not None:
        for work in by_one_row(inner, plain):
            board.offer(relaxed.best())
            board.prove(min(relaxed.incumbents.lower_bound, relaxed.incumbents.best_cost()))
            yield work


def by_shearing(board: Board) -> Steps:
    """Where cost plus a multiple of a row moves in whole steps, find the fewest steps.

    A selection costs those steps less the multiple of its sum, and the row bounds that sum. The
    sheared problem has few distinct costs, so its bound is soon rounded up.
    """
    program, rows = board.program, board.program.rows
    sizes = rows.sizes() * (np.bincount(rows.row_numbers(), rows.values != 1, len(rows.low)) > 0)
    row = int(sizes.argmax())
    columns, values = rows.entries(row)
    slope = -round(float(np.median(program.cost[columns] / values)))
    side = rows.high.item(row) if slope > 0 else rows.low.item(row)
    reach = abs(slope) * float(np.abs(values) @ program.copies[columns].astype(np.float64))
    if not slope or abs(side) >= FAR or reach + np.abs(program.cost) @ program.copies > MAX_SUM / 2:
        return
    cost = program.cost.copy()
    cost[columns] += slope * values
    if (step := int(np.gcd.reduce(cost))) <= np.gcd.reduce(program.cost):
        return
    sheared = board.apart(Program(cost // step, program.copies, rows), Wanted())
    with closing(by_form(sheared, form_of(sheared.program))) as steps:
        for work in chain(steps, [0]):
            board.offer(sheared.best())
            least = min(sheared.incumbents.lower_bound, sheared.incumbents.best_cost())
            board.prove(
                least if abs(least) == math.inf else program.offset + step * least - slope * side
            )
            yield work
