from gmckp.engines.rows.lp.basis cimport Basis
from gmckp.engines.rows.node cimport NodeRef
from gmckp.engines.rows.lp.safe_bound cimport SafeBound
from gmckp.engines.rows.lp.ratio_test cimport RatioTest
from gmckp.numbers.wide cimport i64

cdef enum:
    OPTIMAL = 0
    PRUNED = 1
    LOST = 2  # the floats have lost their way
    UNFINISHED = 3

# What is furthest out of its bounds: a row of the inverse, a group's key, or a slack row.
cdef struct Infeasibility:
    double score
    i64 place
    i64 group
    i64 row

cdef class DualSimplex:
    cdef SafeBound safe
    cdef Basis basis
    cdef RatioTest ratio_test
    cdef i64 work, steps_up, steps_down
    cdef double disturbance

    cdef int relax(self, NodeRef node, double target, i64 steps) except -1 nogil
    cdef int _step(self, NodeRef node, Infeasibility infeasibility, double target) except -1 nogil
    cdef int _ratio_test(self, NodeRef node, double target) except -1 nogil

cdef Infeasibility _worst_infeasibility(NodeRef node) noexcept nogil
