from libcpp.pair cimport pair
from libcpp.vector cimport vector

from gmckp.engines.rows.matrix cimport Matrix
from gmckp.engines.rows.inverse cimport Floats
from gmckp.engines.rows.node cimport NodeRef
from gmckp.numbers.wide cimport i64

# Some variables, and one way to give them amounts. Its sums and amounts are kept beside it.
cdef struct Choice:
    double reduced_cost
    int part
    int amounts  # where they begin

# A group, or one variable of a group with no count. Its first choice is the one of least reduced cost.
cdef struct Part:
    int first_var
    int end_var
    int first
    int end

cdef class Choices:
    cdef Matrix matrix
    cdef NodeRef node
    cdef Floats reduced_costs
    cdef double gap
    cdef i64 width, budget
    cdef vector[Part] parts
    cdef vector[Choice] choices
    cdef vector[i64] sums, amounts, trial, base, room_after
    cdef vector[pair[double, i64]] order

    cdef bint gather(self, NodeRef node, Floats reduced_costs, double gap, i64 budget) except -1 nogil
    cdef bint _add_part(self, i64 first, i64 end, i64 count) except -1 nogil
    cdef int _extend(self, i64 index, i64 left, double reduced_cost) except -1 nogil
    cdef int _record(self, double reduced_cost) except -1 nogil

cdef double ways_within(NodeRef node, Floats reduced_costs, double gap) noexcept nogil
