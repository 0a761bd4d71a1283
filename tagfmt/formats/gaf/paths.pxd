from libc.stdint cimport int64_t

from tagfmt.graph.segment_names cimport SegmentNames
from tagfmt.io.buffer cimport Arena, Bytes
from tagfmt.io.names cimport Names
from tagfmt.io.span cimport Span
from tagfmt.model.path cimport Path


cdef class PathReader:
    cdef SegmentNames segments
    cdef Names contig_names
    cdef list contigs, indexes
    cdef Bytes index_pointers
    cdef Bytes contig_lengths  # negative for a contig that may be longer than the graph knows
    cdef int read(
        self, Span text, int64_t length, int64_t start, int64_t end, Path* path, Arena* arena
    ) except -1 nogil
    cdef int check_contig_length(self, Span name, int64_t length) except -1 nogil
    cdef int add_oriented(self, Span name, bint reverse, Path* path, Arena* arena) except -1 nogil
    cdef int add_stable(
        self, Span name, int64_t start, int64_t end, Path* path, Arena* arena
    ) except -1 nogil
    cdef int index_contig(self, Py_ssize_t number) except -1 nogil


cdef int refuse_graph(Span text, const char* problem, int64_t a, int64_t b) except -1 nogil
