from libc.stdint cimport int64_t

from tagfmt.formats.gaf_gam.segments cimport SegmentFinder
from tagfmt.io.memory.buffer cimport Arena, Bytes
from tagfmt.io.memory.names cimport Names
from tagfmt.io.memory.span cimport Span, at, take_large_natural
from tagfmt.model.path cimport Path

# The part of a path that is wanted, and how much of the path has been read.
ctypedef struct Window:
    int64_t start, end, passed

ctypedef struct StableContig:
    void* index  # a ContigIndex; NULL until a line needs it
    int64_t length
    int64_t first_length  # of its first path, which vg calls by the same name; or -1
    bint is_partial


cdef class PathReader:
    cdef SegmentFinder segments
    cdef PathReader of_nodes
    cdef Names contig_names
    cdef list contigs, indexes
    cdef Bytes stable_contigs
    cdef int read(
        self, Span text, int64_t length, int64_t start, int64_t end, Path* path, Arena* arena
    ) except -1 nogil
    cdef int make_up(
        self, Span text, int64_t length, int64_t start, int64_t end, Path* path, Arena* arena
    ) except -1 nogil
    cdef int add_overlapping(
        self, Span* text, int64_t length, Window* window, Path* path, Arena* arena
    ) except -1 nogil
    cdef int add_oriented(
        self, Span name, bint reverse, Window* window, Path* path, Arena* arena
    ) except -1 nogil
    cdef int add_interval(
        self, Span name, bint reverse, Window* window, Path* path, Arena* arena
    ) except -1 nogil
    cdef int add_stable(
        self, Span name, int64_t start, int64_t end, Path* path, Arena* arena
    ) except -1 nogil
    cdef const StableContig* stable(self, Span name) except NULL nogil
    cdef int index_contig(self, Py_ssize_t number, StableContig* stable) except -1 nogil


cdef inline int64_t take_numbered_step(Span* walk) noexcept nogil:
    """Consume a name that is all digits, which must follow its arrow; or else return -1."""
    cdef Span rest = walk[0]
    cdef int64_t number = take_large_natural(&rest)
    if rest.size and at(rest, 0) not in b"<>":
        return -1
    walk[0] = rest
    return number
