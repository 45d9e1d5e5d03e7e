from libcpp.vector cimport vector

from gmckp.engines.rows.matrix cimport Matrix
from gmckp.engines.rows.node cimport NodeRef, Subtree
from gmckp.engines.rows.lp.safe_bound cimport SafeBound
from gmckp.engines.rows.lp.dual_simplex cimport DualSimplex
from gmckp.numbers.wide cimport i64

cdef class StrongBrancher:
    cdef readonly Subtree root
    cdef Subtree trial
    cdef Matrix matrix
    cdef SafeBound safe
    cdef DualSimplex simplex
    cdef double target
    cdef object check
    cdef vector[i64] places  # of the items among a node's variables

    cdef double _gain(self, NodeRef node, i64 index, double low, double high) except? -1
    cdef int _confine(self, NodeRef node, i64 index, double low, double high, Subtree into) except -1
    cdef int _take_steps(self, NodeRef node, i64 steps) except -1
