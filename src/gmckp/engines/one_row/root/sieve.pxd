from libcpp.vector cimport vector

from gmckp.engines.common.base cimport Form, Point
from gmckp.engines.one_row.root.lanes cimport Flags, Window
from gmckp.engines.one_row.root.tiles cimport Tiles
from gmckp.numbers.wide cimport flag, i64

cdef class Sieve:
    cdef Tiles tiles
    cdef Form* whole
    cdef flag* marks
    cdef Window window
    cdef double share
    cdef i64 parts, threads
    cdef Form rest
    cdef Point fixed, low_price, high_price
    cdef i64 margin
    cdef vector[i64] items, cost, weight, start, low, high
    cdef vector[Flags] kept

    cdef bint sift(self, Window window, flag* marks, double share) except -1 nogil
    cdef bint _sift_in_parts(self) except -1
    cdef bint _sift_units(self, i64 begin, i64 end) except -1 nogil
    cdef bint _sift_loose(self, i64 begin, i64 end) except -1 nogil
    cdef bint _sift_groups(self, i64 begin, i64 end) except -1 nogil
    cdef bint _is_crowded(self, i64 size, double done) noexcept nogil
    cdef int _gather(self) except -1 nogil
    cdef Window _made_exact(self, Window window) noexcept nogil
    cdef int _sift_tile(self, i64 first, int count, i64 row, int height) except -1 nogil
    cdef int _keep(self, i64 first, i64 size, int lane, int count) except -1 nogil
    cdef int _close_group(self, i64 low, i64 high) except -1 nogil
