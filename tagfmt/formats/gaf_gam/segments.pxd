from libc.stdint cimport int64_t

from tagfmt.graph.segment_names cimport SegmentNames
from tagfmt.io.memory.buffer cimport Arena
from tagfmt.io.memory.limits cimport MAX_LENGTH
from tagfmt.io.memory.span cimport Span
from tagfmt.model.path cimport Path, Step
from tagfmt.model.sequences cimport SequenceTable

# What a name in a path stands for.
ctypedef struct Segment:
    const SequenceTable* table  # the graph's own, or that of the segments that it was cut from
    int64_t index, length  # without the graph, its ID and the greatest length that it could have
    bint reverse


cdef class SegmentFinder:
    cdef SegmentNames nodes, names
    cdef const SequenceTable* node_table
    cdef object read_names, lock
    cdef void* has_names
    cdef bint needs_ids
    cdef int by_name(self, Span name, Segment* segment) except -1 nogil
    cdef bint has_numbered_nodes(self) noexcept nogil
    cdef bint goes_by_id(self) noexcept nogil
    cdef int by_node_id(self, int64_t id, Segment* segment, Arena* arena) except -1 nogil
    cdef int load_names(self) except -1 nogil
    cdef int add_bases(
        self, const Segment* segment, int64_t start, int64_t length, Path* path, Arena* arena
    ) except -1 nogil


cdef int refuse_graph(Span text, const char* problem, int64_t a, int64_t b) except -1 nogil
cdef int ask_for_graph(Span text, const char* problem) except -1 nogil
cdef int check_strand_is_known(const Path* stand_in) except -1 nogil


cdef inline Step somewhere_on(const Segment* segment, int64_t length) noexcept nogil:
    """A stand-in step whose offset, being one that no node has, shows that it is not known."""
    return Step(segment.index, MAX_LENGTH + 1LL, length, segment.reverse)
