from gmckp.engines.common.base cimport Form, Point
from gmckp.engines.one_row.root.lanes cimport Marked
from gmckp.numbers.wide cimport flag, i64, i128

# Every group's choice at one price.
cdef struct Choice:
    flag* marks
    Point* sums
    Point total

ctypedef fused Priced:
    i64
    i128

cdef Point choose(Form* form, i64 group, Point price, flag* out, i128* scratch) noexcept nogil
cdef Point choose_all(
    Form* form, const i64* groups, i64 count, Point price, Choice* out, i128* scratch
) noexcept nogil
cdef bint needs_scratch(Form* form, i64 group) noexcept nogil
cdef Point _choose_one(Form* form, i64 group, Point price, flag* out) noexcept nogil
cdef Point _choose_narrow(Form* form, i64 group, Point price, flag* out) noexcept nogil
cdef Marked _mark_negative(Form* form, i64 group, Point price, flag* out) noexcept nogil
cdef void _mark_least(
    Form* form, i64 group, i64 count, Point price, flag* out, Priced* priced
) noexcept nogil
cdef Priced _select(Priced* priced, i64 size, i64* rank, Priced* scratch) noexcept nogil
cdef Point _sums(Form* form, i64 group, const flag* out) noexcept nogil
