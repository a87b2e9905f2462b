from ozone.engines._arrays cimport Int
from ozone.engines._learning cimport Learning

cdef Int DECIDED, FAR, ZERO

cdef class Branching(Learning):
    cdef Int[::1] tasks, rest, wishes, aim, guide
    cdef Int variables, task_count, rest_count, wish_count, choice_at, wish_at, rest_at
    cdef bint in_turn

    cdef void _on_undo(self, Int side) noexcept nogil
    cdef bint _is_open(self, Int side) noexcept nogil
    cdef bint _decide(self, Int side, Int value) noexcept nogil
    cdef bint _branch(self) noexcept nogil
    cdef bint _split_active(self) noexcept nogil
    cdef bint _grant_wish(self) noexcept nogil
    cdef bint _make_choice(self) noexcept nogil
    cdef bint _looks_better(self, Int one, Int other) noexcept nogil
    cdef bint _fix_next_task(self) noexcept nogil
    cdef bint _is_sooner(self, Int task, Int other) noexcept nogil
    cdef bint _fix_rest(self) noexcept nogil
    cdef bint _fix(self, Int variable) noexcept nogil
    cdef void _take_up(self) noexcept nogil
    cdef bint _fits_guide(self, Int condition) noexcept nogil
