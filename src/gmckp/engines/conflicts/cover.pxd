from libcpp.pair cimport pair
from libcpp.vector cimport vector

from gmckp.numbers.wide cimport i64
from gmckp.presolve.cliques cimport Word, Words

cdef extern from *:
    const int FINE "16"  # a price has this many binary places

cdef struct Item:
    i64 gain
    i64 weight

# The bound at some price is `gain + price * spare`.
cdef struct Line:
    i64 gain
    i64 spare

cdef class Cover:
    cdef i64 words, work
    cdef vector[Word] adjacent, left, open
    cdef vector[Item] items, listed
    cdef vector[i64] residual
    cdef vector[int] ends, clique

    cdef i64 price_for(self, Words candidates, i64 room, i64 price, i64 allowance) noexcept nogil
    cdef Line _line(self, i64 room, i64 price) noexcept nogil
    cdef i64 _clique(self, Words among, i64 first_word) noexcept nogil
    cdef void uncovered(self, Words candidates, i64 price, i64 allowance, Words into) noexcept nogil
