from libcpp.pair cimport pair
from libcpp.vector cimport vector

from gmckp.engines.sparse.simplex cimport Simplex
from gmckp.numbers.wide cimport i64

# What branching on one column has raised the objective by, for each unit moved, down and up.
cdef struct PseudoCost:
    double gains[2]
    double trials[2]

cdef class Brancher:
    cdef Simplex simplex
    cdef vector[PseudoCost] costs  # for each column, and then for all together
    cdef vector[pair[double, i64]] fractional
    cdef i64 trial_work

    cdef bint list_fractional(self) except -1 nogil
    cdef i64 choose(self, double cutoff, bint may_try) except -1 nogil
    cdef double expected(self, i64 column, bint up) noexcept nogil
    cdef double _tried(self, i64 column, bint up, double cutoff) except? -1 nogil
    cdef void learn(self, i64 column, bint up, double distance, double gain) noexcept nogil
