"""The cs field, from which a read's aligned bases can be rebuilt."""

from libc.stdint cimport int64_t
from libc.string cimport memset

from tagfmt.io.buffer cimport extend, put, put_byte, put_number
from tagfmt.io.fail cimport fail_on
from tagfmt.io.limits cimport MAX_LENGTH
from tagfmt.io.span cimport after, at, is_letter, take, take_byte, take_natural
from tagfmt.model.cigar cimport Op, add_op, is_aligned, is_in_seq, is_skip, no_cigar


cdef int read_cs(Span text, Span path_bases, Cigar* cigar, Buffer* read) except -1 nogil:
    """The bases come out in whatever case they were written."""
    cdef Span letters, whole = text
    cdef int64_t length
    cdef char kind, code
    cigar[0] = no_cigar()
    while text.size:
        kind, letters = take_byte(&text), take_letters(&text)
        length, code = letters.size, op_code(kind)
        if kind == c":" or kind == c"~":
            length = take_natural(&text) if letters.size == (2 if kind == c"~" else 0) else -1
            take_letters(&text)
        elif kind == c"*":
            length, letters = 1 if letters.size == 2 else -1, after(letters, 1)
        if not (code and 0 <= length <= MAX_LENGTH):
            fail_on(whole, "the cs field '{text}' is not a series of :n, *rq, +seq, -seq and =seq")
        add_op(cigar, length, code, read.arena)
        if kind == c":":
            letters = take(&path_bases, length)
        elif code != c"I":
            take(&path_bases, length)
        if not is_skip(code):
            put(read, letters)
    return 0


cdef inline char op_code(char kind) noexcept nogil:
    if kind in b":=":
        return c"="
    if kind in b"-~":
        return c"D" if kind == c"-" else c"N"
    return c"X" if kind == c"*" else c"I" if kind == c"+" else 0


cdef inline Span take_letters(Span* text) noexcept nogil:
    cdef Py_ssize_t size = 0
    while is_letter(at(text[0], size)):
        size += 1
    return take(text, size)


cdef int spell_matches(const Cigar* cigar, Span path_bases, Buffer* read) except -1 nogil:
    """The read's bases where a CIGAR says that they match, and 0 for the others."""
    cdef Span under
    cdef Op op
    for op in cigar.ops[:cigar.count]:
        under = take(&path_bases, op.length if is_aligned(op.code) or is_skip(op.code) else 0)
        if op.code == c"=":
            put(read, under)
        elif is_in_seq(op.code):
            memset(extend(read, op.length), 0, op.length)
    return 0


cdef int put_cs(Buffer* out, const Cigar* cigar, Span read, Span path_bases) except -1 nogil:
    cdef Span own, under
    cdef Py_ssize_t index
    cdef Op op
    for op in cigar.ops[:cigar.count]:
        own = take(&read, 0 if op.code == c"D" else op.length)
        under = take(&path_bases, 0 if op.code == c"I" else op.length)
        if op.code == c"=":
            put_byte(out, c":")
            put_number(out, op.length)
        elif op.code == c"X":
            for index in range(op.length):
                put_byte(out, c"*")
                put_byte(out, at(under, index) | 0x20)
                put_byte(out, at(own, index) | 0x20)
        else:
            put_byte(out, c"+" if op.code == c"I" else c"-")
            put_lower(out, own if op.code == c"I" else under)
    return 0


cdef inline int put_lower(Buffer* out, Span letters) except -1 nogil:
    cdef char* lower = extend(out, letters.size)
    cdef Py_ssize_t index
    for index in range(letters.size):
        lower[index] = letters.data[index] | 0x20
    return 0
