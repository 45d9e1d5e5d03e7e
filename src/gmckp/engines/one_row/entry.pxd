from libcpp.vector cimport vector

from gmckp.numbers.wide cimport i64
from gmckp.engines.one_row.core.incumbent cimport Incumbent
from gmckp.engines.one_row.root.price cimport Bracket
from gmckp.engines.one_row.rounds cimport Rounds, Settings

cdef class Search:
    cdef readonly Bracket bracket
    cdef Incumbent best
    cdef Rounds rounds
    cdef object offset, tally, chosen
    cdef i64 node_limit
    cdef vector[i64] high
    cdef bint narrowing

    cdef int _prepare(self, tuple arrays, demand, offset, watch) except -1
    cdef i64 _relative(self, cost) except? -1
    cdef bint _open_sifted(self) except -1 nogil
    cdef double _timed(self) except? -1 nogil
    cdef int _solve(self, i64 cutoff) except -1 nogil

cdef class Filled:
    cdef object tuning
    cdef Settings settings

cdef Settings _settings(tuning) except *
