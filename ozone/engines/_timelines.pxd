from ozone.engines._arrays cimport Int
from ozone.engines._engine cimport Engine

cdef Int FAR, LONG_SCAN

cdef class Timelines(Engine):
    cdef Int[::1] first_step, last_step, given_up, since, load, booked_from, booked_to

    cdef void _clear(self) noexcept nogil
    cdef Int _step_at(self, Int pool, Int time) noexcept nogil
    cdef Int _earliest(self, Int use, Int start, Int length) noexcept nogil
    cdef Int _earliest_after_setup(self, Int use, Int start, Int length) noexcept nogil
    cdef void _count_scan(self, Int pool, Int first, Int last) noexcept nogil
    cdef bint _book(self, Int use, Int start, Int finish) noexcept nogil
    cdef void _unbook(self, Int use) noexcept nogil
    cdef Int _add(self, Int pool, Int start, Int finish, Int amount) noexcept nogil
    cdef void _split(self, Int pool, Int step, Int time) noexcept nogil
    cdef void _join(self, Int pool, Int step) noexcept nogil
