from libcpp.pair cimport pair
from libcpp.vector cimport vector

from gmckp.engines.sparse.branching cimport Brancher
from gmckp.engines.sparse.cover_cuts cimport Coverer
from gmckp.engines.sparse.cuts cimport CutPool
from gmckp.engines.sparse.domain cimport Domain
from gmckp.engines.sparse.dual_bound cimport DualBound
from gmckp.engines.sparse.rounding_cuts cimport Rounder
from gmckp.engines.sparse.simplex cimport Simplex
from gmckp.numbers.wide cimport i64
from gmckp.presolve.table cimport Table

cdef enum:
    OPEN = 0
    CLOSED = 1
    PAUSED = 2

# A node is its parent with one column kept up to `value`, or from it.
cdef struct Node:
    i64 bound  # proved
    i64 value
    double objective  # of its parent's relaxation
    float distance  # by which that column's amount had to move
    int parent
    int column
    int depth
    bint up

cdef class Tree:
    cdef Table table
    cdef Simplex simplex
    cdef Domain domain
    cdef DualBound dual, at_root
    cdef Brancher brancher
    cdef CutPool pool
    cdef Rounder rounder
    cdef Coverer coverer
    cdef vector[Node] nodes
    cdef vector[pair[pair[i64, double], i64]] waiting
    cdef vector[pair[i64, i64]] path  # the nodes in force, each with the trail's length before it
    cdef vector[i64] descent, found, root_lower, root_upper
    cdef i64 current, unit, cutoff, visited, own_work, dive_work, dives, node_steps
    cdef bint has_incumbent, has_found

    cdef int _sync(self) except -1 nogil
    cdef int _relax(self, i64 work) except -1 nogil
    cdef bint _enter(self, i64 number) except -1 nogil
    cdef int _visit(self, i64 work) except -1 nogil
    cdef int _branch(self, i64 column, i64 bound) except -1 nogil
    cdef int _wait(self, i64 number) except -1 nogil
    cdef int _offer(self) except -1 nogil
    cdef int _dive(self, i64 work) except -1 nogil
    cdef i64 _work(self) noexcept nogil
    cdef i64 _rounded_up(self, i64 bound) noexcept nogil
