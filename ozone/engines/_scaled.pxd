from ozone.engines._arrays cimport Int
from ozone.engines._linear cimport Linear

cdef Int ALWAYS, BY_RULE

cdef class Scaled(Linear):
    cdef bint _wake_rules(self, Int side) noexcept nogil
    cdef bint _apply(self, Int half) noexcept nogil
    cdef void _explain_rule(self, Int half, Int value) noexcept nogil
