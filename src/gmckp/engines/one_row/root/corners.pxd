from libcpp.vector cimport vector

from gmckp.engines.common.base cimport Form, Point
from gmckp.engines.one_row.root.price cimport Bracket
from gmckp.numbers.wide cimport flag, i64

cdef class Corners:
    cdef Bracket bracket
    cdef object tick
    cdef Point first
    cdef vector[Point] steps, waiting
    cdef i64 work

    cdef int _add_group(self, i64 group) except -1 nogil
    cdef int _add_step(self, Point step) except -1 nogil
    cdef Point _choice(self, i64 group, Point price) noexcept nogil
    cdef int _spend(self, i64 work) except -1 nogil

cdef bint _sooner(Point step, Point other) noexcept nogil
