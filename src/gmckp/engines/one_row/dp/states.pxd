from libc.stdint cimport uint32_t

from gmckp.numbers.wide cimport i64

cdef extern from *:
    """
    #ifdef __linux__
    #include <sys/mman.h>
    #endif
    // A large list is filled and freed several times faster in huge pages.
    static inline void gmckp_prefer_huge_pages(void* data, size_t size) {
    #ifdef MADV_HUGEPAGE
        if (size >> 22) madvise((void*)((size_t)data & ~(size_t)4095), size, MADV_HUGEPAGE);
    #endif
    }
    """
    void prefer_huge_pages "gmckp_prefer_huge_pages"(void* data, size_t size) nogil

# The moves that made a state: one bit for each of the latest, and a link to the ones before.
cdef struct History:
    uint32_t recent
    uint32_t earlier

cdef struct State:
    i64 cost
    i64 weight
    History history

cdef struct Page:
    History history
    uint32_t number

cdef enum:
    MOVES_A_PAGE = 32

cdef class Store:
    cdef State* now
    cdef State* next
    cdef Page* pages
    cdef i64 now_room, next_room, page_room, page_count, memory_limit

    cdef int reserve(self, i64 states) except -1 nogil
    cdef void turn(self) noexcept nogil
    cdef int archive(self, i64 first, i64 end, i64 number) except -1 nogil
    cdef void release(self) noexcept nogil
    cdef i64 bytes_used(self) noexcept nogil
    cdef i64 _affordable(self, i64 needed, i64 size) except -1 nogil
