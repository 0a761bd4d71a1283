"""Reading FASTA text in pieces of any size, as a line may be a whole chromosome."""

from libc.stdint cimport int64_t

from tagfmt.graph.sources.letters cimport put_letters
from tagfmt.io.buffer cimport Bytes, put, put_byte, put_u64
from tagfmt.io.fail cimport fail, fail_on
from tagfmt.io.span cimport Span, at, find, skip, span_of, take

from tagfmt.errors import DataError


cdef class FastaReader:
    cdef readonly Bytes bases
    cdef readonly Bytes starts  # where each record's bases begin
    cdef readonly Bytes titles  # each record's title, after a newline
    cdef int64_t line
    cdef bint in_line, in_title

    def __init__(self, Py_ssize_t expected_bases):
        self.bases, self.starts, self.titles = Bytes(expected_bases), Bytes(), Bytes()

    def feed(self, piece):
        cdef Span text = span_of(piece)
        try:
            with nogil:
                while text.size:
                    self.add(take(&text, find(text, c"\n")))
                    self.in_line = not skip(&text, c"\n")
        except DataError as error:
            error.place = f"line {self.line}"
            raise

    def finish(self):
        put_u64(&self.starts.buffer, self.bases.buffer.size)
        self.bases.trim()

    cdef int add(self, Span text) except -1 nogil:
        """Take a line, or as much of it as there is in one piece."""
        if not self.in_line:
            self.line += 1
            self.in_title = skip(&text, c">")
            if self.in_title:
                put_byte(&self.titles.buffer, c"\n")
                put_u64(&self.starts.buffer, self.bases.buffer.size)
        if self.in_title:
            return put(&self.titles.buffer, text)
        while text.size and at(text, text.size - 1) in b" \t\r":
            text.size -= 1
        if text.size and self.starts.buffer.size == 0:
            fail("there are bases before the first title line, which starts with >")
        if not put_letters(&self.bases.buffer, text):
            fail_on(text, "'{text}' is not a string of bases; remove what is not a letter")
        return 0
