cimport cython

from ozone.engines._arrays cimport Int
from ozone.engines._builder cimport Builder

cdef Int FAR, GREEDY, MOST_MEMBERS, MOST_PATIENCE, MOST_CELLS, STALE_GENERATIONS

cdef class Evolution(Builder):
    cdef Int[::1] urgency, component, key, spare, kept, genes, excesses, costs, marks
    cdef readonly Int attempts
    cdef Int span, stride, room, members, stale

    cdef void _search(self, Int stop) noexcept nogil
    cdef void _take_up(self) noexcept nogil
    cdef void _leave_choices_open(self) noexcept nogil
    cdef void _invent(self) noexcept nogil
    cdef void _gather_loops(self) noexcept nogil
    cdef void _pick_any(self, Int choice) noexcept nogil
    cdef bint _is_better(self, Int one, Int other) noexcept nogil
    cdef Int _parent(self) noexcept nogil
    cdef void _cross(self, Int father, Int mother) noexcept nogil
    cdef void _mutate(self) noexcept nogil
    cdef bint _decode(self) noexcept nogil
    cdef void _improve(self) noexcept nogil
    cdef bint _repack(self, Int flip) noexcept nogil
    cdef void _keep(self) noexcept nogil
    cdef void _keep_if_best(self) noexcept nogil
    @cython.locals(mark=Int)
    cdef void _enlist(self) noexcept nogil
    cdef bint _beats(self, Int member, Int margin) noexcept nogil
