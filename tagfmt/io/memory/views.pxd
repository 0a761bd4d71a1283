cdef object unshared(object data)
