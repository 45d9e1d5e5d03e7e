from libcpp.vector cimport vector

from gmckp.numbers.wide cimport i64

cdef extern from *:
    const i64 ABSENT "(1LL << 61)"  # a side that no sum reaches

# An entry of a row, with its column; or of a column, with its row.
cdef struct Cell:
    i64 value
    int index

ctypedef vector[i64]* Numbers

cdef class Table:
    cdef readonly i64 width, height
    cdef vector[i64] cost, lower, upper, low, high, row_start, column_start
    cdef vector[Cell] by_row, by_column

    cdef int _add_block(self, block) except -1
    cdef int end_row(self, i64 low, i64 high) except -1 nogil
    cdef int transpose(self) except -1 nogil
    cdef bint counts(self, i64 row) noexcept nogil
    cdef bint is_packing(self, i64 row) noexcept nogil
    cdef bint is_implication(self, i64 row) noexcept nogil
    cdef i64 needed_by(self, i64 column, Cell cell) noexcept nogil
    cpdef bint fits(self)

cdef object array_of(Numbers numbers)
cdef int fill_from(Numbers numbers, array) except -1

cdef inline i64 gcd(i64 a, i64 b) noexcept nogil:
    while b:
        a, b = b, a % b
    return max(a, -a)

cdef inline i64 magnitude(i64 value) noexcept nogil:
    return max(value, -value)

# The quotient rounded down, for a positive divisor.
cdef inline i64 floored(i64 top, i64 bottom) noexcept nogil:
    return top // bottom - (top % bottom < 0)
