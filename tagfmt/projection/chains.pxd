from tagfmt.graph.contig_index cimport ContigIndex
from tagfmt.projection.anchors cimport Anchors
from tagfmt.projection.piece cimport Rules


cdef Py_ssize_t chain_length(
    const Anchors* anchors, Py_ssize_t first, ContigIndex contigs, const Rules* rules
) noexcept nogil
cdef Py_ssize_t count_chains(
    const Anchors* anchors, ContigIndex contigs, const Rules* rules
) noexcept nogil
cdef void loosen_strays(Anchors* anchors, ContigIndex contigs, const Rules* rules) noexcept nogil
cdef bint unroll(Anchors* anchors, ContigIndex contigs) noexcept nogil
