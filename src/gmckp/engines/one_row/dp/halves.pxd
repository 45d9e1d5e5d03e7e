from gmckp.engines.one_row.core.core cimport Core
from gmckp.engines.one_row.core.incumbent cimport Incumbent
from gmckp.engines.one_row.dp.program cimport Program
from gmckp.numbers.wide cimport i64

cdef class Halves:
    cdef Core core
    cdef Incumbent best
    cdef Program front, back
    cdef i64 memory_limit
    cdef i64 fewest  # states in the front's list, for the back to begin
    cdef i64 size  # of that list, after its latest group
    cdef bint started, doubling

    cdef void restart(self) noexcept nogil
    cdef bint run(self, i64 work) except -1 nogil
    cdef void release(self) noexcept nogil
    cdef i64 bytes_used(self) noexcept nogil
    cdef bint _step_front(self) except -1 nogil
    cdef bint _step_back(self) except -1 nogil
    cdef bint _back_is_due(self) noexcept nogil
    cdef bint _have_met(self) noexcept nogil
    cdef bint _join(self) except -1 nogil
