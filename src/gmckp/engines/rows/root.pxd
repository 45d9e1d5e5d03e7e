from gmckp.engines.rows.build cimport Matrix
from gmckp.engines.rows.node cimport NodeRef
from gmckp.engines.rows.proof cimport Proof
from gmckp.engines.rows.reduce cimport Reducer
from gmckp.engines.rows.relax cimport Relaxer

cdef class Root:
    cdef Matrix matrix
    cdef NodeRef node
    cdef Proof proof
    cdef Relaxer relaxer
    cdef Reducer reducer
    cdef readonly double bound, dearest
    cdef readonly bint infeasible
