"""The FASTQ that we write, whose records are four lines each."""

from libc.stdint cimport int64_t

from tagfmt.io.memory.span cimport Span, after, take_line
from tagfmt.records.read_names cimport first_word, without_suffix
from tagfmt.records.syntax cimport Syntax


cdef class FastqSyntax(Syntax):
    def __init__(self):
        self.is_binary = True  # in that a record tells its size

    cdef int64_t record_size(self, Span data) noexcept nogil:
        cdef Span rest = data
        for _ in range(4):
            take_line(&rest)
        return data.size - rest.size

    cdef Span name_of(self, Span record) noexcept nogil:
        return without_suffix(first_word(after(take_line(&record), 1)))
