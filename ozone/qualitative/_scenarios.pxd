cimport cython

from ozone.qualitative._algebra cimport Int
from ozone.qualitative._closure cimport Closure

cdef Int CLOSED, EVENT, EXHAUSTED, FAILED, NEW, ONE, OTHER, SOLVED, STATED, WORKING, FRAME, LOWEST

@cython.final
cdef class Scenarios(Closure):
    cdef int[::1] edges, ranks, orders, worths, weighted, profiles, frames
    cdef Int edge_count, weighted_count, cursor
    cdef readonly Int level, count
    cdef public Int least_worth
    cdef public object timing
    cdef bint first_fail, must_retreat

    cpdef Py_ssize_t step(self, Int effort) except -1
    cpdef Py_ssize_t run(self, Int effort, bint stops) except -1
    @cython.locals(total=Int)
    cpdef Int worth(self) noexcept
    @cython.locals(best=Int)
    cdef Int _best(self, Int label, Int profile) noexcept
    cdef bint _open_edge(self) except -1
    cdef Int _count_at(self, Int edge) noexcept
    cdef bint _try_next(self) except -1
    cdef bint _has_times(self, Int level) except -1
