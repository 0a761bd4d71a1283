"""The linear record that SAM and BAM share."""

from tagfmt.io.fail cimport fail
from tagfmt.model.alignment cimport UNMAPPED
from tagfmt.model.cigar cimport measure


cdef class LinearFormat:
    """SAM or BAM, with the contigs of one header."""

    def __init__(self, contig_names):
        self.contigs = Names(contig_names)

    cdef int parse(self, Span data, Linear* record, Context* context) except -1 nogil:
        return 0

    cdef int write(self, const Linear* record, Buffer* out) except -1 nogil:
        return 0


cdef int64_t extent(const Linear* record) noexcept nogil:
    """The bases of its contig that a record counts as covering: always at least one."""
    return 1 if record.flags & UNMAPPED else max(measure(&record.cigar).on_path, 1)


cdef int check_seq_length(const Linear* record) except -1 nogil:
    cdef int64_t in_seq = measure(&record.cigar).in_seq
    if record.cigar.count and record.seq.size and in_seq != record.seq.size:
        fail(
            "SEQ has {0} bases but CIGAR accounts for {1}; the two must agree",
            record.seq.size, in_seq,
        )
    return 0
