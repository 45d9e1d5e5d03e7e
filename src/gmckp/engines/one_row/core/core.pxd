from libcpp.vector cimport vector

from gmckp.engines.common.base cimport Form, Item, Point
from gmckp.numbers.wide cimport flag, i64, i128

cdef class Core:
    cdef Form* form
    cdef const flag* chosen
    cdef const flag* grades
    cdef const i64* numbers  # of the form's items in the whole, or NULL if it is the whole
    cdef Point price
    cdef i64 missing
    cdef bint scrambled  # whether the dynamic program should take its groups in no order
    cdef vector[Item] items
    cdef vector[i64] start, members
    cdef vector[Item] found

    cdef i64 groups(self) noexcept nogil
    cdef int gather(self, int grade, i64 centre, i64 most) except -1 nogil
    cdef int _add_group(self, i64 group, int grade, i64 most) except -1 nogil
    cdef int _find(self, i64 first, i64 end, flag grade, i64 most) except -1 nogil
    cdef int _add_counted(self, i64 blanks_in, i64 blanks_out) except -1 nogil
    cdef int _add_free(self) except -1 nogil
    cdef int _add(self, i64 first, i64 copies) except -1 nogil
    cdef int _add_blanks(self, i64 count, bint chosen) except -1 nogil

cdef bint _heavier(Item a, Item b) noexcept nogil
