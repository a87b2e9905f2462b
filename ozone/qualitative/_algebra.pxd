cimport cython

ctypedef long long Int

cdef Int HALF, MOST_SLOTS

@cython.final
cdef class Algebra:
    cdef readonly Int size, universal, tractable_count
    cdef readonly int[::1] hulls, tractable
    cdef int[::1] table, converses, weights, counts, rows, held, place
    cdef Int row_size, rows_end
    cdef bint whole_labels, is_narrow

    @cython.locals(label=Int, at=Int)
    cpdef learn_tractable(self, int[::1] convex, int[::1] generic)
    cpdef Int converse(self, Int label) noexcept
    cpdef Int weight(self, Int label) noexcept
    cpdef Int count(self, Int label) noexcept
    cpdef Py_ssize_t compose(self, Int first, Int second) except -1
    cdef Int _through(self, Int row, Int label) noexcept
    cdef Py_ssize_t _row(self, Int label) except -1
    cdef Py_ssize_t _new_row(self, Int label) except -1

@cython.locals(sums='int[::1]', result=object, value=Int)
cdef _sums(list values)
