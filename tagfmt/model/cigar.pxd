from libc.stdint cimport int64_t

from tagfmt.io.memory.buffer cimport Arena, Buffer, doubled
from tagfmt.io.memory.span cimport Span

ctypedef struct Op:
    int64_t length
    char code  # as it is written: M, I, =, ...

ctypedef struct Cigar:
    Op* ops
    Py_ssize_t count, capacity

# How many bases of each kind a CIGAR accounts for.
ctypedef struct Lengths:
    int64_t aligned  # M, = and X
    int64_t in_seq  # those, I and S
    int64_t on_path  # those aligned, D and N
    int64_t hard_start, hard_end

# Positions along a whole read, counting hard-clipped bases.
ctypedef struct Interval:
    int64_t start, end


cdef int parse_cigar(Span text, Cigar* cigar, Arena* arena) except -1 nogil
cdef int put_cigar(Buffer* out, const Cigar* cigar) except -1 nogil
cdef Lengths measure(const Cigar* cigar) noexcept nogil
cdef Interval aligned_interval(const Cigar* cigar) noexcept nogil
cdef void reverse_cigar(Cigar* cigar) noexcept nogil


cdef inline Cigar no_cigar() noexcept nogil:
    return Cigar(NULL, 0, 0)


cdef inline bint is_aligned(char code) noexcept nogil:
    return code == c"=" or code == c"M" or code == c"X"


cdef inline bint is_in_seq(char code) noexcept nogil:
    return is_aligned(code) or code == c"I" or code == c"S"


cdef inline bint is_skip(char code) noexcept nogil:
    return code == c"D" or code == c"N"


cdef inline bint cuts_seq(Op op, int64_t seq_before, Lengths lengths) noexcept nogil:
    """Whether an operation is a hard clip with bases of SEQ on both its sides."""
    return op.code == c"H" and op.length > 0 and 0 < seq_before < lengths.in_seq


cdef inline bint has_op(const Cigar* cigar, char code) noexcept nogil:
    cdef Op op
    for op in cigar.ops[:cigar.count]:
        if op.code == code:
            return True
    return False


cdef inline int64_t count_op(const Cigar* cigar, char code) noexcept nogil:
    """The bases of all operations of one kind."""
    cdef int64_t bases = 0
    cdef Op op
    for op in cigar.ops[:cigar.count]:
        bases += op.length if op.code == code else 0
    return bases


cdef inline int append_op(Cigar* cigar, int64_t length, char code, Arena* arena) except -1 nogil:
    """Add an operation exactly as given."""
    if cigar.count == cigar.capacity:
        cigar.ops = <Op*>doubled(arena, cigar.ops, &cigar.capacity, sizeof(Op))
    cigar.ops[cigar.count] = Op(length, code)
    cigar.count += 1
    return 0


cdef inline int add_op(Cigar* cigar, int64_t length, char code, Arena* arena) except -1 nogil:
    """Add an operation, keeping the CIGAR maximal."""
    if length <= 0:
        return 0
    if cigar.count and cigar.ops[cigar.count - 1].code == code:
        cigar.ops[cigar.count - 1].length += length
        return 0
    return append_op(cigar, length, code, arena)
