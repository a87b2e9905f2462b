from ozone.engines._arrays cimport Int
from ozone.engines._clauses cimport Clauses

cdef Int ALWAYS, BY_ARC, BY_BROKEN_ARC, BY_LOOP, BY_SUM

cdef class Linear(Clauses):
    cdef bint _wake_arcs(self, Int side) noexcept nogil
    cdef bint _push(self, Int half) noexcept nogil
    cdef bint _is_loop(self, Int half) noexcept nogil
    cdef void _explain_loop(self, Int half) noexcept nogil
    cdef void _explain_arc(self, Int half, Int value) noexcept nogil
    cdef void _explain_broken_arc(self, Int half, Int event) noexcept nogil
    cdef bint _is_older(self, Int half, Int event) noexcept nogil
    cdef bint _check_sum(self, Int total) noexcept nogil
    cdef void _explain_sum(self, Int total, Int event, Int value) noexcept nogil
