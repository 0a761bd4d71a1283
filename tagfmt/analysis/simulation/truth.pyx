"""Writing a fragment twice over: as the truth, and as the reads that an aligner is given."""

from tagfmt.io.memory.buffer cimport Buffer
from tagfmt.model.context cimport Context
from tagfmt.model.fragment cimport Fragment
from tagfmt.records.codec cimport Encoder


cdef class TruthAndReads(Encoder):
    """The reads go to the side outputs, and last, as FASTQ turns them in place."""

    cdef Encoder truth, reads

    def __init__(self, Encoder truth, Encoder reads):
        self.truth, self.reads = truth, reads

    cdef int encode(self, Fragment* fragment, Buffer* out, Context* context) except -1 nogil:
        cdef int records = self.truth.encode(fragment, out, context)
        self.reads.encode(fragment, context.sides[0], context)
        return records
