cimport cython

from ozone.engines._arrays cimport Int
from ozone.engines._trail cimport Trail

cdef Int BY_CLAUSE, GIVEN, FIRST_PURGE

cdef class Clauses(Trail):
    cdef Int[::1] literals_from, rating, side, value, first_watch, next_watch, trigger
    cdef Int clauses, clause_room, literal_room, learned, purge_at

    cdef bint _has_room(self) noexcept nogil
    cdef Int _close_clause(self, Int end, Int rating) noexcept nogil
    cdef void _watch(self, Int watch) noexcept nogil
    cdef bint _is_false(self, Int at) noexcept nogil
    cdef void _swap(self, Int one, Int other) noexcept nogil
    cdef bint _wake_clauses(self, Int side, Int old) noexcept nogil
    cdef void _explain_clause(self, Int clause, Int implied) noexcept nogil
    @cython.locals(better=Int)
    cdef void _purge(self) noexcept nogil
    cdef void _rewrite(self, Int begin, Int end, Int rating) noexcept nogil
