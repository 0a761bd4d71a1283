"""The loop over a chunk of GFA lines."""

from tagfmt.io.fail cimport fail, fail_on
from tagfmt.io.simd cimport count_byte
from tagfmt.io.span cimport after, at, is_letter, span_of, take_until

from tagfmt.errors import DataError


cdef class LineReader:
    def read(self, lines, int64_t first):
        cdef Span line, rest = span_of(lines)
        self.line = first - 1
        try:
            with nogil:
                while rest.size:
                    line = take_until(&rest, c"\n")
                    self.line += 1
                    while at(line, line.size - 1) in b" \t\r":
                        line.size -= 1
                    if line.size and at(line, 0) != c"#":
                        check_start(line)
                        self.handle(at(line, 0), after(line, 2))
        except DataError as error:
            error.place = f"line {self.line}"
            raise
        return self

    cdef int handle(self, char kind, Span rest) except -1 nogil:
        """Deal with a line, given its type and the columns after that."""
        return 0


cdef inline int check_start(Span line) except -1 nogil:
    if at(line, 1) in b" ,;":
        fail("the columns are separated by spaces or commas; they must be separated by tabs")
    if not is_letter(at(line, 0)) or (line.size > 1 and at(line, 1) != c"\t"):
        fail_on(line, "'{text}' is not a line of GFA, which starts with one letter and a tab")
    return 0


def count_lines(lines):
    cdef Span text = span_of(lines)
    return count_byte(text.data, text.size, c"\n")
