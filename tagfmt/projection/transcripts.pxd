from tagfmt.graph.contig_index cimport ContigIndex
from tagfmt.io.memory.buffer cimport Arena
from tagfmt.io.memory.span cimport Span
from tagfmt.model.linear cimport Linear


cdef int transcript_strand(
    const Linear* record, Span fields, ContigIndex contigs, Arena* arena
) except -1 nogil
