cimport cython

from ozone.qualitative._algebra cimport Int
from ozone.qualitative._matrix cimport Matrix

cdef Int CASE, HORIZON, POINTS, WINDOW

@cython.final
cdef class Windows:
    cdef Int[::1] relations, least, free, matrix
    cdef Int count

    cpdef bint fits(self, Int one, Int other, Int[::1] case) except -1
    cpdef Py_ssize_t fitting(self, Int one, Int other, Int label, Int[::1] beside) except -1
    cpdef bint strike(self, Matrix net, Int one) except -1
    cdef int _check(self, Int one, Int other, Int size) except -1
    cdef bint _is_free(self, Int member) except -1
    cdef bint _fits(self, Int one, Int other, Int[::1] cases, Int at, Int[::1] beside) except -1
    cdef Int _gap(self, Int least, Int negated_most) noexcept
    cdef void _lay(self, Int start, Int at) noexcept
    cdef void _limit(self, Int tail, Int head, Int least, Int negated_most) noexcept
