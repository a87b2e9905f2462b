cimport cython

ctypedef long long Int

cdef Int PART

@cython.final
cdef class Datapath:
    cdef readonly int[::1] memory, table, converses
    cdef int[::1] banks, turned
    cdef Int[::1] latches
    cdef readonly Int sweeps, triangles, empty_edge, first, row, column
    cdef Int width, lanes, parts, edges, third
    cdef readonly bint changed, busy, empty

    cpdef Int enlarge(self) noexcept
    cpdef start(self, Int edges)
    @cython.locals(cycles=Int, filled=Int)
    cpdef Int run(self, Int most) noexcept
    cdef void _begin_sweep(self) noexcept
    cdef void _advance(self) noexcept
    cdef void _read_triangle(self, Int at) noexcept
    cdef void _write(self, Int edge, Int label) noexcept
    @cython.locals(label=Int)
    cdef Int _compose(self, Int first, Int second) noexcept
    @cython.locals(turned=Int)
    cdef Int _turn(self, Int label) noexcept
