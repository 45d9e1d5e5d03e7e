"""The inverse of the basis: a line for each basic variable, and a column for each tight row.

A row that is slack takes no room here, so thousands of rows cost only as much as the few that bind.
"""

import cython
from cython.cimports.gmckp.engines.rows.lp.inverse import Floats, InverseRef, line_of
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
        line, other = line_of(into, place), line_of(source, place)
        for column in range(source.size):
            line[column] = other[column]
    return 0


def border(inverse: InverseRef, row: Floats) -> cython.int:
    """Add a row, with these coefficients for the basic variables, and its slack as one more."""
    size = inverse.size
    if size == inverse.stride:
        stride = size + size // 2 + 4
        inverse.cells.resize(max(stride * stride, inverse.cells.size()))
        for place in range(size - 1, 0, -1):
            memmove(inverse.cells.data() + place * stride, line_of(inverse, place), 8 * size)
        inverse.stride = stride
    last = line_of(inverse, size)
    for column in range(size):
        last[column] = 0
    for place in range(size):
        line_of(inverse, place)[size] = 0
        if row[place]:
            add_line(last, line_of(inverse, place), row[place], size)
    last[size] = -1
    inverse.size += 1
    return 0


def remove(inverse: InverseRef, place: i64, column: i64) -> cython.void:
    """Drop a variable and a row, one of which meets only the other. The last ones move there."""
    inverse.size -= 1
    memmove(line_of(inverse, place), line_of(inverse, inverse.size), 8 * (inverse.size + 1))
    for other in range(inverse.size):
        line_of(inverse, other)[column] = line_of(inverse, other)[inverse.size]


def pivot(inverse: InverseRef, place: i64, image: Floats) -> cython.void:
    """Replace a basic variable by one whose column the inverse maps to `image`."""
    line, factor = line_of(inverse, place), 1 / image[place]
    for column in range(inverse.size):
        line[column] *= factor
    for other in range(inverse.size):
        if other != place and fabs(image[other]) > NEGLIGIBLE:
            add_line(line_of(inverse, other), line, -image[other], inverse.size)


def invert(inverse: InverseRef) -> cython.bint:
    """Gauss and Jordan's elimination, in place. Returns False if the matrix is nearly singular."""
    size = inverse.size
    swapped = cython.declare(vector[i64])
    for step in range(size):
        best = step
        for other in range(step + 1, size):
            if fabs(line_of(inverse, other)[step]) > fabs(line_of(inverse, best)[step]):
                best = other
        swapped.push_back(best)
        line, found = line_of(inverse, step), line_of(inverse, best)
        if not fabs(found[step]) > SINGULAR:
            return False
        for column in range(size):
            line[column], found[column] = found[column], line[column]
        factor, line[step] = 1 / line[step], 1
        for column in range(size):
            line[column] *= factor
        for other in range(size):
            times = line_of(inverse, other)[step]
            if other != step and times:
                line_of(inverse, other)[step] = 0
                add_line(line_of(inverse, other), line, -times, size)
    for step in range(size - 1, -1, -1):
        for other in range(size):
            line = line_of(inverse, other)
            line[step], line[swapped[step]] = line[swapped[step]], line[step]
    return True


def add_line(line: Floats, other: Floats, times: float, size: i64) -> cython.void:
    for column in range(size):
        line[column] += times * other[column]
