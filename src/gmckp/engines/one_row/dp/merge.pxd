from gmckp.engines.common.base cimport Point
from gmckp.numbers.wide cimport i64
from gmckp.engines.one_row.dp.fence cimport Fence
from gmckp.engines.one_row.dp.states cimport State

cdef struct Span:
    State* first
    State* end

# A merge under way, of one list as it is and one after a move.
cdef struct Merge:
    Span kept
    Span moved
    Point change
    unsigned int bit
    i64 cheapest
    Fence fence

cdef enum:
    BLOCK = 512

cdef State* merge_some(Merge* merge, State* out) noexcept nogil
cdef State* _admitted(Merge* merge, State* out) noexcept nogil
cdef Span within(Span states, Point change, Fence* fence) noexcept nogil
cdef State* cheapest_reaching(Span states, i64 weight) noexcept nogil
