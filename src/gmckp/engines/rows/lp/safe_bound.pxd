from libcpp.vector cimport vector

from gmckp.engines.rows.matrix cimport Matrix
from gmckp.engines.rows.node cimport NodeRef

cdef extern from *:
    """
    #include <cfloat>
    // Windows sets the processor to round a long double as it does a double, whatever its size.
    #ifdef _WIN32
    #define GMCKP_SUM_EPSILON DBL_EPSILON
    #else
    #define GMCKP_SUM_EPSILON LDBL_EPSILON
    #endif
    """
    const long double SUM_EPSILON "GMCKP_SUM_EPSILON"

cdef class SafeBound:
    cdef Matrix matrix
    cdef vector[double] prices, reduced_costs

    cdef double bound(self, NodeRef node, double step) except? -1 nogil
