from libcpp.vector cimport vector

from gmckp.engines.common.base cimport Item
from gmckp.numbers.wide cimport i64

cdef class Incumbent:
    cdef i64 cost, bound, cutoff, round_cutoff, core_bound
    cdef vector[i64] flips
    cdef double gap, zero, blur
    cdef i64 nodes, node_limit, steps_up, steps_down, states
    cdef i64 work, next_poll
    cdef object poll

    cdef void improve(self, i64 cost) noexcept nogil
    cdef int flip(self, Item* item, const i64* members) except -1 nogil
    cdef bint met(self) noexcept nogil
    cdef int spend(self, i64 work) except -1 nogil
    cdef int check(self) except -1 nogil
