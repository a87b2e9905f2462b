cimport cython

from ozone.kernel._stack cimport Stack
from ozone.kernel._store cimport Store

cdef int BY_FLOOR, DERIVATION, FATAL, FRESH, GROUP, HELD, HULL, HULLED, MEMBER, ORIGIN, PENDING
cdef int FINISH, SHARED, USED, VERDICTS
cdef long long UNBOUNDED

cdef class Scopes(Store):
    cdef Stack doomed, members

    cpdef object time(self, int bound)
    cpdef bint is_possible(self, int point) except -1
    cpdef bint is_certain(self, int point) except -1
    cdef int _check(self, int number) except -1
    cdef bint _implies(self, int given, int scope, bint always) noexcept
    @cython.locals(half=int)
    cdef int _gather(self, int group) except -1
    @cython.final
    cdef int _pend(self, int bound, int flags) except -1
    @cython.final
    cdef bint _supports(self, int half) noexcept
    cdef int _release_held(self, int bound) except -1
    @cython.final
    cdef int _reset(self, int bound) except -1
    cdef int _cascade(self) except -1
    cdef int _reopen(self, int choice) except -1
    cdef int _count(self, int group, int change) except -1
