from tagfmt.io.buffer cimport Buffer, extend, put
from tagfmt.io.simd cimport all_between
from tagfmt.io.span cimport Span, is_letter


cdef inline int put_letters(Buffer* bases, Span text) except -1 nogil:
    """Add bases in upper case, and tell whether they were all letters."""
    cdef Py_ssize_t index
    cdef bint are_letters = True
    if all_between(text.data, text.size, c"A", c"Z"):
        put(bases, text)
        return True
    cdef char* out = extend(bases, text.size)
    for index in range(text.size):
        are_letters &= is_letter(text.data[index])
        out[index] = text.data[index] & ~0x20
    return are_letters
