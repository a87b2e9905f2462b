ctypedef long long Int

cdef Int HORIZON

cpdef close(Int[::1] least, Int size)
cpdef Int least_difference(Int[::1] later, Int[::1] earlier, Int shift, Int first, Int last)
