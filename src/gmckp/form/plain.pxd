from gmckp.numbers.wide cimport i64

cdef object _signed(values, int sign, i64 most)
