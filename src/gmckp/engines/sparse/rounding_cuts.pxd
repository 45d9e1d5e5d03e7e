from libcpp.vector cimport vector

from gmckp.engines.sparse.cuts cimport CutPool
from gmckp.engines.sparse.simplex cimport Simplex
from gmckp.numbers.wide cimport i64, i128
from gmckp.presolve.table cimport Table

# A column or a row's sum, counted from one of its bounds: sign * (it - bound).
cdef struct Distance:
    i128 entry
    i64 index
    i64 sign
    i64 bound
    double amount

cdef class Rounder:
    cdef CutPool pool
    cdef Simplex simplex
    cdef Table table
    cdef vector[Distance] terms
    cdef vector[i128] sums
    cdef vector[i64] listed
    cdef vector[double] shares
    cdef i128 side

    cdef int from_tableau(self, i64 most) except -1 nogil
    cdef int from_rows(self) except -1 nogil
    cdef int _from_residues(self, i64 row) except -1 nogil
    cdef int _load_row(self, i64 row) except -1 nogil
    cdef int _add_term(self, i64 index, i128 entry) except -1 nogil
    cdef double _efficacy(self, i128 divisor) noexcept nogil
    cdef i64 _multiplier(self) noexcept nogil
    cdef i64 _reach(self, i64 index) noexcept nogil
    cdef int _round(self, i128 divisor) except -1 nogil

cdef inline i128 remainder(i128 value, i128 divisor) noexcept nogil:
    cdef i128 rest = value % divisor
    return rest + divisor * (rest < 0)
