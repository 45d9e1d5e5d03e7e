from libcpp.vector cimport vector

from gmckp.numbers.wide cimport i64
from gmckp.presolve.table cimport Table

# The bounds that a column had before a change.
cdef struct Change:
    i64 lower
    i64 upper
    i64 column

# What a row's sum can be within the bounds, and the most that one column can move it.
cdef struct Reach:
    i64 least
    i64 most
    i64 widest
    bint queued

cdef class Domain:
    cdef Table table
    cdef vector[i64] lower, upper, touched
    cdef vector[Reach] reach
    cdef vector[Change] trail
    cdef vector[int] queue
    cdef i64 work

    cdef int _set(self, i64 column, i64 lower, i64 upper, bint tightens) except -1 nogil
    cdef bint confine(self, i64 column, i64 lower, i64 upper) except -1 nogil
    cdef bint propagate(self) except -1 nogil
    cdef int undo(self, i64 length) except -1 nogil
