cimport cython

ctypedef long long Int

cdef Int HORIZON, MISSING, NEVER, UNBOUNDED
cdef Int FIRST, LAST, KNOWN, KNOWN_INDEX, DENSE, SETTLED, PERIOD, SETTLED_INDEX, GAIN, NEAR
cdef Int FIELDS, NEARBY

@cython.final
cdef class Scales:
    cdef Int[::1] starts, ends, indexes, fields, rules
    cdef Int size
    cdef readonly Int rule_count

    cpdef Int follow(self, Int rule, Int backward, Int value) noexcept nogil
    cpdef Int index_after(self, Int scale, Int tick) noexcept nogil
    cpdef Int index_before(self, Int scale, Int tick) noexcept nogil
    cpdef Int first_tick(self, Int scale, Int index) noexcept nogil
    cpdef Int last_tick(self, Int scale, Int index) noexcept nogil
    cdef inline Int _periods(self, Int value, Int settled, Int period) noexcept nogil
    cdef inline Int _search(self, Int at, Int[::1] column, Int least) noexcept nogil
    cdef Int _edge(self, Int at, Int index, Int is_last) noexcept nogil
