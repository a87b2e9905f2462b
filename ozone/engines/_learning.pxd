from ozone.engines._arrays cimport Int
from ozone.engines._timetable cimport Timetable
from ozone.kernel._heap cimport Heap

cdef Int BY_ARC, BY_BROKEN_ARC, BY_CLAUSE, BY_LOOP, BY_NO_ROOM, BY_RULE, BY_SUM, DECIDED
cdef Int LEAST_BUMP, MOST_BUMP, SHORTENING_DEPTH

cdef class Learning(Timetable):
    cdef Int[::1] kept_event, kept_value, kept, activity, split
    cdef readonly Int failures
    cdef Int size, bump
    cdef Heap active

    cdef void _explain(self, Int event, Int value) noexcept nogil
    cdef bint _learn(self) noexcept nogil
    cdef Int _cite_failure(self) noexcept nogil
    cdef void _cite_all_causes(self) noexcept nogil
    cdef Int _mark_causes(self) noexcept nogil
    cdef void _shorten(self, Int asserted) noexcept nogil
    cdef bint _is_implied(self, Int event, Int value, Int depth) noexcept nogil
    cdef void _assert(self, Int side, Int value) noexcept nogil
    cdef void _bump(self, Int side, Int value) noexcept nogil
    cdef void _age(self) noexcept nogil
