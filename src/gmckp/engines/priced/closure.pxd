from libcpp.vector cimport vector

from gmckp.engines.priced.inner cimport Inner
from gmckp.numbers.wide cimport i64

# One direction of an arc. The other direction has the opposite flow.
cdef struct Arc:
    i64 flow
    i64 most
    int head
    int back

# One column needs the other; or else `column` needs both, and is tied to nothing else.
cdef struct Tie:
    int column
    int one
    int other
    int arc

cdef class Closure(Inner):
    cdef vector[Tie] ties
    cdef vector[Arc] arcs
    cdef vector[int] first, free, live, followers, level, current, queue, path
    cdef vector[i64] flows, base, excess
    cdef vector[char] is_bonus
    cdef i64 constant
    cdef bint is_fresh

    cdef int _share_bonuses(self) except -1 nogil
    cdef bint _find_levels(self) except -1 nogil
    cdef int _push_from(self, int source) except -1 nogil
