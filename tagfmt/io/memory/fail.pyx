"""Raising DataError from code that runs without the GIL.

Such code is declared `except -1 nogil`, which costs a comparison per call: the GIL is taken only
once something has gone wrong. Whoever loops over the records adds the file and the line.
"""

from tagfmt.io.memory.span cimport nothing, part, to_bytes

from tagfmt.errors import DataError, excerpt


cdef int fail(
    const char* message, int64_t a=0, int64_t b=0, int64_t c=0, int64_t d=0
) except -1 nogil:
    """Raise `message`, with the numbers in place of {0} to {3}."""
    return raise_error(nothing(), message, a, b, c, d)


cdef int fail_on(Span text, const char* message, int64_t a=0, int64_t b=0) except -1 nogil:
    """Like `fail`, with a piece of the input in place of {text}."""
    return raise_error(text, message, a, b, 0, 0)


cdef int raise_error(
    Span text, const char* message, int64_t a, int64_t b, int64_t c, int64_t d
) except -1 with gil:
    raise DataError(message.decode().format(a, b, c, d, text=shown(text)))


cdef str shown(Span text):
    return excerpt(to_bytes(part(text, 0, 1000)))
