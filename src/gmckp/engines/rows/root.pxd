from libcpp.vector cimport vector

from gmckp.engines.rows.matrix cimport Matrix
from gmckp.engines.rows.node cimport NodeRef, Subtree
from gmckp.engines.rows.inverse cimport Floats
from gmckp.engines.rows.lp.safe_bound cimport SafeBound
from gmckp.engines.rows.fixing cimport Fixer
from gmckp.engines.rows.lp.dual_simplex cimport DualSimplex
from gmckp.numbers.wide cimport i64

ctypedef vector[double]* FloatsRef

cdef class Root:
    cdef Matrix matrix
    cdef NodeRef node
    cdef SafeBound safe
    cdef DualSimplex simplex
    cdef Fixer fixer
    cdef readonly double bound, dearest
    cdef readonly bint infeasible
    cdef readonly i64 work

    cdef double _steering(self, i64 size, FloatsRef steering) except? -1
    cdef Subtree _reduced(self, Floats reduced_costs, double gap)
