"""FASTQ and FASTA records as lines that sort together with the GAF lines of the same name.

    NAME <tab> READ_MARK <tab> SEQ <tab> QUAL
"""

from libc.stdint cimport int64_t

from tagfmt.formats.read_names cimport first_word
from tagfmt.formats.records cimport READ_MARK
from tagfmt.io.buffer cimport Buffer, Bytes, put, put_byte, put_then, written
from tagfmt.io.fail cimport fail, fail_on
from tagfmt.io.limits cimport MAX_RECORD_BYTES
from tagfmt.io.line_reader cimport LineReader
from tagfmt.io.span cimport Span, at, find, take_byte

from tagfmt.errors import DataError

cdef enum State:
    BETWEEN, IN_FASTA, IN_SEQ, IN_QUAL


cdef class ReadLines(LineReader):
    """One of these reads a whole file, in which a record may have any number of lines."""

    cdef State state
    cdef Bytes current, finished
    cdef int64_t bases, missing_qualities
    cdef readonly int64_t count

    def __init__(self):
        self.current, self.finished = Bytes(), Bytes()

    def take(self):
        """The lines that have been made since the last call."""
        cdef Bytes taken = self.finished
        self.finished = Bytes()
        taken.trim()
        return memoryview(taken)

    def finish(self):
        if self.state == IN_SEQ or self.state == IN_QUAL:
            raise DataError("the file is truncated within its last record; fetch or make it again")
        if self.state == IN_FASTA:
            self.end_record()

    cdef int handle(self, Span line) except -1 nogil:
        if self.state == IN_FASTA and at(line, 0) == c">":
            self.end_record()
        if self.state == BETWEEN:
            return self.start_record(line)
        if self.state == IN_SEQ and at(line, 0) == c"+":
            put_byte(&self.current.buffer, c"\t")
            self.state, self.missing_qualities = IN_QUAL, self.bases
            return 0 if self.bases else self.end_record()
        if find(line, c"\t") < line.size:
            fail("the record has a tab among its bases or qualities")
        if self.current.buffer.size + line.size > MAX_RECORD_BYTES:
            fail("the record is larger than the limit of {0} MB", MAX_RECORD_BYTES >> 20)
        put(&self.current.buffer, line)
        if self.state != IN_QUAL:
            self.bases += line.size
            return 0
        self.missing_qualities -= line.size
        if self.missing_qualities < 0:
            fail("the record has {0} bases, and not as many qualities", self.bases)
        return 0 if self.missing_qualities else self.end_record()

    cdef int start_record(self, Span line) except -1 nogil:
        cdef Buffer* out = &self.current.buffer
        cdef Span title = line
        cdef char mark = take_byte(&title)
        cdef Span name = first_word(title)
        if mark not in b"@>" or name.size == 0 or at(name, 0) in b"@#":
            fail_on(
                line, "'{text}' is not the title of a FASTQ or FASTA record: @ or >, then a name"
            )
        self.state, self.bases = IN_SEQ if mark == c"@" else IN_FASTA, 0
        put_then(out, name, c"\t")
        put_byte(out, READ_MARK)
        return put_byte(out, c"\t")

    cdef int end_record(self) except -1 nogil:
        put_then(&self.finished.buffer, written(&self.current.buffer), c"\n")
        self.current.buffer.size, self.state = 0, BETWEEN
        self.count += 1
        return 0
