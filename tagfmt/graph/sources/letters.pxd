from tagfmt.io.memory.buffer cimport Buffer, extend
from tagfmt.io.memory.simd cimport copy_letters
from tagfmt.io.memory.span cimport Span


cdef inline int put_letters(Buffer* bases, Span text) except -1 nogil:
    """Add bases in upper case, and tell whether they were all letters."""
    return copy_letters(extend(bases, text.size), text.data, text.size) == text.size
