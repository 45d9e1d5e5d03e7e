from libcpp.vector cimport vector

from gmckp.engines.rows.build cimport Matrix
from gmckp.engines.rows.node cimport NodeRef, Subtree
from gmckp.engines.rows.inverse cimport Floats
from gmckp.engines.rows.proof cimport Proof
from gmckp.engines.rows.reduce cimport Reducer
from gmckp.engines.rows.relax cimport Relaxer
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
