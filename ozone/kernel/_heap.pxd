cimport cython

@cython.final
cdef class Heap:
    cdef int[::1] items, slot
    cdef long long[::1] keys
    cdef int size

    cdef bint is_empty(self) noexcept nogil
    cdef int reserve(self, int count) except -1
    cdef void offer(self, int item, long long key) noexcept nogil
    @cython.locals(slot=int, child=int)
    cdef int pop(self) noexcept nogil
    cdef inline void _put(self, int slot, int item, long long key) noexcept nogil
