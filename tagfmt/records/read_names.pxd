# What a name says of a read's fragment, and how FASTQ and GAF tell the reads of a pair apart.

from tagfmt.io.memory.buffer cimport Buffer, put, put_byte
from tagfmt.io.memory.simd cimport find_either
from tagfmt.io.memory.span cimport Span, at, equal, is_star, part


cdef inline Span first_word(Span text) noexcept nogil:
    """A read's name in FASTQ, and in GAF, where some aligners copy the FASTQ's whole title."""
    return Span(text.data, find_either(text.data, text.size, c"\t", c" "))


cdef inline bint is_same_fragment(Span name, Span other) noexcept nogil:
    """Each record named * is one of its own."""
    return equal(name, other) and not is_star(name)


cdef inline int mate_suffix(Span name) noexcept nogil:
    """0 for a name that ends in /1, 1 for /2, and otherwise -1."""
    if name.size > 2 and at(name, name.size - 2) == c"/" and at(name, name.size - 1) in b"12":
        return at(name, name.size - 1) - c"1"
    return -1


cdef inline Span without_suffix(Span name) noexcept nogil:
    return name if mate_suffix(name) < 0 else part(name, 0, name.size - 2)


cdef inline int put_mate_name(Buffer* out, Span name, int suffix) except -1 nogil:
    put(out, name)
    if suffix >= 0:
        put_byte(out, c"/")
        put_byte(out, c"1" + suffix)
    return 0
