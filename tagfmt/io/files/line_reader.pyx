"""The loop over a chunk of lines, for files other than alignments."""

from tagfmt.io.memory.simd cimport count_byte
from tagfmt.io.memory.span cimport at, span_of, take_line

from tagfmt.errors import DataError


cdef class LineReader:
    def read(self, lines, int64_t first):
        cdef Span line, rest = span_of(lines)
        self.line = first - 1
        try:
            with nogil:
                while rest.size:
                    line = take_line(&rest)
                    self.line += 1
                    while at(line, line.size - 1) in b" \t\r":
                        line.size -= 1
                    if line.size:
                        self.handle(line)
        except DataError as error:
            error.place = f"line {self.line}"
            raise
        return self

    cdef int handle(self, Span line) except -1 nogil:
        """Deal with a line that is not blank, and has lost its trailing white space."""
        return 0


def count_lines(lines):
    cdef Span text = span_of(lines)
    cdef Py_ssize_t count
    with nogil:
        count = count_byte(text.data, text.size, c"\n")
    return count
