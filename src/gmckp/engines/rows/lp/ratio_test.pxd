from libcpp.pair cimport pair
from libcpp.vector cimport vector

from gmckp.engines.rows.node cimport GroupRef, NodeRef
from gmckp.numbers.wide cimport i64

ctypedef pair[double, i64] Swap  # minus its ratio; and a variable, or ~row for a row's slack

cdef enum:
    COVERED = 0
    PAST_TARGET = 1
    EXHAUSTED = 2

cdef class RatioTest:
    cdef vector[double] priced_costs, weights
    cdef vector[Swap] swaps
    cdef double shortfall, ratio, least_weight
    cdef i64 entering, listed, taken, rescanned
    cdef bint pending  # whether `entering` is still to be tried

    cdef int begin(self, NodeRef node, i64 place, double excess) except -1 nogil
    cdef int go(self, NodeRef node, double target) except -1 nogil
    cdef void _list_swaps(self, NodeRef node, GroupRef group) noexcept nogil
    cdef Swap _next(self) noexcept nogil
    cdef bint _swap(self, NodeRef node, i64 index) except -1 nogil
    cdef bint _cross(self, NodeRef node, i64 index) noexcept nogil
