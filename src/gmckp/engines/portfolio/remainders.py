"""Many copies under one row: the cheapest way to the right remainder (Gomory's group relaxation).

Let the item that the relaxation takes in part have any whole amount at all. The others then only
have to make up the side's remainder by its weight, at the least reduced cost. That gives a bound,
and where copies are many, the amount that is left for that item is usually one that it can have.
"""

import math

import numpy as np

from gmckp.engines.portfolio.board import Board
from gmckp.engines.portfolio.scheduler import Steps
from gmckp.numbers.column import Indices, Mask
from gmckp.presolve.program import Program

MOST_CELLS = 20_000_000  # remainders times passes
PASS_WORK = 1500  # beside one for each remainder
UNREACHED = 2**62


def has_many_copies(program: Program) -> bool:
    rows = program.rows
    return (
        len(rows.low) == 1
        and rows.values.min() > 0
        and len(rows.values) == len(program.cost)
        and program.copies.max() > 2
    )


def by_remainders(board: Board) -> Steps:
    """The row's sum is one more column, so that the row is an equation."""
    program, rows = board.program, board.program.rows
    weight = np.zeros(len(program.cost), np.int64)
    weight[rows.columns] = rows.values
    low, high = max(rows.low.item(), 0), min(rows.high.item(), int(weight @ program.copies))
    order = (program.cost / weight).argsort(kind="stable")
    wanted = min(max(int(weight @ (program.copies * (program.cost < 0))), low), high)
    # Presolve may have cut that item's copies to just those that fit, so one more is counted.
    reached = (weight * program.copies)[order].cumsum() + weight[order]
    place = int((reached > wanted).argmax()) if reached[-1] > wanted else len(order) - 1
    basic = order[place]
    modulus, price = weight.item(basic), program.cost.item(basic)
    entries, spans = [*weight.tolist(), -1], [*program.copies.tolist(), high - low]
    losses = [
        cost * modulus - price * entry
        for cost, entry in zip([*program.cost.tolist(), 0], entries, strict=True)
    ]
    is_before = [*(order.argsort() < place).tolist(), False]  # of those that tie, these are full
    amounts = [
        span * (loss < 0 or (not loss and first))
        for span, loss, first in zip(spans, losses, is_before, strict=True)
    ]
    passes = sum(min(span, modulus).bit_length() for span in spans)
    if (
        passes * (modulus + PASS_WORK) > MOST_CELLS
        or max(map(abs, losses)) * modulus * passes >= UNREACHED // 2
    ):
        return
    least, moves = np.full(modulus, UNREACHED), list[tuple[int, int, Mask]]()
    least[0] = 0
    for column, (entry, span, loss) in enumerate(zip(entries, spans, losses, strict=True)):
        left, bundle = min(span, modulus - 1) * (column != basic), 1
        while bundle := min(bundle, left):
            change = -bundle if amounts[column] else bundle
            moved = _rolled(least, change * entry % modulus) + loss * change
            moves.append((column, change, moved < least))
            np.minimum(least, moved, out=least)
            left, bundle = left - bundle, 2 * bundle
        if column % 64 == 63:
            yield 64 * (modulus + PASS_WORK)
    remainder = (
        low - sum(entry * amount for entry, amount in zip(entries, amounts, strict=True))
    ) % modulus
    if least[remainder] == UNREACHED:
        board.prove(math.inf)
        return
    for column, change, is_better in reversed(moves):
        if is_better[remainder]:
            amounts[column] += change
            remainder = (remainder - change * entries[column]) % modulus
    amounts[basic] += (
        low - sum(entry * amount for entry, amount in zip(entries, amounts, strict=True))
    ) // modulus
    if 0 <= amounts[basic] <= spans[basic]:
        board.offer(np.array(amounts[:-1]))
    board.prove(
        program.offset
        + sum(cost * amount for cost, amount in zip(program.cost.tolist(), amounts, strict=False))
    )


def _rolled(values: Indices, shift: int) -> Indices:
    return np.concatenate((values[len(values) - shift :], values[: len(values) - shift]))
