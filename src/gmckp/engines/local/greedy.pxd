from libcpp.pair cimport pair
from libcpp.vector cimport vector

from gmckp.engines.local.moves cimport Moves
from gmckp.numbers.wide cimport i64

cdef class Greedy:
    cdef Moves moves
    cdef vector[pair[double, i64]] ranked
    cdef vector[double] strain
    cdef i64 until, next_tick
    cdef object tick

    cdef int build(self, bint cautious) except -1 nogil
    cdef int _mend(self, i64 number, bint cautious, bint strict) except -1 nogil
    cdef int _improve(self) except -1 nogil
    cdef bint _may_go_on(self) except -1 nogil
    cdef int _measure_strain(self) except -1 nogil
