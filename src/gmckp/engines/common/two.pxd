# For two of a thing that owns memory. Cython never frees what the members of a C array own.
cdef extern from * nogil:
    """
    #include <array>
    template <class T> using Two = std::array<T, 2>;
    """
    cdef cppclass Two[T]:
        T& operator[](size_t)
