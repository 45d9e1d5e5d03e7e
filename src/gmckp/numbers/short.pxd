from gmckp.numbers.wide cimport i64

cdef unsigned long long _packed(unsigned char* marks, i64 size) noexcept
