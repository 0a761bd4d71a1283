from libc.stdint cimport int64_t

from tagfmt.io.memory.span cimport Span


cdef int fail(
    const char* message, int64_t a=*, int64_t b=*, int64_t c=*, int64_t d=*
) except -1 nogil
cdef int fail_on(Span text, const char* message, int64_t a=*, int64_t b=*) except -1 nogil
cdef str shown(Span text)
