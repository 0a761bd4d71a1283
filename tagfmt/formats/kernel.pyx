"""The loop that takes one worker through one chunk, and what becomes of bad records."""

from tagfmt.formats.records cimport (
    GAF, SAM, Chunk, format_named, fragment_name, is_read_line, next_record, put_record,
)
from tagfmt.io.buffer cimport reset
from tagfmt.io.fail cimport fail, shown
from tagfmt.io.span cimport Span, after, at, nothing, starts_with, to_str
from tagfmt.model.context cimport SKIPPED, TALLIES, tally
from tagfmt.model.fields cimport is_one_of
from tagfmt.model.tags cimport TAG_WORDS

from tagfmt.errors import DataError


cdef class Kernel:
    """Made for one chunk, run once, and then read for what it made and counted.

    Subclasses override `handle`, which deals with `self.record`, or all of `consume`.
    """

    def __init__(self, origin, bint skip_invalid=False):
        self.origin, self.skip_invalid = origin, skip_invalid
        self.format = format_named(origin.format)
        self.scratch, self.rejected = Scratch(), Bytes()
        self.context.arena = &self.scratch.arena
        self.context.synthesis_groups = nothing()
        self.sides = Bytes(), Bytes()
        for index, side in enumerate(self.sides):
            self.context.sides[index] = &(<Bytes>side).buffer

    def run(self, Chunk chunk):
        self.reader = chunk.reader(self.format)
        self.output = Bytes(self.reader.rest.size + self.reader.rest.size // 4)
        self.out = &self.output.buffer
        while True:
            try:
                with nogil:
                    self.consume()
                return self
            except DataError as error:
                if error.file or not self.skip_invalid:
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

    @property
    def rejects(self):
        return memoryview(self.rejected)

    @property
    def tallies(self):
        return [self.context.tallies[index] for index in range(<int>TALLIES)]

    @property
    def left_out(self):
        """The tags of the optional fields that were not carried over."""
        cdef int word, bit
        return [
            chr(word >> 1) + chr((word & 1) << 6 | bit)
            for word in range(TAG_WORDS) if self.context.left_out.bits[word]
            for bit in range(64) if self.context.left_out.bits[word] >> bit & 1
        ]

    cdef int consume(self) except -1 nogil:
        """Go on from wherever the last call failed."""
        while next_record(&self.reader, &self.record):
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
        if is_read_line(record.data, self.format):
            return 0
        return put_record(&self.rejected.buffer, record.data, self.format)

    cdef int keeps_aside(self) except -1 nogil:
        """Where files have been concatenated, a later header must only repeat the first."""
        if self.format == SAM:
            fail("a header line comes after the first record; join SAM files with tagfmt merge")
        if self.format == GAF:
            return at(self.record.data, 0) == c"#"
        if at(self.record.data, 0) == c"#" or at(self.record.data, 3) not in b"\t\0":
            return True
        if is_one_of(after(self.record.data, 1), "HD SQ RG"):
            return check_late_header(self, self.record.data)
        return not starts_with(self.record.data, "@PG")  # whose ID would be taken


cdef int check_late_header(Kernel kernel, Span line) except -1 with gil:
    kernel.origin.check_late_header(to_str(line), kernel.record.number)
    return False


cdef object located(Kernel kernel, Chunk chunk, error):
    cdef Reader reader = chunk.reader(kernel.format)
    cdef Record record
    if error.file:
        return error
    while next_record(&reader, &record):
        if record.number == kernel.context.place and not record.is_aside:
            error.read = shown(fragment_name(record.data, kernel.format))
    error.is_skippable = True
    return kernel.origin.locate(error, kernel.context.place)
