cimport cython

from ozone.qualitative._algebra cimport Algebra, Int

cdef Int EVENT, LINK, NEW, OLD, ONE, OTHER, REASON, STATED

cdef class Matrix:
    cdef readonly Algebra algebra
    cdef readonly int[::1] labels, trail
    cdef readonly Int size, top, work, failed_one, failed_other, failed_reason
    cdef unsigned short[::1] near
    cdef int[::1] degree, head, tail
    cdef Int woken, buckets, lightest

    cpdef Py_ssize_t label(self, Int one, Int other) except -1
    cpdef bint narrow(self, Int one, Int other, Int label) except -1
    cpdef void undo(self, Int top) noexcept
    cdef int _check(self, Int one, Int other) except -1
    @cython.final
    @cython.locals(old=Int)
    cdef bint _narrow(self, Int one, Int other, Int allowed, Int reason) except -1
    @cython.final
    cdef Int _next_event(self) noexcept
    @cython.final
    cdef Int _cell(self, Int event) noexcept
    @cython.final
    cdef void _undo_last(self) noexcept
