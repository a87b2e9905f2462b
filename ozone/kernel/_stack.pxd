cimport cython

@cython.final
cdef class Stack:
    cdef long long[::1] items
    cdef readonly Py_ssize_t size

    cdef int push(self, long long item) except -1
    cdef long long pop(self) noexcept
    cdef int clear(self) except -1
