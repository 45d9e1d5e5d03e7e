from libcpp.vector cimport vector

from gmckp.numbers.wide cimport i64
from gmckp.presolve.table cimport Table

# One copy of `gone` has become `times` copies of `kept`.
cdef struct Merge:
    i64 kept
    i64 gone
    i64 times
    i64 copies

cdef class Duplicates:
    cdef vector[Merge] merges
    cdef vector[i64] divisors

    cdef bint _are_parallel(self, Table table, i64 one, i64 other) noexcept
