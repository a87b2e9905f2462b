cimport cython

from ozone.qualitative._algebra cimport Int
from ozone.qualitative._matrix cimport Matrix

cdef Int BY_CLAUSE, CLOSED, EVENT, FAILED, ONE, OTHER, WORKING

cdef class Closure(Matrix):
    cdef Int clauses, literals
    cdef int[::1] literals_from, next_watch, cells, masks, first_watch

    cpdef Py_ssize_t close(self, Int effort) except -1
    @cython.final
    @cython.locals(other=Int, allowed=Int)
    cdef bint _spread(self, Int one, Int via) except -1
    cdef int _add_literal(self, Int cell, Int mask) except -1
    cdef Py_ssize_t _close_clause(self) except -1
    @cython.final
    cdef void _watch(self, Int watch, Int cell) noexcept
    @cython.final
    @cython.locals(previous=Int, watch=Int)
    cdef bint _wake(self, Int cell) except -1
    @cython.final
    cdef bint _is_false(self, Int literal) noexcept
    @cython.final
    cdef bint _narrow_cell(self, Int cell, Int allowed, Int reason) except -1
