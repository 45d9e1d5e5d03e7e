from libcpp.vector cimport vector

from gmckp.engines.common.base cimport Form, Point
from gmckp.numbers.wide cimport flag, i64, i128

cdef enum:
    NEVER = 127  # the grade of an item that no selection can change

# The priced costs between which a group's dual may lie.
cdef struct DualRange:
    i128 last_in
    i128 first_out

cdef DualRange dual_range(Form* form, i64 group, Point price, const flag* chosen) noexcept nogil
cdef void grade_items(
    Form* form, Point price, const flag* chosen, flag* grades, i64* up_to
) noexcept nogil
cdef void _grade_wide(
    Form* form, i64 group, Point price, const flag* chosen, flag* grades
) noexcept nogil
cdef void _grade_narrow(
    Form* form, i64 group, Point price, const flag* chosen, flag* grades
) noexcept nogil
cdef void _count(const flag* grades, i64 size, i64* up_to) noexcept nogil
