"""The strand of the contig that a spliced read was transcribed from, which XS:A tells."""

from libc.stdint cimport int64_t
from libc.string cimport strstr

from tagfmt.io.memory.span cimport at, starts_with
from tagfmt.model.alignment cimport REVERSE
from tagfmt.model.cigar cimport Op, has_op, is_aligned, is_skip
from tagfmt.model.fields cimport find_field


cdef int transcript_strand(
    const Linear* record, Span fields, ContigIndex contigs, Arena* arena
) except -1 nogil:
    """+ or -; or 0 if the record has no intron, or nothing tells. `fields` are the read's."""
    if not has_op(&record.cigar, c"N"):
        return 0
    cdef int64_t sense = stated_sense(fields) * (-1 if record.flags & REVERSE else 1)
    if sense == 0 and contigs.table.bases != NULL:
        sense = poll_motifs(record, contigs, arena)
    return c"+" if sense > 0 else c"-" if sense < 0 else 0


cdef int stated_sense(Span fields) noexcept nogil:
    """minimap2's ts goes by the read as sequenced, and may know the library's strand."""
    cdef Span field = find_field(fields, "ts")
    return starts_with(field, "ts:A:+") - starts_with(field, "ts:A:-")


cdef int64_t poll_motifs(const Linear* record, ContigIndex contigs, Arena* arena) except? -1 nogil:
    """The lead of the forward strand. One stray motif should not silence a long read's others."""
    cdef int64_t lead = 0, start = record.position
    cdef Span first, last
    cdef Op op
    for op in record.cigar.ops[:record.cigar.count]:
        if op.code == c"N" and op.length >= 4:
            contigs.fetch(record.contig, start, start + 2, &first, arena)
            contigs.fetch(record.contig, start + op.length - 2, start + op.length, &last, arena)
            lead += motif_sense(first, last)
        start += op.length if is_aligned(op.code) or is_skip(op.code) else 0
    return lead


cdef int motif_sense(Span first, Span last) noexcept nogil:
    """Of an intron's first two bases and its last two."""
    cdef char[5] motif = [at(first, 0), at(first, 1), at(last, 0), at(last, 1), 0]
    return (strstr("GTAG GCAG ATAC", motif) != NULL) - (strstr("CTAC CTGC GTAT", motif) != NULL)
