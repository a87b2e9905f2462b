from ozone.engines._arrays cimport Int
from ozone.engines._timelines cimport Timelines

cdef Int ALWAYS, FAR, GREEDY, LONGEST, ZERO, OPEN, MADE, PATIENCE, STUBBORN

cdef class Builder(Timelines):
    cdef Int[::1] ending_from, ending, needing_from, needing, due_from, due, drawing_from, drawing
    cdef Int[::1] above, is_decision, on_loop, sequence, picked, time, position, placed, lifts
    cdef Int[::1] status, drawn, queue, queued
    cdef Int horizon, queue_head, queue_size, cursor, flip, patience, allowance, frontier, excess
    cdef Int cost

    cdef bint _holds(self, Int condition) noexcept nogil
    cdef bint _build(self, Int flip) noexcept nogil
    cdef void _reset(self, Int flip) noexcept nogil
    cdef bint _place(self, Int side) noexcept nogil
    cdef bint _is_off_calendar(self, Int side) noexcept nogil
    cdef Int _by_rule(self, Int half) noexcept nogil
    cdef void _follow_rule(self, Int half) noexcept nogil
    cdef bint _delays_start(self, Int use, Int finish) noexcept nogil
    cdef void _delay(self, Int side, Int time) noexcept nogil
    cdef void _lift(self, Int side) noexcept nogil
    cdef bint _spread(self, Int side) noexcept nogil
    cdef void _follow(self, Int half) noexcept nogil
    cdef void _make_due(self, Int choice) noexcept nogil
    cdef void _take(self, Int option) noexcept nogil
    cdef Int _best_option(self, Int choice) noexcept nogil
    cdef Int _burden(self, Int option, Int side) noexcept nogil
    cdef void _assess(self) noexcept nogil
