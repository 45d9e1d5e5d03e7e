from libcpp.vector cimport vector

from gmckp.engines.rows.node cimport Branch, NodeRef
from gmckp.numbers.wide cimport i64

# What branching on one item has cost for each unit moved, down and up.
cdef struct Record:
    float gains[2]
    float trials[2]

cdef class Brancher:
    cdef vector[Record] records

    cdef i64 fractional(self, NodeRef node) noexcept nogil
    cdef void learn(self, Branch branch, double gain) noexcept nogil

cdef i64 any_free(NodeRef node) noexcept nogil
cdef i64 safest(NodeRef node) noexcept nogil
cdef bint is_dearer_up(NodeRef node, i64 index) noexcept nogil
