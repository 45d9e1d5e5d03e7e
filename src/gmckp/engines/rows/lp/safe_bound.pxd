from libcpp.vector cimport vector

from gmckp.engines.rows.matrix cimport Matrix
from gmckp.engines.rows.node cimport NodeRef

cdef class SafeBound:
    cdef Matrix matrix
    cdef vector[double] prices, reduced_costs

    cdef double bound(self, NodeRef node, double step) except? -1 nogil
