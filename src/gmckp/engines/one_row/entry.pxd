from gmckp.engines.common.base cimport Point
from gmckp.numbers.wide cimport i64
from gmckp.engines.core.incumbent cimport Incumbent
from gmckp.engines.root.price cimport Bracket
from gmckp.engines.one_row.rounds cimport Rounds

cdef class Search:
    cdef Bracket bracket
    cdef Incumbent best
    cdef Rounds rounds
    cdef object form, watch, chosen
    cdef bint narrowing

    cdef i64 _relative(self, cost) except? -1
    cdef bint _open_sifted(self) except -1 nogil
    cdef int _solve(self, i64 cutoff) except -1 nogil
