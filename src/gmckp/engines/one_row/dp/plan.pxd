from libcpp.pair cimport pair
from libcpp.vector cimport vector

from gmckp.engines.common.base cimport Item, Point
from gmckp.numbers.wide cimport i64, i128
from gmckp.engines.one_row.core.core cimport Core

# What the groups from some turn on can offer.
cdef struct Outlook:
    Point up  # their least increasing ratio
    Point down  # their greatest decreasing ratio
    i128 reduced_cost  # the least of any swap, at the root price
    Point most  # no change that they can make is cheaper, and none is heavier

cdef class Plan:
    cdef vector[Item] items
    cdef vector[i64] start
    cdef vector[Outlook] outlook
    cdef vector[Outlook] own
    cdef vector[pair[double, i64]] rising, falling
    cdef vector[pair[i128, i64]] taken, left
    cdef int bits  # of the largest change in cost or weight that its items can make

    cdef int make(self, Core core, bint backward) except -1 nogil
    cdef int _append(self, Core core, i64 group) except -1 nogil

cdef Outlook outlook_of(const Item* items, i64 first, i64 end) noexcept nogil
cdef i64 _scramble(i64 index) noexcept nogil
cdef Point _most(const Item* items, i64 first, i64 end) noexcept nogil
cdef Outlook both(Outlook a, Outlook b) noexcept nogil
