cimport cython

from ozone.engines._arrays cimport Int
from ozone.engines._sequences cimport Sequences

cdef Int ALWAYS, FAR, MEMORY, STALE_MOVES

cdef class Tabu(Sequences):
    cdef Int[::1] path, run_of, run_head, order_banned, way_banned, trial, local_head, local_way
    cdef Int[::1] base_head, base_way
    cdef readonly Int moves
    cdef Int path_size, stale, local, base, estimate, ties, mover, move_to, move_way

    cdef void _take_up(self) noexcept nogil
    cdef void _search(self, Int stop) noexcept nogil
    cdef void _remember(self) noexcept nogil
    cdef void _restart(self) noexcept nogil
    cdef bint _is_valid(self) noexcept nogil
    cdef bint _is_set_up(self, Int operation) noexcept nogil
    cdef void _write(self, Int variable, Int value) noexcept nogil
    cdef bint _is_taken(self, Int condition) noexcept nogil
    cdef bint _step(self, bint at_random) noexcept nogil
    cdef Int _tenure(self) noexcept nogil
    @cython.locals(ties=Int)
    cdef void _trace_path(self) noexcept nogil
    cdef bint _offer(self, Int estimate, bint is_banned, bint at_random) noexcept nogil
    cdef void _try_block(self, Int first, Int last, bint at_random) noexcept nogil
    cdef Int _slot(self, Int earlier, Int later) noexcept nogil
    @cython.locals(leaves_late=Int, arrives_early=Int, is_swap=Int, first=Int, size=Int, is_banned=Int)
    cdef void _try_shift(self, Int source, Int target, bint at_random) noexcept nogil
    cdef Int _longest_through(self, Int previous, Int size, Int following) noexcept nogil
    cdef void _shift(self, Int source, Int target) noexcept nogil
    @cython.locals(is_end=Int, is_banned=Int)
    cdef void _try_way(self, Int operation, Int way, bint at_random) noexcept nogil
