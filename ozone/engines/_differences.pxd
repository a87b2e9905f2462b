from ozone.engines._arrays cimport Int
from ozone.engines._solver cimport Solver

cdef Int BY_TRIANGLE, FAR, ZERO, PATIENCE
cdef double USUAL_SHARE, LEAST_SHARE

cdef class Differences(Solver):
    cdef Int[::1] cell, place, onward, wanted_from, wanted_side, wanted_value, last_kept
    cdef Int points, wanted_count

    cdef void _review_all(self) noexcept nogil
    cdef bint _raise(self, Int side, Int value, Int kind, Int number) noexcept nogil
    cdef bint _spread(self, Int place, Int value) noexcept nogil
    cdef bint _extend(self, Int one, Int via, Int other, Int there) noexcept nogil
    cdef void _explain(self, Int event, Int value) noexcept nogil
    cdef void _on_undo(self, Int side) noexcept nogil
    cdef bint _branch(self) noexcept nogil
    cdef double _share_cut(self, Int clause) noexcept nogil
    cdef void _begin_episode(self) noexcept nogil
    cdef bint _is_better(self, Int clause, Int one, Int other) noexcept nogil
    cdef Int _room(self, Int at) noexcept nogil
