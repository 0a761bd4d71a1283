from libc.stdint cimport int64_t

from tagfmt.graph.contig_index cimport ContigIndex
from tagfmt.io.memory.buffer cimport Arena, Buffer
from tagfmt.io.memory.span cimport Span
from tagfmt.projection.anchors cimport Anchor
from tagfmt.projection.piece cimport Piece, Rules

# Collinear anchors on the forward strand, and the part of SEQ that their piece may take up.
ctypedef struct Chain:
    Anchor* anchors
    Py_ssize_t count
    int64_t start, stop


cdef int stitch(
    Chain chain, ContigIndex contigs, const Rules* rules, Piece* piece, Buffer* workspace
) except -1 nogil
cdef bint clip_gapless(Piece* piece, Span* reference) noexcept nogil
cdef int fetch_reference(
    const Piece* piece, ContigIndex contigs, int64_t start, int64_t end, Span* reference,
    Arena* arena,
) except -1 nogil
