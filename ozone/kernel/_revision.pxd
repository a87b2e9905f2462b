cimport cython

from ozone.kernel._graph cimport Graph
from ozone.kernel._heap cimport Heap
from ozone.kernel._scales cimport Scales
from ozone.kernel._stack cimport Stack

cdef int BY_HULL, CALLBACK, DEFERRED, DERIVATION, FATAL, FILTERED, FRESH, GROUP, GUARDED
cdef int HAS_FILTER, HELD, HULL, HULLED, INDIRECT, INERT, JUMPED, MEMBER, ORIGIN, PENDING, SHARED
cdef int SPECIAL, STALE_HULL, UNORDERED, USED, VERDICTS, WIDE_HULL, CALL_COST
cdef int DOMAIN, HAS_DOMAIN
cdef long long HORIZON, MISSING, NEVER, UNBOUNDED

cdef class Revision(Graph):
    cdef object client
    cdef readonly Scales scales
    cdef Heap heap
    cdef Stack deferred
    cdef bint queueing
    cdef readonly int failure
    cdef public long long work

    @cython.locals(has_hull=bint)
    cdef int _pull(self, int bound) except -1
    @cython.locals(half=int)
    cdef void _scan(self, int bound) except *
    @cython.final
    @cython.locals(computed='long long', flags=int)
    cdef bint _revise(self, int half, int source, int bound) except -1
    @cython.final
    @cython.locals(has_member=bint)
    cdef bint _revise_hull(self, int bound, bint at_any_width) except -1
    @cython.final
    @cython.locals(value='long long')
    cdef void _filter(self, int bound) except *
    @cython.final
    cdef int _derive(self, int bound, int support, int flags) except -1
    @cython.final
    cdef int _set(self, int bound, long long value) except -1
    @cython.final
    cdef long long _compute(self, int half, long long value, long long known) except? -1
    @cython.final
    @cython.locals(half=int, before='long long', filters=int)
    cdef int _confine(self, int bound) except -1
    cdef void _rule_out(self, int bound) except *
    @cython.locals(at=Py_ssize_t, half=int)
    cdef int _wake(self, int scope, int kind) except -1
    cdef int _defer(self, int bound) except -1
    @cython.final
    cdef int _enqueue(self, int bound) except -1
