from libc.stdint cimport int32_t

from tagfmt.graph.contig_index cimport ContigIndex
from tagfmt.io.memory.buffer cimport Buffer
from tagfmt.io.memory.span cimport Span


cdef int32_t* group_off_sequences(ContigIndex contigs, Span joins, Buffer* room) except NULL nogil
