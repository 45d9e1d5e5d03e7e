from libcpp.vector cimport vector

from gmckp.engines.common.base cimport Swap
from gmckp.numbers.wide cimport i64
from gmckp.engines.one_row.tree.basis cimport Basis
from gmckp.engines.one_row.core.core cimport Core
from gmckp.engines.one_row.core.incumbent cimport Incumbent

# A node whose second child is still to come.
cdef struct Fork:
    size_t trail
    i64 group
    Swap swap
    bint up
    bint cross

cdef class Tree:
    cdef Core core
    cdef Incumbent best
    cdef Basis basis
    cdef vector[Fork] forks
    cdef bint started, cold

    cdef void restart(self) noexcept nogil
    cdef bint run(self, i64 work) except -1 nogil
    cdef bint _relax(self, Fork* fork) except -1 nogil
    cdef int _enter(self, Fork* fork) except -1 nogil
    cdef int _offer(self, i64 cost, i64 leaving, i64 entering) except -1 nogil
    cdef int _flip(self, i64 item) except -1 nogil
    cdef int _forget(self) except -1 nogil
