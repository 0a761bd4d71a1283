from tagfmt.io.memory.buffer cimport Arena, Buffer, allocate, extend
from tagfmt.io.memory.simd cimport all_between, copy_reverse_complement, copy_reversed, matching_run
from tagfmt.io.memory.span cimport Span


cdef int clean_bases(Span* bases, Arena* arena, bint as_sam) except -1 nogil


cdef inline bint is_all_acgt(Span bases) noexcept nogil:
    return matching_run(bases.data, bases.data, bases.size) == bases.size


cdef inline bint is_quality_text(Span qualities) noexcept nogil:
    return all_between(qualities.data, qualities.size, c"!", c"~")


cdef inline int put_reversed(Buffer* out, Span text) except -1 nogil:
    copy_reversed(extend(out, text.size), text.data, text.size)
    return 0


cdef inline int put_reverse_complement(Buffer* out, Span bases) except -1 nogil:
    copy_reverse_complement(extend(out, bases.size), bases.data, bases.size)
    return 0


cdef inline int reverse(Span* text, Arena* arena) except -1 nogil:
    cdef char* copy = <char*>allocate(arena, text.size)
    copy_reversed(copy, text.data, text.size)
    text.data = copy
    return 0


cdef inline int reverse_complement(Span* bases, Arena* arena) except -1 nogil:
    cdef char* copy = <char*>allocate(arena, bases.size)
    copy_reverse_complement(copy, bases.data, bases.size)
    bases.data = copy
    return 0
