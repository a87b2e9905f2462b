from ozone.engines._arrays cimport Int
from ozone.engines._engine cimport Engine

cdef Int FAR, ZERO, MOST_EVENTS

cdef class Trail(Engine):
    cdef readonly Int[::1] cited
    cdef Int[::1] low, latest, scanned, raised, before, prior, depth, reason, detail, needed
    cdef Int[::1] level_from, cause_side, cause_value
    cdef Int event_room, events, cursor, level, cause_room, causes
    cdef bint cramped

    cdef bint _raise(self, Int side, Int value, Int kind, Int number) noexcept nogil
    cdef bint _fail(self, Int kind, Int number) noexcept nogil
    cdef bint _holds(self, Int condition) noexcept nogil
    cdef bint _deny(self, Int condition, Int kind, Int number) noexcept nogil
    cdef Int _event_of(self, Int side, Int value) noexcept nogil
    cdef bint _held_before(self, Int side, Int value, Int event) noexcept nogil
    cdef Int _low_before(self, Int side, Int event) noexcept nogil
    cdef void _cite(self, Int side, Int value) noexcept nogil
    cdef void _cite_condition(self, Int condition) noexcept nogil
    cdef void _undo_to(self, Int level) noexcept nogil
    cdef void _on_undo(self, Int side) noexcept nogil
    cdef void _forget_events(self) noexcept nogil
    cdef void _review(self, Int side) noexcept nogil
