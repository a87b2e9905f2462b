from ozone.engines._arrays cimport Int
from ozone.engines._scaled cimport Scaled

cdef Int BY_NO_ROOM, BY_OVERLOAD, FAR

cdef class Timetable(Scaled):
    cdef Int[::1] edges, edge_time, since, load
    cdef Int steps

    cdef Int _earliest_start(self, Int use) noexcept nogil
    cdef Int _latest_start(self, Int use) noexcept nogil
    cdef bint _check_pool(self, Int pool) noexcept nogil
    cdef bint _note(self, bint consistent, Int time) noexcept nogil
    cdef void _sort_edges(self, Int first, Int last) noexcept nogil
    cdef Int _add_up(self, Int first, Int last) noexcept nogil
    cdef Int _step_at(self, Int backward, Int time) noexcept nogil
    cdef bint _make_room(self, Int use) noexcept nogil
    cdef bint _rule_out(self, Int use) noexcept nogil
    cdef void _explain_no_room(self, Int use, Int event, Int value) noexcept nogil
    cdef void _explain_overload(self, Int use, Int event) noexcept nogil
    cdef void _cite_load(self, Int use, Int event, Int start, Int finish, Int room) noexcept nogil
