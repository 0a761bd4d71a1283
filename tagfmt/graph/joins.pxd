cdef int compare_joins(const void* first, const void* second) noexcept nogil
