cimport cython

from ozone.kernel._stack cimport Stack
from ozone.kernel._store cimport Store

cdef int ALONG_MINIMUMS, ALONG_PRECEDENCE, ALONG_TIGHT, BY_HULL, INERT, MINIMUM
cdef long long HORIZON, UNBOUNDED

@cython.final
cdef class Walker:
    cdef Store store
    cdef long long[::1] visited
    cdef long long walk
    cdef Stack path, finished

    @cython.locals(at=Py_ssize_t)
    cdef int order(self, Stack roots, int along, int mask) except -1
    cdef int positive_loop(self, Stack bounds) except -1
    @cython.locals(point=int)
    cpdef list precedence_loops(self)
    cdef bint _meets_itself(self, int bound) noexcept
    @cython.locals(bound=int, arc=int)
    cdef list _knot(self)
    @cython.locals(total='long long')
    cdef bint _gains(self, int start) noexcept
    cdef int _begin(self) except -1
    cdef void _descend(self, int root, int along, int mask) except *
    cdef bint _follows(self, int half, int along) noexcept
