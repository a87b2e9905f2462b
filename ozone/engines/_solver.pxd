cimport cython

from ozone.engines._arrays cimport Int
from ozone.engines._branching cimport Branching

cdef Int DECIDED, FAR, GIVEN, ZERO, PLAIN, PROBE, NEARBY, PLAIN_FAILURES, NEARBY_FAILURES

cdef class Solver(Branching):
    cdef readonly Int[::1] candidate
    cdef Int[::1] script_side, script_value, by_time, spare, checks_from, checks, all_checks
    cdef Int[::1] waiting, is_waiting
    cdef public Int nearby
    cdef Int goal, makespan, script_size, script_at, by_time_count, width, episode, episodes
    cdef Int ends_at, began_at, nearby_work, other_work, ceiling, check_count, waiting_head
    cdef Int waiting_size
    cdef readonly bint found
    cdef bint script_laid, unreviewed

    cpdef run(self, Int effort)
    cdef void _take_up(self) noexcept nogil
    cdef void _search(self, Int stop) noexcept nogil
    cdef void _review_all(self) noexcept nogil
    cdef bint _is_scripted(self) noexcept nogil
    cdef bint _propagate(self, Int stop) noexcept nogil
    cdef void _queue_check(self, Int check) noexcept nogil
    cdef void _queue_all_checks(self) noexcept nogil
    cdef bint _run_check(self) noexcept nogil
    cdef bint _is_solution(self) noexcept nogil
    cdef void _end_episode(self) noexcept nogil
    @cython.locals(wanted=Int)
    cdef void _begin_episode(self) noexcept nogil
    cdef void _script(self, Int side, Int value) noexcept nogil
    cdef void _script_nearby(self) noexcept nogil
    cdef void _script_task(self, Int task, Int gain) noexcept nogil
    cdef bint _follow_script(self) noexcept nogil
