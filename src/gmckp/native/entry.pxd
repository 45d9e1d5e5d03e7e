from gmckp.native.base cimport Point, i64
from gmckp.native.incumbent cimport Incumbent
from gmckp.native.price cimport Bracket
from gmckp.native.rounds cimport Rounds

cdef class Search:
    cdef Bracket bracket
    cdef Incumbent best
    cdef Rounds rounds
    cdef object form, watch, chosen
    cdef i64 demand
    cdef Point price
    cdef bint rooted

    cdef bint _root(self) except -1 nogil
    cdef int _solve(self, i64 beat) except -1 nogil
