from gmckp.native.base cimport Point, i64
from gmckp.native.incumbent cimport Incumbent
from gmckp.native.price cimport Bracket
from gmckp.native.rounds cimport Rounds

cdef class Search:
    cdef Bracket bracket
    cdef Incumbent best
    cdef Rounds rounds
    cdef object form, watch, chosen
    cdef bint narrowing

    cdef i64 _relative(self, cost) except? -1
    cdef int _solve(self, i64 cutoff) except -1 nogil
