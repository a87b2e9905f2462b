from ozone.engines._arrays cimport Int
from ozone.engines._timelines cimport Timelines

cdef Int FAR, MISSING

cdef class Playout(Timelines):
    cdef Int[::1] parent, leaf, arc, into_from, own_from, own, closure, bar, time, lasts
    cdef Int[::1] is_critical, outage
    cdef readonly Int[::1] critical, kept
    cdef Int count, leaves, closures, bars, outages
    cdef readonly Int missing

    cpdef Int play(self, Int[::1] lengths, Int run, Int[::1] outage, Int outages)
    cdef Int _number(self, Int scale, Int tick) noexcept nogil
    cdef Int _tick(self, Int scale, Int number) noexcept nogil
    cdef Int _known(self, Int scale, Int value) noexcept nogil
    cdef Int _snapped(self, Int leaf, Int tick) noexcept nogil
    cdef Int _start_for(self, Int leaf, Int finish) noexcept nogil
    cdef Int _demand(self, Int leaf, Int arc) noexcept nogil
    cdef void _place(self, Int leaf) noexcept nogil
    cdef Int _past_clash(self, Int use, Int start, Int finish) noexcept nogil
    cdef Int _uses(self, Int leaf, Int pool) noexcept nogil
    cdef Int _begin(self, Int leaf, Int tick) noexcept nogil
    cdef Int _end(self, Int leaf, Int start) noexcept nogil
    cdef void _mark(self, Int end) noexcept nogil
    cdef bint _holds(self, Int leaf, Int tick) noexcept nogil
    cdef bint _hands_over(self, Int other, Int leaf, bint is_explained) noexcept nogil
    cdef void _tally(self) noexcept nogil
