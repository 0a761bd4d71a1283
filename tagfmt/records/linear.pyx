"""What the syntaxes of SAM and BAM share."""

from tagfmt.io.memory.fail cimport fail
from tagfmt.io.memory.limits cimport MAX_LENGTH
from tagfmt.io.memory.span cimport to_natural
from tagfmt.model.alignment cimport PAIRED, READS_AFTER, READS_BEFORE
from tagfmt.model.cigar cimport measure
from tagfmt.model.fields cimport find_value
from tagfmt.model.linear cimport extent
from tagfmt.model.path cimport Base, Step, append_step, no_path
from tagfmt.records.syntax cimport WITH_FLAGS


cdef class LinearSyntax(Syntax):
    """With the contigs of one header."""

    def __init__(self, contig_names):
        self.contigs, self.flags_column = Names(contig_names), 1

    def exact(self):
        """A copy that gives floats all the digits that they need to be read back."""
        cdef LinearSyntax copy = type(self)(())
        copy.contigs, copy.exact_floats = self.contigs, True
        return copy

    cdef int parse(self, Span data, Linear* record, Context* context) except -1 nogil:
        return 0

    cdef int parse_place(self, Span data, Linear* record, Context* context) except -1 nogil:
        """At least the columns before SEQ."""
        return self.parse(data, record, context)

    cdef int read_as_sam(
        self, Span data, bint with_bases, Linear* record, Context* context
    ) except -1 nogil:
        if with_bases:
            return self.parse(data, record, context)
        return self.parse_place(data, record, context)

    cdef int64_t sum_qualities(self, Span data, int least) noexcept nogil:
        """Of those from `least` up, in a record that has been parsed."""
        return 0

    cdef int write(self, const Linear* record, Buffer* out) except -1 nogil:
        return 0

    cdef int fill_core(
        self, Span data, Linear* record, Detail detail, Core* core, Context* context
    ) except -1 nogil:
        """From a record that has its name, flags and place; for more `detail`, MAPQ and CIGAR."""
        cdef Step step
        core.name, core.flags, core.read_rank = record.name, record.flags, 0
        core.start = Base(record.contig, record.position + 1)
        if detail >= WITH_FLAGS:
            core.path, core.mapq = no_path(), record.mapq
            if record.contig >= 0:
                step = Step(record.contig, record.position, extent(record), False)
                append_step(&core.path, step, context.arena)
        if record.flags & PAIRED and record.flags & READS_BEFORE:
            core.read_rank = MAX_LENGTH
            if record.flags & READS_AFTER:
                self.parse(data, record, context)
                core.read_rank = max(
                    1, min(to_natural(find_value(record.fields, "FI")), MAX_LENGTH - 1)
                )
        return 0


cdef int check_seq_length(const Linear* record) except -1 nogil:
    cdef int64_t in_seq = measure(&record.cigar).in_seq
    if record.cigar.count and record.seq.size and in_seq != record.seq.size:
        fail(
            "SEQ has {0} bases but CIGAR accounts for {1}; the two must agree",
            record.seq.size, in_seq,
        )
    return 0
