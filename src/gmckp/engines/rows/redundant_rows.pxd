from libcpp.vector cimport vector

from gmckp.engines.rows.node cimport NodeRef
from gmckp.numbers.wide cimport i64

cdef enum:
    UNCHANGED = 0
    MOVED = 1
    BROKEN = 2

# What the variables of a node can do to one row.
cdef struct Reach:
    double least
    double most
    i64 entries
    i64 var  # the last one, and its entry
    i64 whole

cdef class Sweeper:
    cdef vector[Reach] reach

    cdef int sweep(self, NodeRef node) except -1 nogil

cdef int _to_bounds(NodeRef node, i64 index, Reach reach) except -1 nogil
