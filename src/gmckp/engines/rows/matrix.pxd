from libcpp.vector cimport vector

from gmckp.engines.rows.node cimport Entry, NodeRef, Subtree
from gmckp.numbers.wide cimport i64

cdef extern from *:
    i64 atomic_add "__sync_add_and_fetch"(i64* total, i64 change) nogil

cdef struct Sides:
    i64 least
    i64 most
    i64 doubt  # a sum this near to a side may not truly meet it

cdef class Matrix:
    cdef readonly i64 size, cost_unit
    cdef readonly Subtree root
    cdef i64 longest
    cdef public i64 memory, memory_limit  # in bytes: what the searches hold together, and what they may
    cdef vector[i64] cost, start, reference, at_reference
    cdef vector[Entry] entries
    cdef vector[Sides] sides
    cdef vector[int] twins  # for each item, the row that allows one of it and its equals; or NONE

    cdef int _add_variables(self, form, double disturbance) except -1
    cdef int _add_entries(self, blocks) except -1
    cdef int _add_rows(self, NodeRef node) except -1 nogil
    cdef int _find_twins(self) except -1 nogil
    cdef i64 claim(self, i64 fixed_cost, i64 wanted) except -1 nogil
    cdef int refer_to(self, NodeRef node) except -1 nogil

cdef i64 _gcd(i64 a, i64 b) noexcept nogil
