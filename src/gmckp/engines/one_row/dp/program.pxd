from libcpp.vector cimport vector

from gmckp.engines.common.base cimport Point
from gmckp.numbers.wide cimport i64
from gmckp.engines.one_row.core.core cimport Core
from gmckp.engines.one_row.dp.fence cimport Horizon
from gmckp.engines.one_row.core.incumbent cimport Incumbent
from gmckp.engines.one_row.dp.merge cimport Span
from gmckp.engines.one_row.dp.plan cimport Plan
from gmckp.engines.one_row.dp.states cimport History, State, Store

# Changing `items` items of the plan, from `first` on.
cdef struct Move:
    Point change
    i64 imbalance
    i64 first
    i64 items

cdef class Program:
    cdef Core core
    cdef Incumbent best
    cdef Plan plan
    cdef Horizon horizon
    cdef Store store
    cdef vector[Move] moves
    cdef vector[i64] ends, next_ends
    cdef i64 groups  # those that have been begun
    cdef i64 lowest, work, since_reprice, next_pairing
    cdef bint pairing

    cdef int begin(self, bint backward) except -1 nogil
    cdef bint step(self) except -1 nogil
    cdef bint between_groups(self) noexcept nogil
    cdef int _stage(self) except -1 nogil
    cdef Move _next_move(self) noexcept nogil
    cdef Span states(self, i64 imbalance) noexcept nogil
    cdef State* _merge(self, i64 imbalance, State* out) except NULL nogil
    cdef void _trim(self) noexcept nogil
    cdef int _pair(self) except -1 nogil
    cdef int _pair_with(self, Span states, i64 one, i64 other) except -1 nogil
    cdef int trace(self, History history) except -1 nogil
    cdef int _flip(self, i64 item) except -1 nogil
    cdef Point _change(self, i64 item) noexcept nogil
