from libcpp.vector cimport vector

from gmckp.engines.sparse.domain cimport Domain
from gmckp.engines.sparse.factors cimport Term
from gmckp.engines.sparse.simplex cimport Simplex
from gmckp.numbers.wide cimport i64, i128

cdef class DualBound:
    cdef Simplex simplex
    cdef Domain domain
    cdef vector[Term] prices
    cdef vector[i128] reduced_costs
    cdef i128 total
    cdef int shift
    cdef i64 work

    cdef i64 of_basis(self) except? -1 nogil
    cdef bint refutes(self) except -1 nogil
    cdef bint _add_up(self, bint with_costs) except -1 nogil
    cdef i64 room_of(self, i64 column, i64 cutoff) noexcept nogil
    cdef bint fix(self, i64 cutoff) except -1 nogil
