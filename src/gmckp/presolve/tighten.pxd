from libcpp.vector cimport vector

from gmckp.numbers.wide cimport i64
from gmckp.presolve.table cimport Cell, Table

# What the free columns of a row can add up to, and the sizes of their entries.
cdef struct Activity:
    i64 least
    i64 most
    i64 divisor
    i64 smallest
    i64 largest
    i64 widest  # the most that one column can move the sum
    bint positive
    bint negative

cdef class Tightener:
    cdef Table table
    cdef (i64*) cost, lower, upper, low, high, row_start  # the table's
    cdef Cell* by_row
    cdef bint keeps_all, changed
    cdef vector[char] locks

    cdef bint _run(self) except -1 nogil
    cdef Activity _measure(self, i64 row) noexcept nogil
    cdef bint _tighten_row(self, i64 row) noexcept nogil
    cdef void _divide(self, i64 row, i64 divisor) noexcept nogil
    cdef void _tighten_bounds(self, i64 row, Activity activity) noexcept nogil
    cdef void _tighten_entries(self, i64 row, Activity activity) noexcept nogil
    cdef int _fix_dominated(self) except -1 nogil
    cdef int _merge_parallel_rows(self) except -1 nogil
