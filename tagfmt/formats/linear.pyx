"""The linear record that SAM and BAM share, and conversion between the two."""

from tagfmt.formats.kernel cimport Kernel
from tagfmt.io.fail cimport fail
from tagfmt.model.cigar cimport measure


cdef class LinearFormat:
    """SAM or BAM, with the contigs of one header."""

    def __init__(self, contig_names):
        self.contigs = Names(contig_names)

    cdef int parse(self, Span data, Linear* record, Context* context) except -1 nogil:
        return 0

    cdef int write(self, const Linear* record, Buffer* out) except -1 nogil:
        return 0


cdef int check_seq_length(const Linear* record) except -1 nogil:
    cdef int64_t in_seq = measure(&record.cigar).in_seq
    if record.cigar.count and record.seq.size and in_seq != record.seq.size:
        fail(
            "SEQ has {0} bases but CIGAR accounts for {1}; the two must agree",
            record.seq.size, in_seq,
        )
    return 0


cdef class Transcoder(Kernel):
    """SAM to BAM or back, field for field."""

    cdef LinearFormat source, target

    def __init__(self, origin, LinearFormat source, LinearFormat target, skip_invalid):
        super().__init__(origin, skip_invalid)
        self.source, self.target = source, target

    cdef int handle(self) except -1 nogil:
        cdef Linear record
        self.source.parse(self.record.data, &record, &self.context)
        self.target.write(&record, self.out)
        self.records += 1
        return 0
