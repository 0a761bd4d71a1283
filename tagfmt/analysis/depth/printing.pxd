from libc.stdint cimport int64_t

from tagfmt.analysis.depth.coverage cimport PAGE, Coverage
from tagfmt.io.memory.buffer cimport Buffer
from tagfmt.model.sequences cimport SequenceTable

# The last that was read, as short sequences share one.
ctypedef struct DepthPage:
    int64_t end
    int64_t depths[PAGE]


cdef int64_t summed_depth(
    Coverage coverage, const SequenceTable* graph, int64_t index, DepthPage* page
) except -1 nogil
cdef int put_mean(Buffer* out, int64_t total, int64_t count) except -1 nogil
