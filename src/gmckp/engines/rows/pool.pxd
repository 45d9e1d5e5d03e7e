from libcpp.pair cimport pair
from libcpp.set cimport set
from libcpp.vector cimport vector

from gmckp.engines.rows.matrix cimport Matrix
from gmckp.engines.rows.node cimport Change, NodeRef
from gmckp.numbers.wide cimport i64

ctypedef pair[i64, vector[Change]] Found  # a cost, and the selection's changes to the reference
ctypedef i64* Amounts

cdef class Pool:
    cdef Matrix matrix
    cdef set[Found] found
    cdef Found offered
    cdef vector[i64] sums
    cdef object cutoff_below, fits
    cdef readonly i64 size
    cdef public i64 cutoff

    cdef int offer(self, NodeRef node, Amounts amounts) except -1
    cdef bint _describe(self, NodeRef node, Amounts amounts) except -1
    cdef bint _keeps_rows(self) except -1
    cdef int _keep(self) except -1
