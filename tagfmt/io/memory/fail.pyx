"""Raising DataError from code that runs without the GIL.

Such code is declared `except -1 nogil`, which costs a comparison per call: the GIL is taken only
once something has gone wrong. Whoever loops over the records adds the file and the line.
"""

from tagfmt.io.memory.span cimport nothing, part, to_bytes

from tagfmt.errors import DataError, GraphMisfit, GraphNeeded, ReadMisfit, Unconvertible, excerpt

cdef tuple ERRORS_BY_FAULT = (DataError, GraphNeeded, GraphMisfit, ReadMisfit, Unconvertible)


cdef int fail(
    const char* message, int64_t a=0, int64_t b=0, int64_t c=0, int64_t d=0
) except -1 nogil:
    """Raise `message`, with the numbers in place of {0} to {3}."""
    return raise_error(PLAIN_FAULT, nothing(), message, a, b, c, d)


cdef int fail_on(Span text, const char* message, int64_t a=0, int64_t b=0) except -1 nogil:
    """Like `fail`, with a piece of the input in place of {text}."""
    return raise_error(PLAIN_FAULT, text, message, a, b, 0, 0)


cdef int fail_as(
    Fault fault, Span text, const char* message, int64_t a=0, int64_t b=0
) except -1 nogil:
    """Like `fail_on`, for a fault that callers tell from others."""
    return raise_error(fault, text, message, a, b, 0, 0)


cdef int raise_error(
    Fault fault, Span text, const char* message, int64_t a, int64_t b, int64_t c, int64_t d
) except -1 with gil:
    raise ERRORS_BY_FAULT[<int>fault](message.decode().format(a, b, c, d, text=shown(text)))


cdef str shown(Span text):
    return excerpt(to_bytes(part(text, 0, 1000)))
