cimport cython

from ozone.kernel._stack cimport Stack

cdef int ENTRY, SMALL_TRAIL
cdef int BOUND_CHANGED, HALF_CHANGED, INTERVAL_ADDED, INTERVAL_REMOVED, ARC_ADDED, ARC_REMOVED

cdef class Store:
    cdef readonly int bound_count, half_count
    cdef readonly long long[::1] value, weight
    cdef readonly int[::1] support, flags, scope, first, target, next, chained, rule
    cdef readonly unsigned char[::1] kind, tag
    cdef readonly list owner
    cdef readonly Py_ssize_t trail_size
    cdef long long[::1] scanned, saved_in, trail
    cdef int[::1] previous
    cdef Stack free_intervals, free_arcs, pending
    cdef Py_ssize_t pending_from
    cdef long long epoch

    cpdef undo(self, Py_ssize_t trail_size, Py_ssize_t pending_from, Py_ssize_t pending_size)
    @cython.locals(at=Py_ssize_t)
    cpdef commit(self)
    @cython.locals(at=Py_ssize_t)
    cpdef list moved(self, Py_ssize_t since, int mask)
    @cython.locals(at=Py_ssize_t)
    cdef void _clear_flags(self, Py_ssize_t since, int mask) noexcept
    @cython.final
    cdef Py_ssize_t _log(self, int event, long long number) except -1
    @cython.final
    cdef int _save(self, int bound) except -1
    cdef int _set_kind(self, int half, int kind) except -1
    @cython.locals(bound=int)
    cdef int _new_interval(self) except -1
    cdef int _drop_interval(self, int interval) except -1
    cdef int _new_arc(self, int tail, int head) except -1
    cdef int _drop_arc(self, int arc) except -1
    cdef int _free_arc(self, int arc) except -1
    @cython.locals(half=int)
    cdef void _link(self, int arc) noexcept
    @cython.locals(half=int)
    cdef void _unlink(self, int arc) noexcept
    cdef int _widen_bounds(self, Py_ssize_t size) except -1
    cdef int _widen_arcs(self, Py_ssize_t size) except -1
