from libcpp.vector cimport vector

from gmckp.engines.conflicts.cover cimport Cover
from gmckp.numbers.wide cimport i64
from gmckp.presolve.cliques cimport ConflictGraph, Word, Words
from gmckp.presolve.table cimport Table

# A node on the way down. Its candidates and those still to be branched on are in `sets`.
cdef struct Level:
    i64 gain
    i64 room
    i64 price
    i64 vertex  # that it added

# A row that the bitsets do not keep.
cdef struct Check:
    i64 sum
    i64 low
    i64 high
    bint only_rises

cdef class ConflictTree:
    cdef Table table
    cdef Cover cover
    cdef i64 size, words, weight_row, depth, target, shift, broken, visited
    cdef int gain_bits, weight_bits, table_bits
    cdef i64 table_width
    cdef vector[i64] column, vertex, gains, weights, by_weight, found
    cdef vector[int] check_of, knapsack, floors
    cdef vector[Check] checks
    cdef vector[Level] levels
    cdef vector[Word] sets, lighter, members
    cdef bint has_found, keeps_all

    cdef int _choose_weight(self) except -1
    cdef int _order(self) except -1
    cdef int _list_checks(self) except -1
    cdef int _tabulate(self) except -1
    cdef void _begin(self, i64 last) noexcept
    cdef int _search(self, i64 until, i64 last) except -1
    cdef int _keep_selection(self) except -1 nogil
    cdef void _expand(self) noexcept nogil
    cdef bint _count(self, i64 vertex, i64 sign, Words candidates) noexcept nogil
    cdef bint _knapsack_falls_short(self, Words candidates, Level* level) noexcept nogil
    cdef i64 _allowed(self, Level* level) noexcept nogil
