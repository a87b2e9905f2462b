cimport cython

from ozone.kernel._revision cimport Revision
from ozone.kernel._stack cimport Stack
from ozone.kernel._walks cimport Walker

cdef int ALONG_MINIMUMS, BY_HULL, DEFERRED, INDIRECT, PENDING, REPEATED, SEEN, UNORDERED, USED
cdef int POLL_EVERY
cdef long long NEVER

@cython.final
cdef class Propagator(Revision):
    cdef Walker walker
    cdef Stack unordered, repeated
    cdef long long repeats, checks, patience, next_poll

    cpdef bint run(self) except -1
    @cython.locals(order=Stack)
    cdef int _sweep(self, long long number) except -1
    cdef Py_ssize_t _drain(self, Py_ssize_t allowance) except -1
    cdef int _revise_deferred(self) except -1
    cdef int _visit(self, int bound) except -1
    @cython.locals(bound=int, value='long long')
    cdef int _end_loops(self) except -1
    cdef bint _any_hull(self) noexcept
    cdef int _lift(self, int bound, long long value) except -1
