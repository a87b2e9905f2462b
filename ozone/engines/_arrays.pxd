cimport cython

ctypedef long long Int

@cython.locals(view=Int[::1], result=object)
cpdef gathered(Int[::1] items, Int[::1] order)

@cython.locals(first=Int[::1], places=Int[::1], firsts=object, result=object)
cpdef grouped(Int[::1] keys, Int count)

@cython.locals(
    component=Int[::1], entered=Int[::1], lowest=Int[::1], cursor=Int[::1], path=Int[::1],
    unplaced=Int[::1], result=object,
)
cpdef components(Int[::1] first, Int[::1] target, Int[::1] weight, Int lightest)

@cython.locals(tail=Int[::1], passed=Int[::1], result=object)
cpdef tails(Int[::1] first, Int[::1] target, Int[::1] weight, Int[::1] counts, Int[::1] order)
