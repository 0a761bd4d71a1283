"""Reading FASTA text in pieces of any size, as a line may be a whole chromosome."""

cimport cython
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from tagfmt.graph.sources.letters cimport put_letters
from tagfmt.io.memory.buffer cimport Buffer, Bytes, extend, put, put_byte, put_u64
from tagfmt.io.memory.fail cimport fail, fail_on
from tagfmt.io.memory.simd cimport copy_letters
from tagfmt.io.memory.span cimport Span, at, find, skip, span_of, starts_with, take

from tagfmt.errors import DataError


@cython.final
cdef class Stripped:
    """A piece's bases without their line ends, as any thread can find them."""

    cdef object piece
    cdef Bytes bases  # None if the piece has anything else
    cdef int64_t newlines
    cdef Bytes store  # the reader's, kept alive for a worker that may outlast it
    cdef char* home  # in that, once the bases have a place

    def __init__(self, piece):
        cdef Span text = span_of(piece)
        cdef Py_ssize_t size
        self.piece, self.bases = piece, Bytes(text.size)
        cdef Buffer* bases = &self.bases.buffer
        with nogil:
            while text.size:
                size = copy_letters(bases.data + bases.size, text.data, text.size)
                bases.size += take(&text, size).size
                take(&text, starts_with(text, "\r\n"))
                if not skip(&text, c"\n"):
                    break
                self.newlines += 1
        if text.size:
            self.bases = None

    def move_home(self):
        with nogil:
            if self.home:
                memcpy(self.home, self.bases.buffer.data, self.bases.buffer.size)


cdef class FastaReader:
    cdef readonly Bytes bases
    cdef readonly Bytes starts  # where each record's bases begin
    cdef readonly Bytes titles  # each record's title, after a newline
    cdef int64_t line
    cdef bint in_line, in_title

    def __init__(self, Py_ssize_t expected_bases):
        self.bases, self.starts, self.titles = Bytes(expected_bases), Bytes(), Bytes()

    def feed(self, Stripped piece):
        """The caller must have the piece `move_home` before the store next grows."""
        cdef Span text = span_of(piece.piece)
        cdef bint ends_line = at(text, text.size - 1) == c"\n"
        if piece.bases is not None and self.starts.buffer.size and not self.in_title:
            piece.store = self.bases
            piece.home = extend(&self.bases.buffer, piece.bases.buffer.size)
            self.line += piece.newlines + (not ends_line) - self.in_line
            self.in_line = not ends_line
            return piece
        try:
            with nogil:
                while text.size:
                    self.add(take(&text, find(text, c"\n")))
                    self.in_line = not skip(&text, c"\n")
        except DataError as error:
            error.place = f"line {self.line}"
            raise
        return piece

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


def bases_in(lines):
    """Of text without titles: its letters, in upper case."""
    cdef Span rest = span_of(lines)
    cdef Bytes bases = Bytes(rest.size)
    cdef Buffer* out = &bases.buffer
    with nogil:
        while rest.size:
            out.size += take(&rest, copy_letters(out.data + out.size, rest.data, rest.size)).size
            if rest.size and at(rest, 0) not in b"\n\r \t":
                fail_on(take(&rest, 1), "'{text}' is not a base; remove what is not a letter")
            take(&rest, 1)
    return memoryview(bases)
