cimport cython

from ozone.qualitative._algebra cimport Int
from ozone.qualitative._learning cimport Learning

cdef Int CLOSED, EXHAUSTED, FAILED, SOLVED, STATED, WORKING, FIRST_PURGE, RESTART

cdef class Decider(Learning):
    cdef int[::1] edges, given, tried
    cdef double[::1] activity
    cdef double bump
    cdef Int edge_count, rules, restarts, restart_at, purge_at
    cdef readonly Int decisions

    cpdef Py_ssize_t run(self, Int effort) except -1
    cdef int _restart(self) except -1
    cdef void _on_cited(self, Int cell) noexcept
    cdef void _age(self) noexcept
    cdef bint _is_settled(self, Int label, Int given) noexcept
    @cython.locals(best=Int)
    cdef bint _split_edge(self) except -1
    @cython.locals(possible=Int)
    cdef bint _keep_rule(self) except -1
    @cython.locals(best=Int)
    cdef Int _loosest_piece(self, Int label, Int given) noexcept
    cdef bint _decide(self, Int cell, Int label) except -1
