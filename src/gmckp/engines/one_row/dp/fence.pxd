from libcpp.vector cimport vector

from gmckp.engines.common.base cimport Item, Point, key, narrow_key
from gmckp.engines.common.two cimport Two
from gmckp.numbers.wide cimport i64, i128, u128
from gmckp.engines.one_row.dp.plan cimport Outlook

# A state is worth keeping only if its priced cost at each price is at most that price's limit, and
# it is no costlier and no lighter than the corner.
cdef struct Fence:
    Point price[3]
    i128 limit[3]
    Point corner
    bint narrow  # whether the priced costs and the limits have at most 61 bits

cdef inline bint admits(const Fence* fence, i64 cost, i64 weight) noexcept nogil:
    if fence.narrow:
        return (
            (<i64>fence.limit[0] - narrow_key(fence.price[0], cost, weight))
            | (<i64>fence.limit[1] - narrow_key(fence.price[1], cost, weight))
            | (<i64>fence.limit[2] - narrow_key(fence.price[2], cost, weight))
        ) >= 0
    return (
        (fence.limit[0] - key(fence.price[0], cost, weight))
        | (fence.limit[1] - key(fence.price[1], cost, weight))
        | (fence.limit[2] - key(fence.price[2], cost, weight))
    ) >= 0

cdef class Horizon:
    cdef const Item* items
    cdef i64 first, end
    cdef Outlook later
    cdef Point price[3]
    cdef i64 missing
    cdef int bits  # of any state's cost or weight
    cdef i64 passed[2]
    cdef Two[vector[u128]] running
    cdef i128 cheapest[3][2]

    cdef int begin(self, const Item* items, i64 first, i64 end, Outlook later) except -1 nogil
    cdef i64 remaining(self, bint chosen) noexcept nogil
    cdef void advance(self, i64 count) noexcept nogil
    cdef void reprice(self) noexcept nogil
    cdef bint fence(self, i64 imbalance, i64 cutoff, Fence* out) noexcept nogil
    cdef void _narrow(self, Fence* fence) noexcept nogil
    cdef i128 _least(self, bint side, i64 count) noexcept nogil
