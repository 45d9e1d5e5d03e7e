from gmckp.engines.common.base cimport Form, Point
from gmckp.numbers.wide cimport flag, i64, i128

cdef Point choose(Form* form, i64 group, Point price, flag* out, i128* scratch) noexcept nogil
cdef bint needs_scratch(Form* form, i64 group) noexcept nogil
cdef Point _choose_one(Form* form, i64 group, Point price, flag* out) noexcept nogil
cdef i64 _mark_negative(Form* form, i64 group, Point price, flag* out) noexcept nogil
cdef void _mark_least(
    Form* form, i64 group, i64 count, Point price, flag* out, i128* keys
) noexcept nogil
cdef i128 _select(const i128* keys, i64 size, i64* rank, i128* scratch) noexcept nogil
cdef Point _sums(Form* form, i64 group, const flag* out) noexcept nogil
