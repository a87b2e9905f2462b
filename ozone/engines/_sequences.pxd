from ozone.engines._arrays cimport Int
from ozone.engines._engine cimport Engine

cdef Int ALWAYS

cdef class Sequences(Engine):
    cdef Int[::1] start_side, finish_side, release, into_from, into, into_lag, onto_from, onto
    cdef Int[::1] onto_lag, ways_from, way_machine, way_length, way_family, way_condition, way
    cdef Int[::1] machine, lasts, kind, previous, following, first_on, last_on, head, tail, ready
    cdef Int[::1] after, sorted, place, spare, mark
    cdef Int count, marks, end, makespan
    cdef bint has_setups

    cdef Int _gap(self, Int earlier, Int later) noexcept nogil
    cdef void _set_way(self, Int operation, Int way) noexcept nogil
    cdef void _arrange(self) noexcept nogil
    cdef void _arrange_values(self) noexcept nogil
    cdef void _attach(self, Int operation, Int previous) noexcept nogil
    cdef void _detach(self, Int operation) noexcept nogil
    cdef void _move(self, Int operation, Int way, Int previous) noexcept nogil
    cdef void _sort_later(self, Int first, Int last) noexcept nogil
    cdef void _sort_earlier(self, Int first, Int last) noexcept nogil
    cdef void _put(self, Int at, Int operation) noexcept nogil
    cdef void _measure(self, Int first, Int last) noexcept nogil
