from libcpp.pair cimport pair
from libcpp.vector cimport vector

from gmckp.engines.sparse.simplex cimport Simplex
from gmckp.numbers.wide cimport i64, i128
from gmckp.presolve.cliques cimport ConflictGraph
from gmckp.presolve.table cimport Cell, Table

# A sum of whole columns is at least `low`.
cdef struct Cut:
    vector[Cell] cells
    i64 low
    double norm

cdef class CutPool:
    cdef Table table
    cdef Simplex simplex
    cdef i64 stated, work, most_entries
    cdef vector[i64] dense, listed
    cdef vector[Cut] cuts
    cdef vector[pair[double, i64]] ranked

    cdef int add(self, i64 column, i64 value) except -1 nogil
    cdef int finish(self, i64 low) except -1 nogil
    cdef i64 apply(self, i64 most) except -1 nogil
    cdef int drop_slack(self) except -1 nogil
    cdef double amount(self, i64 column) noexcept nogil
