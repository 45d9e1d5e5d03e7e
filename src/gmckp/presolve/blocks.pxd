from libcpp.pair cimport pair
from libcpp.vector cimport vector

from gmckp.numbers.wide cimport i64
from gmckp.presolve.table cimport Cell, Table

# The sums so far of one partial selection of a block. Less of `first`, `second` and `cost` is
# better. `packed` holds the other sums, which two states must share to be compared.
cdef extern from *:
    """
    #include <tuple>
    struct gmckp_state {
        int64_t packed, first, second, cost;
        int link, amount;
        bool operator<(const gmckp_state& other) const {
            return std::tie(packed, first, second, cost)
                < std::tie(other.packed, other.first, other.second, other.cost);
        }
    };
    """
    ctypedef struct State "gmckp_state":
        i64 packed, first, second, cost
        int link, amount  # its selection before the latest column, and that column's amount

# A selection: that of `parent`, and this amount of one more column.
cdef struct Link:
    int parent
    int column
    i64 amount

# Where a row's sum is kept. `least` and `most` are what its columns still to come can add.
cdef struct Slot:
    i64 least
    i64 most
    i64 origin  # the least sum of the block, from which a packed one is counted
    i64 left  # columns
    int place  # FIRST, SECOND, or the lowest bit in `packed`
    int bits
    int sign  # that makes less better

cdef class Blocks:
    cdef Table table, result
    cdef bint keeps_all, has_second
    cdef readonly i64 work, listed, rich
    cdef i64 limit, most_options
    cdef vector[char] linking, seen, closed
    cdef vector[i64] order, rows, shared  # a block's columns, its rows, and the linking ones of those
    cdef vector[i64] origins, place, stack
    cdef vector[Slot] slots
    cdef vector[State] states, merged
    cdef vector[Link] links
    cdef vector[pair[i64, i64]] stairs, ranked
    cdef vector[vector[Cell]] linked

    cdef int _explore(self, i64 first) except -1 nogil
    cdef bint _list_chain(self) except -1 nogil
    cdef bint _list_by_states(self) except -1 nogil
    cdef bint _assign_slots(self) except -1 nogil
    cdef bint _extend(self, i64 column) except -1 nogil
    cdef int _add_amount(self, i64 column, i64 amount) except -1 nogil
    cdef int _keep_efficient(self) except -1 nogil
    cdef i64 _add_column(self, i64 cost, i64 upper, i64 origin) except -1 nogil
    cdef int _keep_block(self) except -1 nogil
    cdef int _add_group(self, i64 first, i64 low) except -1 nogil

cdef inline i64 sum_in(State* state, Slot* slot) noexcept nogil:
    if slot.place < 0:
        return slot.sign * (state.first if slot.place == -1 else state.second)
    return (state.packed >> slot.place & ((<i64>1 << slot.bits) - 1)) + slot.origin

cdef inline void set_sum(State* state, Slot* slot, i64 total) noexcept nogil:
    if slot.place == -1:
        state.first = slot.sign * total
    elif slot.place == -2:
        state.second = slot.sign * total
    else:
        state.packed += (total - sum_in(state, slot)) * (<i64>1 << slot.place)
