from libcpp.vector cimport vector

from gmckp.engines.common.two cimport Two
from gmckp.engines.rows.choices cimport Choices
from gmckp.engines.rows.inverse cimport Floats
from gmckp.engines.rows.node cimport NodeRef
from gmckp.engines.rows.pool cimport Pool
from gmckp.numbers.wide cimport i64

cdef enum:
    TIERS = 8

# A combination of choices: that of `parent`, and one more.
cdef struct Link:
    int parent
    int choice

cdef struct Half:
    vector[double] reduced_costs
    vector[Link] links
    vector[i64] sums
    i64 size

cdef struct Filed:
    i64 lead
    i64 cost
    int index

ctypedef Half* HalfRef

cdef class MeetInMiddle:
    cdef Choices choices
    cdef Pool pool
    cdef Two[Half] halves
    cdef vector[Filed] filed
    cdef vector[int] starts, slots
    cdef vector[i64] least, span, amounts
    cdef i64 work, room, lower_bound, offers, lead, origin, shift, buckets

    cdef bint finish(self, NodeRef node, Floats reduced_costs, double gap, i64 room, i64 lower_bound, i64 most) except -1 nogil
    cdef bint _add(self, HalfRef half, i64 part, i64 most) except -1 nogil
    cdef int _pick_lead(self, NodeRef node) except -1 nogil
    cdef int _file(self, HalfRef half) except -1 nogil
    cdef bint _match(self, NodeRef node, HalfRef one, HalfRef other) except -1 nogil
    cdef int _offer(self, NodeRef node, HalfRef one, i64 first, HalfRef other, i64 second) except -1 nogil
    cdef void _take(self, i64 choice) noexcept nogil
