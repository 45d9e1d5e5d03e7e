from gmckp.engines.common.base cimport Item, Point, Swap
from gmckp.numbers.wide cimport i64

cdef enum:
    DOWN = 0
    UP = 1

cdef Swap best_swap(const Item* items, i64 first, i64 end, bint up) noexcept nogil
cdef Swap best_pair(const Item* items, i64 first, i64 end, Point price) noexcept nogil
