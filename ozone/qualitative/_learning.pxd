cimport cython

from ozone.kernel._stack cimport Stack
from ozone.qualitative._algebra cimport Int
from ozone.qualitative._closure cimport Closure

cdef Int BY_CLAUSE, EVENT, NEW, OLD, ONE, OTHER, REASON

cdef class Learning(Closure):
    cdef int[::1] root, needed, recent, level_from
    cdef Stack cited
    cdef Int rooted, unresolved, level
    cdef readonly Int failures

    cdef int _open_level(self) except -1
    cdef void _undo_to(self, Int level) noexcept
    cdef int _learn(self) except -1
    @cython.final
    cdef Int _removed(self, Int event) noexcept
    cdef void _explain_failure(self) except *
    cdef Py_ssize_t _resolve(self) except -1
    cdef int _explain_clause(self, Int clause, Int implied) except -1
    cdef int _explain_triangle(self, Int one, Int other, Int via, Int gone) except -1
    @cython.final
    cdef Int _kept(self, Int one, Int other) noexcept
    @cython.final
    cdef int _need(self, Int one, Int other, Int label) except -1
    cdef void _on_cited(self, Int cell) noexcept
    cdef void _assert(self, Int last) except *
    @cython.final
    cdef int _move_to_clause(self, Int cell) except -1
    @cython.locals(begin=Int, end=Int)
    cdef int _forget_long_clauses(self, Int kept) except -1
