from tagfmt.analysis.validation.log cimport Log
from tagfmt.graph.contig_index cimport ContigIndex
from tagfmt.io.memory.buffer cimport Arena
from tagfmt.model.alignment cimport Alignment
from tagfmt.model.linear cimport Linear


cdef int check_against_contig(
    const Linear* record, ContigIndex contigs, Alignment* blamed, Log log, Arena* arena
) except -1 nogil
