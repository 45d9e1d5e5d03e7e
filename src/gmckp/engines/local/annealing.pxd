from libcpp.vector cimport vector

from gmckp.engines.local.greedy cimport Greedy
from gmckp.engines.local.moves cimport Moves
from gmckp.numbers.wide cimport i64

cdef class Annealer:
    cdef Moves moves
    cdef vector[double] losses
    cdef vector[int] active
    cdef unsigned long long state
    cdef i64 spent, length
    cdef double typical, heat, listed_at

    cdef int _begin(self) except -1 nogil
    cdef int _cool(self) except -1 nogil
    cdef int _move(self) except -1 nogil
    cdef bint _mend(self, i64 number, i64 spared) except -1 nogil
    cdef int _change(self, i64 index, i64 change) except -1 nogil
    cdef void _adapt(self) noexcept nogil
    cdef i64 _below(self, i64 count) noexcept nogil
