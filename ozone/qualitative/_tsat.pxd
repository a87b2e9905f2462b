cimport cython

from ozone.qualitative._algebra cimport Int

cdef Int SOLVED, WORKING, SPACING, ZONES

@cython.final
cdef class Tsat:
    cdef readonly Int[::1] best
    cdef Int[::1] owner, label, price, zoned, halves_from, halves, marks, time, weight, broken
    cdef Int[::1] trouble, slot_of, slot_time, change
    cdef readonly Int work, moves, least_loss
    cdef Int size, count, max_flats, max_weights, max_flat_weights, flats, increases, flat_weights
    cdef Int state, cost, loss, turn, cost_before

    cpdef Py_ssize_t run(self, Int effort) except -1
    cdef Int _random(self, Int count) noexcept
    cdef void _restart(self) noexcept
    cdef void _end_sweep(self) noexcept
    cdef void _reweigh(self, Int constraint, Int weight) noexcept
    cdef Int _zone(self, Int time, Int other) noexcept
    cdef void _judge(self, Int half) noexcept
    cdef void _keep_if_best(self) noexcept
    cdef Int _time_of(self, Int mark) noexcept
    @cython.locals(slot=Int)
    cdef Int _lay_slots(self, Int first, Int end) noexcept
    @cython.locals(before=Int, cost=Int)
    cdef void _charge(self, Int half, Int zone, Int sign) noexcept
    @cython.locals(least=Int, ties=Int, best_start=Int, best_finish=Int, cost=Int)
    cdef int _move(self, Int one) except -1
    cdef int _place(self, Int one, Int start, Int finish, Int slots) except -1
    cdef bint _is_cramped(self, Int slot, Int slots) noexcept
    cdef Int _time_in(self, Int slot, Int slots) noexcept
    cdef int _renumber(self) except -1
