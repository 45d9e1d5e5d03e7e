from libcpp.vector cimport vector

from gmckp.engines.common.base cimport Item, Point
from gmckp.numbers.wide cimport i64, i128, u128
from gmckp.engines.program.plan cimport Outlook

# A state is worth keeping only if its key at each price is at most that price's limit.
cdef struct Fence:
    Point price[3]
    i128 limit[3]

cdef class Horizon:
    cdef const Item* items
    cdef i64 first, end
    cdef Outlook later
    cdef Point price[3]
    cdef i64 missing
    cdef i64 passed[2]
    cdef vector[u128] running[2]
    cdef i128 cheapest[3][2]

    cdef int begin(self, const Item* items, i64 first, i64 end, Outlook later) except -1 nogil
    cdef i64 remaining(self, bint chosen) noexcept nogil
    cdef void advance(self, i64 count) noexcept nogil
    cdef void reprice(self) noexcept nogil
    cdef bint fence(self, i64 imbalance, i64 target, Fence* out) noexcept nogil
    cdef i128 _least(self, bint side, i64 count) noexcept nogil
