from libc.stdint cimport int64_t

from tagfmt.io.memory.span cimport Span

# The subclasses of DataError.
cdef enum Fault:
    PLAIN_FAULT, GRAPH_NEEDED, GRAPH_MISFIT, READ_MISFIT, UNCONVERTIBLE_RECORD


cdef int fail(
    const char* message, int64_t a=*, int64_t b=*, int64_t c=*, int64_t d=*
) except -1 nogil
cdef int fail_on(Span text, const char* message, int64_t a=*, int64_t b=*) except -1 nogil
cdef int fail_as(
    Fault fault, Span text, const char* message, int64_t a=*, int64_t b=*
) except -1 nogil
cdef str shown(Span text)
