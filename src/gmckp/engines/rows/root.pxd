from libcpp.vector cimport vector

from gmckp.engines.rows.matrix cimport Matrix
from gmckp.engines.rows.node cimport NodeRef, Subtree
from gmckp.engines.rows.lp.inverse cimport Floats
from gmckp.engines.rows.lp.safe_bound cimport Proof
from gmckp.engines.rows.fixing cimport Reducer
from gmckp.engines.rows.lp.dual_simplex cimport Relaxer
from gmckp.numbers.wide cimport i64

ctypedef vector[double]* LossesRef

cdef class Root:
    cdef Matrix matrix
    cdef NodeRef node
    cdef Proof proof
    cdef Relaxer relaxer
    cdef Reducer reducer
    cdef readonly double bound, dearest
    cdef readonly bint infeasible

    cdef double _steering(self, i64 size, LossesRef steering) except? -1
    cdef Subtree _reduced(self, Floats losses, double gap)
