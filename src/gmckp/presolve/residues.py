"""Each side of a row is moved in to a sum that its columns can make. This keeps every selection.

The sums are found by a dynamic program on bits. It shows, say, that prices which end in 99 cannot
add up to 300.50, or that multiples of 10 and one odd price leave most of a budget's last digit
idle.
"""

import cython
from cython.cimports.gmckp.numbers.wide import i64
from cython.cimports.gmckp.presolve.residues import Bits, Word
from cython.cimports.gmckp.presolve.table import ABSENT, Table, magnitude
from cython.cimports.libcpp.vector import vector

ONE_SIDED = cython.declare(i64, 30)  # a row with room to spare gets so many times less work


def round_sides(table: Table, work: i64) -> bool:
    """Do so for as many rows as about this much work allows. Returns whether any side moved."""
    reached = cython.declare(vector[Word])
    moved: cython.bint = False
    for row in range(table.height):
        least: i64 = 0
        most: i64 = 0
        pieces: i64 = 0
        largest: i64 = 0
        for at in range(table.row_start[row], table.row_start[row + 1]):
            cell = table.by_row[at]
            lower, upper = table.lower[cell.index], table.upper[cell.index]
            least += min(cell.value * lower, cell.value * upper)
            most += max(cell.value * lower, cell.value * upper)
            largest, pieces = max(largest, magnitude(cell.value)), pieces + 1 + 4 * (upper > 1)
        for turn in range(2):  # the low side is the high side of the sums counted from the top
            side = table.low[row] if turn else table.high[row]
            limit = most - side if turn else side - least
            if (
                largest <= 1
                or magnitude(side) >= ABSENT
                or not 0 < limit // 64 + 1 <= work // pieces
            ):
                continue
            is_narrow: cython.bint = table.high[row] - table.low[row] < largest
            if 0 <= limit < most - least and (
                is_narrow or ONE_SIDED * pieces * (limit // 64) < work
            ):
                work -= pieces * (limit // 64 + 1) * (1 if is_narrow else ONE_SIDED // 3)
                idle = limit - _last_sum(table, row, limit, cython.address(reached))
                table.low[row] += idle * turn
                table.high[row] -= idle * (1 - turn)
                moved |= idle > 0
    return moved


def _last_sum(table: Table, row: i64, limit: i64, reached: Bits) -> i64:
    """The greatest sum of the entries' magnitudes, each within its range, up to the limit."""
    reached.assign(limit // 64 + 1, 0)
    reached[0][0] = 1
    top: i64 = 0
    for at in range(table.row_start[row], table.row_start[row + 1]):
        step, column = magnitude(table.by_row[at].value), table.by_row[at].index
        left = min(table.upper[column] - table.lower[column], limit // max(step, 1))
        bundle: i64 = 1
        while step and left:
            bundle = min(bundle, left)
            top = min(limit, top + step * bundle)
            _add_shifted(reached, step * bundle, top)
            left, bundle = left - bundle, 2 * bundle
        if reached[0][limit // 64] >> limit % 64 & 1:
            return limit
    while not reached[0][top // 64] >> top % 64 & 1:
        top -= 1
    return top


def _add_shifted(reached: Bits, shift: i64, top: i64) -> cython.void:
    words, whole, part = reached.data(), shift // 64, shift % 64
    for word in range(top // 64, whole - 1, -1):
        moved: Word = words[word - whole] << part
        if part and word > whole:
            moved |= words[word - whole - 1] >> (64 - part)
        words[word] |= moved
