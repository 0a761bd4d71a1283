"""The records of --reads, as lines that sort together with the GAF lines of the same name.

    NAME <tab> READ_MARK <tab> SEQ <tab> QUAL <tab> optional fields
"""

from libc.stdint cimport int64_t

from tagfmt.formats.gaf.names cimport READ_MARK
from tagfmt.io.files.line_reader cimport LineReader
from tagfmt.io.memory.buffer cimport Buffer, Bytes, put, put_byte, put_then, written
from tagfmt.io.memory.fail cimport fail, fail_on
from tagfmt.io.memory.limits cimport MAX_RECORD_BYTES
from tagfmt.io.memory.span cimport Span, after, at, find, is_letter, take_byte, take_until
from tagfmt.model.alignment cimport (
    PAIRED, READS_AFTER, READS_BEFORE, REVERSE, SECONDARY, SUPPLEMENTARY,
)
from tagfmt.model.bases cimport reverse, reverse_complement
from tagfmt.model.linear cimport Linear
from tagfmt.model.stranded_fields cimport turn_fields
from tagfmt.records.kernel cimport Kernel
from tagfmt.records.linear cimport LinearSyntax
from tagfmt.records.read_names cimport first_word, mate_suffix, put_mate_name

from tagfmt.errors import DataError

cdef enum State:
    BETWEEN, IN_FASTA, IN_SEQ, IN_QUAL


cdef class ReadLines(LineReader):
    """One of these reads a whole file, in which a record may have any number of lines."""

    cdef State state
    cdef Bytes current, comment, finished
    cdef int64_t bases, missing_qualities
    cdef readonly int64_t count

    def __init__(self):
        self.current, self.comment, self.finished = Bytes(), Bytes(), Bytes()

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
        if mark not in b"@>" or name.size == 0:
            fail_on(
                line, "'{text}' is not the title of a FASTQ or FASTA record: @ or >, then a name"
            )
        self.state, self.bases = IN_SEQ if mark == c"@" else IN_FASTA, 0
        put_fields_of(&self.comment.buffer, after(title, name.size + 1))
        return put_read_start(out, name, -1)

    cdef int end_record(self) except -1 nogil:
        if self.state == IN_FASTA:
            put_byte(&self.current.buffer, c"\t")
        put(&self.finished.buffer, written(&self.current.buffer))
        put_then(&self.finished.buffer, written(&self.comment.buffer), c"\n")
        self.current.buffer.size = self.comment.buffer.size = 0
        self.state = BETWEEN
        self.count += 1
        return 0


cdef class LinearReadLines(Kernel):
    """Of SAM or BAM. Records other than primaries leave a blank line, which keeps the count."""

    cdef LinearSyntax parser

    def __init__(self, file_info):
        super().__init__(file_info)
        self.parser = file_info.syntax.exact()

    cdef int handle(self) except -1 nogil:
        cdef Linear read
        self.parser.parse(self.record.data, &read, &self.context)
        if not read.flags & (SECONDARY | SUPPLEMENTARY):
            if read.flags & REVERSE:
                reverse_complement(&read.seq, self.context.arena)
                reverse(&read.qual, self.context.arena)
                turn_fields(&read.fields, read.seq.size, &self.context)
            put_read_start(self.out, read.name, suffix_for(&read))
            put_then(self.out, read.seq, c"\t")
            put_then(self.out, read.qual, c"\t")
            put(self.out, read.fields)
        return put_byte(self.out, c"\n")


cdef int suffix_for(const Linear* read) noexcept nogil:
    cdef bint is_first = read.flags & READS_AFTER != 0, is_last = read.flags & READS_BEFORE != 0
    if not read.flags & PAIRED or is_first == is_last or mate_suffix(read.name) >= 0:
        return -1
    return is_last


cdef int put_read_start(Buffer* out, Span name, int suffix) except -1 nogil:
    put_mate_name(out, name, suffix)
    put_byte(out, c"\t")
    put_byte(out, READ_MARK)
    return put_byte(out, c"\t")


cdef int put_fields_of(Buffer* out, Span comment) except -1 nogil:
    """The optional fields in a title. Only where tabs part them can they hold spaces."""
    cdef char separator = c"\t" if find(comment, c"\t") < comment.size else c" "
    cdef Span word
    while comment.size:
        word = take_until(&comment, separator)
        if is_letter(at(word, 0)) and at(word, 2) == at(word, 4) == c":" and (
            at(word, 3) in b"AifZHB"
        ):
            put_byte(out, c"\t")
            put(out, word)
    return 0
