from libc.stdint cimport int64_t

from tagfmt.graph.contig_index cimport ContigIndex
from tagfmt.io.memory.buffer cimport Arena
from tagfmt.io.memory.span cimport Span
from tagfmt.projection.piece cimport Piece


cdef int splice(
    Piece* piece, Span read, int64_t end, ContigIndex contigs, Arena* arena
) except -1 nogil
