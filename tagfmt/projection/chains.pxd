from tagfmt.graph.contig_index cimport ContigIndex
from tagfmt.io.memory.buffer cimport Arena
from tagfmt.model.alignment cimport Alignment
from tagfmt.projection.anchors cimport Anchors
from tagfmt.projection.piece cimport Rules


cdef int choose_chains(
    const Alignment* alignment, Anchors* anchors, ContigIndex contigs, const Rules* rules,
    Arena* arena,
) except -1 nogil
