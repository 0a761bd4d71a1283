"""The loop that takes one worker through one chunk, and what becomes of bad records."""

from tagfmt.io.memory.buffer cimport reset
from tagfmt.io.memory.fail cimport shown
from tagfmt.io.memory.span cimport Span, nothing, span_of, to_str
from tagfmt.model.context cimport SKIPPED, TALLIES, tally
from tagfmt.model.fields cimport has_linear_tag
from tagfmt.model.tags cimport TAG_WORDS
from tagfmt.records.chunks cimport Chunk
from tagfmt.records.syntax cimport KEEP_ASIDE, REPEATS_HEADER, next_record, put_record

from tagfmt.errors import DataError, GraphNeeded


cdef class Kernel:
    """Made for one chunk, run once, and then read for what it made and counted.

    Subclasses override `handle`, which deals with `self.record`, or all of `consume`.
    """

    def __init__(self, file_info, bint skip_invalid=False):
        self.file_info, self.skip_invalid = file_info, skip_invalid
        self.syntax = file_info.syntax
        self.scratch, self.rejected = Scratch(), Bytes()
        self.context.arena = &self.scratch.arena
        self.context.synthesis_groups = nothing()
        self.trial = self.context
        self.sides = Bytes(), Bytes()
        for index, side in enumerate(self.sides):
            self.context.sides[index] = &(<Bytes>side).buffer

    def run(self, Chunk chunk):
        self.cursor = chunk.cursor()
        self.output = Bytes(self.cursor.rest.size + self.cursor.rest.size // 4)
        self.out = &self.output.buffer
        while True:
            try:
                with nogil:
                    self.consume()
                return self
            except DataError as error:
                if error.file or not self.skip_invalid or isinstance(error, GraphNeeded):
                    raise located(self, chunk, error) from None
                self.out.size = self.committed
                self.recover()

    @property
    def data(self):
        return memoryview(self.output)

    def trimmed(self):
        """`data` in no more memory than it needs, for one who will hold it long."""
        self.output.trim()
        return self.data

    def forget_records(self):
        self.output, self.sides, self.labels = Bytes(), (Bytes(), Bytes()), None

    @property
    def rejects(self):
        return memoryview(self.rejected)

    @property
    def tallies(self):
        return [self.context.tallies[index] for index in range(<int>TALLIES)]

    @property
    def has_mates(self):
        return self.context.has_mates

    @property
    def left_out(self):
        """The tags of the optional fields that were not carried over."""
        cdef int word, bit
        tags = [
            bytes((word >> 1, (word & 1) << 6 | bit))
            for word in range(TAG_WORDS) if self.context.left_out.bits[word]
            for bit in range(64) if self.context.left_out.bits[word] >> bit & 1
        ]
        return [tag.decode() for tag in tags if not has_linear_tag(span_of(tag))]

    cdef int consume(self) except -1 nogil:
        """Go on from wherever the last call failed."""
        while next_record(self.syntax, &self.cursor, &self.record):
            self.context.place, self.committed = self.record.number, self.out.size
            reset(self.context.arena)
            if not self.record.is_aside or self.keeps_aside():
                self.handle()
        return 0

    cdef int handle(self) except -1 nogil:
        return 0

    cdef int recover(self) except -1:
        """Put aside whatever made `consume` fail."""
        return self.reject(self.record)

    cdef int reject(self, Record record) except -1 nogil:
        tally(&self.context, SKIPPED)
        if self.syntax.is_given_read(record.data):
            return 0
        return put_record(self.syntax, &self.rejected.buffer, record.data)

    cdef int keeps_aside(self) except -1 nogil:
        cdef int treatment = self.syntax.treat_aside(self.record.data)
        if treatment == REPEATS_HEADER:
            check_late_header(self, self.record.data)
        return treatment == KEEP_ASIDE


cdef int check_late_header(Kernel kernel, Span line) except -1 with gil:
    kernel.file_info.check_late_header(to_str(line), kernel.record.number)
    return 0


cdef object located(Kernel kernel, Chunk chunk, error):
    cdef Cursor cursor = chunk.cursor()
    cdef Record record
    if error.file:
        return error
    while next_record(kernel.syntax, &cursor, &record):
        if record.number == kernel.context.place and not record.is_aside:
            error.read = shown(kernel.syntax.name_of(record.data))
    error.is_skippable = not isinstance(error, GraphNeeded)
    error.is_of_fragment = kernel.is_flushing
    return kernel.file_info.locate(error, kernel.context.place)
