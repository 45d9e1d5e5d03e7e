from gmckp.engines.common.base cimport Point
from gmckp.numbers.wide cimport i64
from gmckp.engines.program.fence cimport Fence
from gmckp.engines.program.states cimport State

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

# With no branch, whatever the compiler thinks of that.
cdef inline State* either(i64 first, State* one, State* other) noexcept nogil:
    return <State*>(<size_t>other ^ ((<size_t>one ^ <size_t>other) & <size_t>-first))

cdef State* merge_some(Merge* merge, State* out, i64 steps) noexcept nogil
cdef Span within(Span states, Point change, Fence* fence) noexcept nogil
cdef State* cheapest_reaching(Span states, i64 weight) noexcept nogil
cdef State* _rest(
    Merge* merge, Span* states, Point change, unsigned int bit, State* out, i64 steps
) noexcept nogil
