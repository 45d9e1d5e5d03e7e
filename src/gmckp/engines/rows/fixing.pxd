from libcpp.vector cimport vector

from gmckp.engines.rows.matrix cimport Matrix
from gmckp.engines.rows.inverse cimport Floats
from gmckp.engines.rows.node cimport AT_BOUND, GroupRef, NodeRef, VarRef
from gmckp.numbers.wide cimport i64

cdef struct Range:
    double low
    double high

# A variable at a bound stays at the same end of its range.
cdef inline double amount_within(VarRef var, Range limits) noexcept nogil:
    if var.state != AT_BOUND:
        return var.amount
    return limits.low if var.amount == var.low else limits.high

cdef class Fixer:
    cdef Matrix matrix
    cdef vector[Range] ranges
    cdef vector[int] var_place, row_place
    cdef vector[double] reduced_costs

    cdef bint reduce(self, NodeRef node, Floats reduced_costs, double gap, NodeRef into) except -1 nogil
    cdef bint _narrow(self, NodeRef node, GroupRef group, Floats reduced_costs, double gap) noexcept nogil
    cdef int _copy_rows(self, NodeRef node, NodeRef into) except -1 nogil
    cdef int _copy_group(self, NodeRef node, GroupRef group, Floats reduced_costs, NodeRef into) except -1 nogil
    cdef int _fix(self, NodeRef node, VarRef var, i64 amount, bint leaves, NodeRef into) except -1 nogil
