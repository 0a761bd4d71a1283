"""Alignments to GAF, in vg's dialect."""

from libc.stdint cimport int64_t

from tagfmt.formats.codec cimport Encoder
from tagfmt.formats.read_names cimport put_mate_name
from tagfmt.gaf.edits cimport put_cs
from tagfmt.gaf.walks cimport Walk, Walks, find_walks
from tagfmt.graph.adjacency cimport Adjacency
from tagfmt.graph.segment_names cimport SegmentNames
from tagfmt.io.buffer cimport Buffer, put, put_byte, put_number, put_number_then, put_text
from tagfmt.io.span cimport Span, at, part
from tagfmt.model.alignment cimport (
    PAIRED, PROPER, READS_AFTER, READS_BEFORE, REVERSE, SECONDARY, Alignment, is_mapped,
    linear_mapq, turn,
)
from tagfmt.model.cigar cimport Op, measure, put_cigar
from tagfmt.model.context cimport Context
from tagfmt.model.fields cimport is_one_of, take_field
from tagfmt.model.fragment cimport Fragment
from tagfmt.model.path cimport Path, Step, Walker, copy_bases, no_path, walk
from tagfmt.model.pieces cimport read_length
from tagfmt.model.sequences cimport id_at, spell

cdef const char* RESERVED_TAGS = "cg cs tp fi ai rs ro bq fn fp pd FI NM MD SA MC MQ"


cdef class GafEncoder(Encoder):
    cdef SegmentNames names
    cdef Adjacency graph
    cdef int64_t max_gap

    def __init__(self, SegmentNames names, Adjacency graph, int64_t max_gap):
        self.names, self.graph, self.max_gap = names, graph, max_gap

    cdef int encode(self, Fragment* fragment, Buffer* out, Context* context) except -1 nogil:
        cdef Py_ssize_t index, lines = 0
        cdef Alignment* alignment
        for index in range(fragment.count):
            alignment = &fragment.alignments[index]
            if alignment.flags & REVERSE:
                turn(alignment, context)
            if is_mapped(alignment):
                lines += self.put_aligned(out, fragment, index, context)
            else:
                lines += put_unaligned(out, fragment, alignment)
        return lines

    cdef int put_aligned(
        self, Buffer* out, const Fragment* fragment, Py_ssize_t number, Context* context
    ) except -1 nogil:
        cdef const Alignment* alignment = &fragment.alignments[number]
        cdef int64_t length = read_length(alignment)
        cdef int64_t hard_start = measure(&alignment.cigar).hard_start
        cdef Py_ssize_t index
        cdef Walks walks
        cdef Walk* piece
        find_walks(alignment, self.graph, self.max_gap, &walks, context.arena)
        for index in range(walks.count):
            piece = &walks.items[index]
            put_start(out, fragment, alignment, length)
            self.put_columns(out, piece, hard_start)
            put_number(out, linear_mapq(alignment.mapq))
            put_edits(out, piece, alignment.seq, context)
            if walks.count > 1:
                put_integer_field(out, "\tfi:i:", index + 1)
            if walks.count > 1 and alignment.flags & SECONDARY:
                put_integer_field(out, "\tai:i:", number)
            # The first piece speaks for all, but for hard clips, which each must know of.
            if piece.end - piece.start < length and (index == 0 or alignment.seq.size < length):
                put_bases(out, alignment.seq, hard_start)
            put_read_fields(out, fragment, alignment, index == 0 or alignment.seq.size < length)
        return walks.count

    cdef int put_columns(self, Buffer* out, const Walk* piece, int64_t hard_start) except -1 nogil:
        """Columns 3 to 11."""
        cdef int64_t matches = 0, block = 0
        cdef Step step
        cdef Op op
        put_number_then(out, hard_start + piece.start, c"\t")
        put_number_then(out, hard_start + piece.end, c"\t")
        put_text(out, "+\t")
        for step in piece.sequences.steps[:piece.sequences.count]:
            put_byte(out, c"<" if step.reverse else c">")
            self.names.write(out, step.sequence)
        put_byte(out, c"\t")
        put_number_then(out, piece.length, c"\t")
        put_number_then(out, piece.path_start, c"\t")
        put_number_then(out, piece.path_end, c"\t")
        for op in piece.cigar.ops[:piece.cigar.count]:
            matches += op.length if op.code == c"=" else 0
            block += op.length
        put_number_then(out, matches, c"\t")
        return put_number_then(out, block, c"\t")


cdef inline int suffix_of(const Fragment* fragment, int64_t read_number) noexcept nogil:
    return read_number if fragment.read_count == 2 else -1


cdef int put_start(
    Buffer* out, const Fragment* fragment, const Alignment* alignment, int64_t length
) except -1 nogil:
    put_mate_name(out, alignment.name, suffix_of(fragment, alignment.read_number))
    put_byte(out, c"\t")
    return put_number_then(out, length, c"\t")


cdef int put_unaligned(
    Buffer* out, const Fragment* fragment, const Alignment* alignment
) except -1 nogil:
    put_start(out, fragment, alignment, alignment.seq.size)
    put_text(out, "*\t*\t*\t*\t*\t*\t*\t*\t*\t255\tcs:Z:+")
    put(out, alignment.seq)
    put_read_fields(out, fragment, alignment, True)
    return 1


cdef int put_edits(Buffer* out, Walk* piece, Span seq, Context* context) except -1 nogil:
    cdef Walker walker = walk(&piece.sequences)
    cdef Path covered = no_path()
    cdef Span path_bases
    cdef Py_ssize_t index
    for index in range(piece.sequences.count):
        piece.sequences.steps[index].sequence = id_at(
            context.graph, piece.sequences.steps[index].sequence
        )
    copy_bases(&walker, piece.path_start, NULL, context.arena)
    copy_bases(&walker, piece.path_end - piece.path_start, &covered, context.arena)
    spell(context.graph, &covered, &path_bases, context.arena)
    put_text(out, "\tcg:Z:")
    put_cigar(out, &piece.cigar)
    put_text(out, "\tcs:Z:")
    return put_cs(out, &piece.cigar, part(seq, piece.start, piece.end), path_bases)


cdef int put_integer_field(Buffer* out, const char* prefix, int64_t value) except -1 nogil:
    put_text(out, prefix)
    return put_number(out, value)


cdef int put_bases(Buffer* out, Span seq, int64_t hard_start) except -1 nogil:
    """For a read that cs does not cover, so that the file needs no --reads."""
    put_text(out, "\trs:Z:")
    put(out, seq)
    return put_integer_field(out, "\tro:i:", hard_start) if hard_start else 0


cdef int put_read_fields(
    Buffer* out, const Fragment* fragment, const Alignment* alignment, bint in_full
) except -1 nogil:
    """End the line."""
    cdef Span field, carried = alignment.fields
    if alignment.flags & SECONDARY:
        put_text(out, "\ttp:A:S")
    if alignment.flags & PAIRED:
        put_mate_fields(out, fragment, alignment)
    if in_full and alignment.qual.size:
        put_text(out, "\tbq:Z:")
        put(out, alignment.qual)
    while in_full and carried.size:
        field = take_field(&carried)
        # PacBio's fi, fn and fp and Ultima's tp are arrays, unlike GAF's of those names.
        if at(field, 3) == c"B" or not is_one_of(field, RESERVED_TAGS):
            put_byte(out, c"\t")
            put(out, field)
    return put_byte(out, c"\n")


cdef int put_mate_fields(
    Buffer* out, const Fragment* fragment, const Alignment* alignment
) except -1 nogil:
    if alignment.flags & READS_BEFORE:
        put_text(out, "\tfp:Z:")
        put_mate_name(out, alignment.name, suffix_of(fragment, alignment.read_number - 1))
    if alignment.flags & READS_AFTER:
        put_text(out, "\tfn:Z:")
        put_mate_name(out, alignment.name, suffix_of(fragment, alignment.read_number + 1))
    if fragment.read_count != 2:
        put_integer_field(out, "\tFI:i:", alignment.read_number + 1)
    return put_text(out, "\tpd:b:1") if alignment.flags & PROPER else 0
