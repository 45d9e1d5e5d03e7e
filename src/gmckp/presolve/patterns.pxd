from libcpp.vector cimport vector

from gmckp.numbers.wide cimport i64
from gmckp.presolve.table cimport Cell, Table

cdef class Patterns:
    cdef Table table, result
    cdef readonly i64 work, entries
    cdef readonly bint is_empty  # whether some block has no pattern
    cdef i64 count, depth, equals, first_pattern, first_member, size
    cdef vector[char] is_linking
    cdef vector[i64] least, most  # what each row's sum can still be
    cdef vector[i64] sums  # of the linking rows, while a pattern is entered
    cdef vector[i64] members  # the columns of every block, with equal blocks side by side
    # For each place in the block: its amount, the last that it will take, and whether only the
    # cheapest is tried.
    cdef vector[i64] amounts, lasts
    cdef vector[char] is_derived
    cdef vector[i64] taken  # the places whose amount is not 0
    # For each pattern: where its amounts begin in `cells`, and its blocks in `members`.
    cdef vector[i64] starts, homes, sizes
    cdef vector[Cell] cells
    cdef vector[vector[Cell]] linked

    cdef int _advance(self) except -1 nogil
    cdef bint _open(self, i64 place) except -1 nogil
    cdef void _widen(self, i64 column, i64 amount, i64 sign) noexcept nogil
    cdef int _enter(self, i64 copies) except -1 nogil
