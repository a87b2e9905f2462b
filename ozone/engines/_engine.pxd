from ozone.engines._arrays cimport Int
from ozone.kernel._scales cimport Scales

cdef Int FAR, MISSING, MODULUS

cdef class Engine:
    cdef readonly Int[::1] values
    cdef Int[::1] floor, order, arcs_from, source, target, weight, when, also, woken_from, woken
    cdef Int[::1] pool_from, pool, capacity, begin, offset, length, amount, present, family
    cdef Int[::1] families, setups, setups_from, longest_setup, options_from, option
    cdef Int[::1] option_length, choice_when, choice_start, terms_from, factor, term, sum_of
    cdef Int[::1] limit, rules_from, rule, rule_source, rule_target, rule_when, rule_also
    cdef Int[::1] rules_woken_from, rules_woken
    cdef readonly Int work, score, bound
    cdef Int sides, times, pools, choices, sums, state
    cdef bint has_rules
    cdef Scales scales

    cpdef run(self, Int effort)
    cdef void _search(self, Int stop) noexcept nogil
    cdef void _take_up(self) noexcept nogil
    cdef Int _random(self, Int count) noexcept nogil
    cdef Int _reached(self, Int rule, Int value) noexcept nogil
    cdef Int _setup(self, Int pool, Int earlier, Int later) noexcept nogil
    cdef void _sort(self, Int[::1] items, Int[::1] spare, Int count, Int[::1] key) noexcept nogil
