from libcpp.vector cimport vector

from gmckp.engines.rows.matrix cimport Matrix
from gmckp.engines.rows.node cimport Branch, NodeRef, VarRef
from gmckp.numbers.wide cimport i64

# What branching on one item has cost for each unit moved, down and up.
cdef struct PseudoCost:
    float gains[2]
    float trials[2]

cdef class Brancher:
    cdef Matrix matrix
    cdef vector[PseudoCost] pseudo_costs  # for each variable, and then for each row

    cdef i64 fractional(self, NodeRef node) noexcept nogil
    cdef i64 twins_row(self, NodeRef node, VarRef var) noexcept nogil
    cdef i64 record_of(self, NodeRef node, i64 row) noexcept nogil
    cdef double _score(self, NodeRef node, VarRef var, i64 place) noexcept nogil
    cdef void learn(self, Branch branch, double gain) noexcept nogil

cdef bint is_fractional(double amount) noexcept nogil
cdef i64 any_free(NodeRef node) noexcept nogil
cdef i64 safest(NodeRef node) noexcept nogil
cdef bint is_dearer_up(NodeRef node, i64 index) noexcept nogil
