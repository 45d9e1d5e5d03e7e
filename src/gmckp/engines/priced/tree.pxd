from libcpp.vector cimport vector

from gmckp.engines.priced.ascent cimport Ascent
from gmckp.engines.priced.inner cimport Inner
from gmckp.engines.sparse.domain cimport Domain
from gmckp.numbers.wide cimport i64

# The other child of a node on the way down, whose prices are in `saved`.
cdef struct Waiting:
    i64 trail  # its length at that node
    i64 bound
    double step
    int column
    int amount

cdef class PricedTree:
    cdef Ascent ascent
    cdef Inner inner
    cdef Domain domain
    cdef vector[Waiting] waiting
    cdef vector[double] saved, at_root
    cdef vector[i64] found
    cdef i64 target, dearest, visited, found_cost, root_trail, until
    cdef double root_step
    cdef bint is_open, has_found

    cdef int _visit(self) except -1 nogil
    cdef bint _rises_past(self, i64 steps) except -1 nogil
    cdef i64 _fix(self) except -2 nogil
    cdef int _branch(self) except -1 nogil
    cdef int _offer(self) except -1 nogil
