"""Alignments to GAF as vg reads it: it takes a line's bases from cs alone, and no clip from it."""

from libc.stdint cimport int64_t
from libc.string cimport memset

from tagfmt.formats.gaf.edits cimport put_cs
from tagfmt.formats.gaf.line_fields cimport is_own_field
from tagfmt.formats.gaf.walks cimport Walk, Walks, find_walks
from tagfmt.graph.adjacency cimport Adjacency
from tagfmt.graph.segment_names cimport SegmentNames
from tagfmt.io.memory.buffer cimport (
    Buffer, put, put_byte, put_number, put_number_then, put_text, written,
)
from tagfmt.io.memory.span cimport Span, after, at, part, starts_with, to_decimal
from tagfmt.model.alignment cimport (
    PAIRED, PROPER, READS_AFTER, READS_BEFORE, REVERSE, SECONDARY, Alignment, is_mapped,
    linear_mapq, turn,
)
from tagfmt.model.cigar cimport Lengths, Op, measure, put_cigar
from tagfmt.model.context cimport CLASHING_FIELD, Context, tally
from tagfmt.model.fields cimport is_one_of, is_recomputed, is_tag, take_field, value_of
from tagfmt.model.fragment cimport Fragment, first_of_aligned_pair
from tagfmt.model.path cimport Path, Step, Walker, copy_bases, no_path, walk
from tagfmt.model.sequences cimport id_at, spell
from tagfmt.model.tags cimport TagSet, add_tag, has_tag
from tagfmt.records.codec cimport Encoder
from tagfmt.records.read_names cimport put_mate_name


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
            if alignment.is_unselected:
                continue
            if alignment.flags & REVERSE:
                turn(alignment, context)
            if is_mapped(alignment):
                lines += self.put_aligned(out, fragment, index, context)
            else:
                lines += put_unaligned(out, fragment, alignment, context)
        return lines

    cdef int put_aligned(
        self, Buffer* out, const Fragment* fragment, Py_ssize_t number, Context* context
    ) except -1 nogil:
        cdef const Alignment* alignment = &fragment.alignments[number]
        cdef Lengths lengths = measure(&alignment.cigar)
        cdef Py_ssize_t index, fields_start
        cdef Walks walks
        cdef Walk* piece
        find_walks(alignment, self.graph, self.max_gap, &walks, context.arena)
        for index in range(walks.count):
            piece = &walks.items[index]
            put_start(out, fragment, alignment)
            self.put_columns(out, piece)
            put_number(out, linear_mapq(alignment.mapq))
            fields_start = out.size
            put_edits(out, piece, alignment.seq, context)
            if walks.count > 1:
                put_integer_field(out, "\tfi:i:", index + 1)
            if walks.count > 1 and alignment.flags & SECONDARY:
                put_integer_field(out, "\tai:i:", number)
            put_hard_clips(out, lengths)
            put_read_fields(out, fragment, alignment, part(alignment.qual, piece.start, piece.end))
            if index == 0:  # the first piece speaks for all
                put_carried(out, fields_start, alignment, context)
            put_byte(out, c"\n")
        return walks.count

    cdef int put_columns(self, Buffer* out, const Walk* piece) except -1 nogil:
        """Columns 3 to 11."""
        cdef int64_t matches = 0, block = 0
        cdef Step step
        cdef Op op
        put_number_then(out, piece.start, c"\t")
        put_number_then(out, piece.end, c"\t")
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
    Buffer* out, const Fragment* fragment, const Alignment* alignment
) except -1 nogil:
    put_mate_name(out, alignment.name, suffix_of(fragment, alignment.read_number))
    put_byte(out, c"\t")
    return put_number_then(out, alignment.seq.size, c"\t")


cdef int put_unaligned(
    Buffer* out, const Fragment* fragment, const Alignment* alignment, Context* context
) except -1 nogil:
    put_start(out, fragment, alignment)
    put_text(out, "0\t")
    put_number(out, alignment.seq.size)
    put_text(out, "\t*\t*\t*\t*\t*\t*\t*\t255")
    cdef Py_ssize_t fields_start = out.size
    if not alignment.lacks_bases:
        put_text(out, "\tcs:Z:+")
        put(out, alignment.seq)
    put_read_fields(out, fragment, alignment, alignment.qual)
    put_carried(out, fields_start, alignment, context)
    put_byte(out, c"\n")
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


cdef int put_hard_clips(Buffer* out, Lengths lengths) except -1 nogil:
    """vg has none, so to it the read is only the bases that are here."""
    if lengths.hard_start or lengths.hard_end:
        put_integer_field(out, "\thc:Z:", lengths.hard_start)
        put_integer_field(out, ",", lengths.hard_end)
    return 0


cdef int put_read_fields(
    Buffer* out, const Fragment* fragment, const Alignment* alignment, Span qualities
) except -1 nogil:
    """A piece has just its own `qualities`, since vg lays them along the bases of cs."""
    if alignment.flags & SECONDARY:
        put_text(out, "\ttp:A:S")
    if alignment.flags & PAIRED:
        put_mate_fields(out, fragment, alignment)
    if qualities.size:
        put_text(out, "\tbq:Z:")
        put(out, qualities)
    return 0


cdef int put_mate_fields(
    Buffer* out, const Fragment* fragment, const Alignment* alignment
) except -1 nogil:
    """A line cannot have both fn and fp. In the middle of a fragment, FI says the rest."""
    if alignment.flags & READS_AFTER:
        put_text(out, "\tfn:Z:")
        put_mate_name(out, alignment.name, suffix_of(fragment, alignment.read_number + 1))
    elif alignment.flags & READS_BEFORE:
        put_text(out, "\tfp:Z:")
        put_mate_name(out, alignment.name, suffix_of(fragment, alignment.read_number - 1))
    if fragment.read_count != 2:
        put_integer_field(out, "\tFI:i:", alignment.read_number + 1)
    if alignment.flags & PROPER:
        return put_text(out, "\tpd:b:1")
    if fragment.is_unjudged or alignment.flags & SECONDARY or not first_of_aligned_pair(fragment):
        return 0
    return put_text(out, "\tpd:b:0")  # or the pair would be judged anew


cdef int put_carried(
    Buffer* out, Py_ssize_t fields_start, const Alignment* alignment, Context* context
) except -1 nogil:
    """Add the read's own fields to those that the line has from `fields_start` on."""
    cdef TagSet taken
    cdef bint is_paired = alignment.flags & PAIRED
    cdef Span field, carried = alignment.fields, own = after(written(out), fields_start + 1)
    if carried.size == 0:
        return 0
    memset(&taken, 0, sizeof(TagSet))
    while own.size:
        add_tag(&taken, take_field(&own))
    while carried.size:
        field = take_field(&carried)
        if is_recomputed(field) or starts_with(field, "tp:A:") or (
            is_paired and is_tag(field, "FI")
        ):
            continue  # the line says the same in its own way
        if has_tag(&taken, field) or is_own_field(field) or misleads_vg(field):
            tally(context, CLASHING_FIELD)
        else:
            add_tag(&taken, field)
            put_byte(out, c"\t")
            put(out, field)
    return 0


cdef bint misleads_vg(Span field) noexcept nogil:
    """vg goes by a field's tag, whatever its type. PacBio's arrays fp and fi do it no harm."""
    cdef double number
    if is_one_of(field, "AS dv"):
        return not to_decimal(value_of(field), &number)
    return is_one_of(field, "bq sa") or (is_one_of(field, "fn fp pd") and at(field, 3) != c"B")
