cimport cython

@cython.final
cdef class Heap:
    cdef int[::1] items, slot
    cdef long long[::1] keys
    cdef int size

    cdef bint is_empty(self) noexcept
    cdef int reserve(self, int count) except -1
    cdef void offer(self, int item, long long key) except *
    @cython.locals(slot=int, child=int)
    cdef int pop(self) noexcept
    cdef inline void _put(self, int slot, int item, long long key) noexcept
