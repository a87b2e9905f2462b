cimport cython

from ozone.kernel._heap cimport Heap
from ozone.kernel._scopes cimport Scopes

ctypedef long long Int

cdef int HULL, INERT
cdef Int HORIZON

@cython.locals(
    slack=Int[::1], wanted=Int[::1], heap=Heap, point=int, half=int, left=Int, work=Int, room=Int,
    gap=Int,
)
cpdef list least_differences(Scopes store, int source, list points)
