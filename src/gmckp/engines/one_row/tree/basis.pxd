from libcpp.vector cimport vector

from gmckp.engines.common.base cimport Item, Point, Swap
from gmckp.engines.common.two cimport Two
from gmckp.numbers.wide cimport flag, i64
from gmckp.engines.one_row.core.core cimport Core

# A swap, or with `entering` at -1, a lock on the item `leaving`.
cdef struct Change:
    i64 group
    i64 leaving
    i64 entering

cdef class Basis:
    cdef vector[Item] items
    cdef const i64* start
    cdef i64 groups, work
    cdef Point sums
    cdef vector[Change] trail
    cdef vector[Swap] swaps
    cdef vector[i64] winners
    cdef vector[flag] stale
    cdef Two[vector[i64]] stale_groups

    cdef int reset(self, Core core) except -1 nogil
    cdef i64 best_group(self, bint up) noexcept nogil
    cdef Swap swap_of(self, i64 group, bint up) noexcept nogil
    cdef int make(self, i64 group, i64 leaving, i64 entering) except -1 nogil
    cdef int lock(self, i64 group, i64 item) except -1 nogil
    cdef int undo(self, size_t length) except -1 nogil
    cdef void _exchange(self, i64 leaving, i64 entering) noexcept nogil
    cdef int _touch(self, i64 group) except -1 nogil
    cdef void _play(self, i64 match, bint up) noexcept nogil
