from gmckp.numbers.wide cimport i64, i128

cdef enum:
    PLACES = 32  # 5**31 times a float's 53 bits fits 128

cdef i128 FIVES[PLACES]

cdef int _shortest(double value, i128* digits) noexcept nogil
cdef bint _parse(const char* cell, double* value) noexcept nogil
