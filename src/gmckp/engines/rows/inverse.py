"""The factorisation of a node's basis, as a dense inverse. No other file knows how it is stored.

It has a row for each basic variable, and a column for each tight row. A row that is slack takes no
room here, so thousands of rows cost only as much as the few that bind.
"""

import cython
from cython.cimports.gmckp.engines.rows.inverse import Floats, InverseRef, row_of
from cython.cimports.gmckp.numbers.wide import i64
from cython.cimports.libc.math import fabs
from cython.cimports.libc.string import memmove
from cython.cimports.libcpp.vector import vector

NEGLIGIBLE = cython.declare(cython.double, 1e-14)
SINGULAR = cython.declare(cython.double, 1e-12)


def copy_inverse(source: InverseRef, into: InverseRef) -> cython.int:
    into.size, into.stride = source.size, source.size + 2
    if cython.cast(i64, into.cells.size()) < into.stride * into.stride:
        into.cells.resize(into.stride * into.stride)
    for place in range(source.size):
        inverse_row, other = row_of(into, place), row_of(source, place)
        for column in range(source.size):
            inverse_row[column] = other[column]
    return 0


def set_column(inverse: InverseRef, place: i64, column: Floats) -> cython.void:
    """Enter one column of the basis itself. Once all are in, `invert` factorises it."""
    for row in range(inverse.size):
        row_of(inverse, row)[place] = column[row]


def solve(inverse: InverseRef, column: Floats, image: Floats) -> cython.void:
    """The amounts of the basic variables that make up this column."""
    for place in range(inverse.size):
        row, total = row_of(inverse, place), 0.0
        for tight in range(inverse.size):
            total += row[tight] * column[tight]
        image[place] = total


def solve_transposed(inverse: InverseRef, costs: Floats, prices: Floats) -> cython.void:
    """The prices of the tight rows at which the basic variables have these costs."""
    for tight in range(inverse.size):
        prices[tight] = 0
    for place in range(inverse.size):
        add_row(prices, row_of(inverse, place), costs[place], inverse.size)


def combine(inverse: InverseRef, place: i64, own: float, other: i64, times: float) -> cython.void:
    """Replace one row by `own` times itself, plus a multiple of another."""
    row, added = row_of(inverse, place), row_of(inverse, other)
    for tight in range(inverse.size):
        row[tight] = own * row[tight] + times * added[tight]


def border(inverse: InverseRef, row: Floats) -> cython.int:
    """Add a row, with these coefficients for the basic variables, and its slack as one more."""
    size = inverse.size
    if size == inverse.stride:
        stride = size + size // 2 + 4
        inverse.cells.resize(max(stride * stride, inverse.cells.size()))
        for place in range(size - 1, 0, -1):
            memmove(inverse.cells.data() + place * stride, row_of(inverse, place), 8 * size)
        inverse.stride = stride
    last = row_of(inverse, size)
    for column in range(size):
        last[column] = 0
    for place in range(size):
        row_of(inverse, place)[size] = 0
        if row[place]:
            add_row(last, row_of(inverse, place), row[place], size)
    last[size] = -1
    inverse.size += 1
    return 0


def remove(inverse: InverseRef, place: i64, column: i64) -> cython.void:
    """Drop a variable and a row, one of which meets only the other. The last ones move there."""
    inverse.size -= 1
    memmove(row_of(inverse, place), row_of(inverse, inverse.size), 8 * (inverse.size + 1))
    for other in range(inverse.size):
        row_of(inverse, other)[column] = row_of(inverse, other)[inverse.size]


def pivot(inverse: InverseRef, place: i64, image: Floats) -> cython.void:
    """Replace a basic variable by one whose column the inverse maps to `image`."""
    inverse_row, factor = row_of(inverse, place), 1 / image[place]
    for column in range(inverse.size):
        inverse_row[column] *= factor
    for other in range(inverse.size):
        if other != place and fabs(image[other]) > NEGLIGIBLE:
            add_row(row_of(inverse, other), inverse_row, -image[other], inverse.size)


def invert(inverse: InverseRef) -> cython.bint:
    """Gauss and Jordan's elimination, in place. Returns False if the matrix is nearly singular."""
    size = inverse.size
    swapped = cython.declare(vector[i64])
    for step in range(size):
        best = step
        for other in range(step + 1, size):
            if fabs(row_of(inverse, other)[step]) > fabs(row_of(inverse, best)[step]):
                best = other
        swapped.push_back(best)
        inverse_row, found = row_of(inverse, step), row_of(inverse, best)
        if not fabs(found[step]) > SINGULAR:
            return False
        for column in range(size):
            inverse_row[column], found[column] = found[column], inverse_row[column]
        factor, inverse_row[step] = 1 / inverse_row[step], 1
        for column in range(size):
            inverse_row[column] *= factor
        for other in range(size):
            times = row_of(inverse, other)[step]
            if other != step and times:
                row_of(inverse, other)[step] = 0
                add_row(row_of(inverse, other), inverse_row, -times, size)
    for step in range(size - 1, -1, -1):
        for other in range(size):
            inverse_row = row_of(inverse, other)
            inverse_row[step], inverse_row[swapped[step]] = (
                inverse_row[swapped[step]],
                inverse_row[step],
            )
    return True


def add_row(inverse_row: Floats, other: Floats, times: float, size: i64) -> cython.void:
    for column in range(size):
        inverse_row[column] += times * other[column]
