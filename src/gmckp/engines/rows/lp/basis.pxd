from libcpp.vector cimport vector

from gmckp.engines.rows.node cimport GroupRef, NodeRef, VarRef
from gmckp.numbers.wide cimport i64

cdef class Basis:
    cdef vector[double] column, image

    cdef bint start_cold(self, NodeRef node) except -1 nogil
    cdef bint refactor(self, NodeRef node) except -1 nogil
    cdef int restore(self, NodeRef node) except -1 nogil
    cdef i64 tighten(self, NodeRef node, i64 row) except -1 nogil
    cdef bint enter(self, NodeRef node, i64 place, i64 entering) except -1 nogil
    cdef int _column_of(self, NodeRef node, VarRef var) except -1 nogil

cdef bint rekey(NodeRef node, GroupRef group) except -1 nogil
cdef double _entry(NodeRef node, VarRef var, i64 row) noexcept nogil
