from libc.stdint cimport int64_t

from tagfmt.graph.adjacency cimport Adjacency
from tagfmt.io.memory.buffer cimport Arena
from tagfmt.model.alignment cimport Alignment
from tagfmt.model.cigar cimport Cigar
from tagfmt.model.path cimport Path

# The part of an alignment that one line of GAF can express. Each base of SEQ is in one.
ctypedef struct Walk:
    Path sequences  # by index; whole, but for each one's overlap with the next
    int64_t length  # of all of those
    int64_t path_start, path_end
    int64_t start, end  # in SEQ
    Cigar cigar  # in =, X, I and D
    bint has_choice  # a link with several overlaps. Of a second, `length` might not tell.

ctypedef struct Walks:
    Walk* items
    Py_ssize_t count, capacity


cdef int find_walks(
    const Alignment* alignment, Adjacency graph, int64_t max_gap, Walks* walks, Arena* arena
) except -1 nogil
