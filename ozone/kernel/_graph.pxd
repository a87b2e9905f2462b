cimport cython

from ozone.kernel._scopes cimport Scopes

cdef int BY_FLOOR, CALLBACK, FILTERED, FRESH, GROUP, GUARDED, HAS_FILTER, HULL, HULLED, INERT
cdef int FINISH, MEMBER, MINIMUM, ORIGIN, UNORDERED, WATCHED
cdef long long HORIZON, NEVER, UNBOUNDED
cdef int DOMAIN, HAS_DOMAIN

cdef class Graph(Scopes):
    @cython.locals(bound=int)
    cpdef int add_interval(self, int scope, bint watched) except -1
    cpdef int add_group(self, int within) except -1
    @cython.locals(bound=int)
    cpdef remove_member(self, int member)
    cpdef int add_arc(
        self, int tail, int head, long long weight, int forward, int backward, int chain
    ) except -1
    cpdef int add_range(
        self, int tail, int head, long long low, long long high, int chain
    ) except -1
    cpdef label(self, int chain, unsigned char tag, object owner)
    cpdef remove_chain(self, int chain)
    @cython.locals(bound=int)
    cpdef set_filter(self, int interval, bint present)
    @cython.locals(bound=int)
    cdef int _add_member(self, int group) except -1
    cdef int _activate(self, int half, int kind) except -1
    @cython.locals(half=int)
    cdef int _remove_arc(self, int arc) except -1
    cpdef int add_rule(
        self, int tail, int head, long long weight, int kind, int rule, int chain
    ) except -1
    cpdef int add_domain(self, int point, int rule, int chain) except -1
