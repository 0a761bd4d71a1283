"""CIGARs: their text and their arithmetic."""

from tagfmt.io.memory.buffer cimport put_byte, put_number_then
from tagfmt.io.memory.limits cimport MAX_LENGTH
from tagfmt.io.memory.span cimport is_star, take_byte, take_natural


cdef int parse_cigar(Span text, Cigar* cigar, Arena* arena) except -1 nogil:
    """Read the operations as they are written, and tell whether the text is a CIGAR at all."""
    cdef int64_t length
    cdef char code
    cigar[0] = no_cigar()
    if is_star(text):
        return True
    while True:
        length, code = take_natural(&text), take_byte(&text)
        if not 0 <= length <= MAX_LENGTH or code not in b"MIDNSHP=X":
            return False
        append_op(cigar, length, code, arena)
        if text.size == 0:
            return True


cdef int put_cigar(Buffer* out, const Cigar* cigar) except -1 nogil:
    cdef Op op
    for op in cigar.ops[:cigar.count]:
        put_number_then(out, op.length, op.code)
    return 0 if cigar.count else put_byte(out, c"*")


cdef Lengths measure(const Cigar* cigar) noexcept nogil:
    cdef Lengths lengths = Lengths(0, 0, 0, 0, 0)
    cdef Op op
    for op in cigar.ops[:cigar.count]:
        if is_aligned(op.code):
            lengths.aligned += op.length
        elif is_in_seq(op.code):
            lengths.in_seq += op.length
        elif is_skip(op.code):
            lengths.on_path += op.length
        elif op.code == c"H" and lengths.aligned + lengths.in_seq:
            lengths.hard_end += op.length
        elif op.code == c"H":
            lengths.hard_start += op.length
    lengths.in_seq += lengths.aligned
    lengths.on_path += lengths.aligned
    return lengths


cdef void reverse_cigar(Cigar* cigar) noexcept nogil:
    cdef Py_ssize_t index, last = cigar.count - 1
    for index in range(cigar.count // 2):
        cigar.ops[index], cigar.ops[last - index] = cigar.ops[last - index], cigar.ops[index]


cdef Interval aligned_interval(const Cigar* cigar) noexcept nogil:
    """From the first aligned base to the last."""
    cdef Interval interval = Interval(-1, 0)
    cdef int64_t position = 0
    cdef Op op
    for op in cigar.ops[:cigar.count]:
        if is_aligned(op.code):
            interval = Interval(
                position if interval.start < 0 else interval.start, position + op.length
            )
        position += op.length
    return interval
