"""Linear to graph: SAM and BAM records become alignments to their contigs' paths."""

from libc.stdint cimport int64_t
from libc.string cimport memcpy

from tagfmt.formats.sam.graph_path cimport take_original
from tagfmt.formats.sam.remembered cimport Remembered, remembered
from tagfmt.formats.sam.round_trip cimport (
    Keeping, first_of_mate, has_long_deletion, keep_records, note_records,
)
from tagfmt.formats.sam.seals cimport Seals
from tagfmt.graph.contig_index cimport ContigIndex
from tagfmt.io.memory.buffer cimport Arena, Bytes, allocate, put_u64
from tagfmt.io.memory.fail cimport UNCONVERTIBLE_RECORD, fail, fail_as, fail_on
from tagfmt.io.memory.limits cimport MAX_LENGTH, MAX_RECORD_BYTES
from tagfmt.io.memory.span cimport (
    Span, at, equal, find, is_star, literal, nothing, starts_with, take, to_natural,
)
from tagfmt.model.alignment cimport (
    ALL_FLAGS, DUPLICATE, NEXT_UNMAPPED, PAIRED, PROPER, READS_AFTER, READS_BEFORE, SECONDARY,
    SUPPLEMENTARY, UNMAPPED, Alignment, give_unknown_bases, is_mapped, is_primary, mapq_text,
    name_by_place,
)
from tagfmt.model.bases cimport clean_bases
from tagfmt.model.canonical cimport demote_ambiguous_matches, finish_tidied, tidy
from tagfmt.model.cigar cimport (
    Cigar, Op, append_op, has_op, is_aligned, is_in_seq, is_skip, measure, no_cigar,
)
from tagfmt.model.context cimport (
    ASSUMED_MATCHES, EMPTY_RECORD, JOINED_PIECE, OFF_GRAPH, OFF_GRAPH_PIECE, ORPHAN_SECONDARY,
    SECONDARY_OF_UNMAPPED, Context, Tally, has_bases, tally,
)
from tagfmt.model.fields cimport (
    adopt_fields, find_field, find_own_field, find_value, remove_field, set_read_group, value_of,
)
from tagfmt.model.fragment cimport (
    Fragment, Read, add_alignment, before_first_read, next_read, sort_by_read,
)
from tagfmt.model.linear cimport Linear
from tagfmt.model.path cimport no_path
from tagfmt.model.pieces cimport borrow_seq, first_line_of, join_pieces
from tagfmt.model.seams cimport note_primary
from tagfmt.model.sequences cimport require_bases, spell
from tagfmt.model.stranded_fields cimport flip_contig_fields
from tagfmt.model.tags cimport has_tag
from tagfmt.projection.kept_records cimport Originals
from tagfmt.projection.md cimport resolve_with_md
from tagfmt.projection.transcripts cimport transcript_strand
from tagfmt.records.codec cimport Decoder
from tagfmt.records.field_choice cimport FieldChoice
from tagfmt.records.linear cimport LinearSyntax

cdef enum:
    LAST_READ = -2  # a read number that only the rest of the fragment can tell


cdef class SamDecoder(Decoder):
    cdef LinearSyntax syntax
    cdef readonly ContigIndex contigs
    cdef Bytes lengths  # of the contigs, by the header
    cdef FieldChoice fields
    cdef Seals seals
    cdef bint needs_matches, needs_places, needs_all_contigs
    cdef bint keeps_records, marks_no_group, has_joins

    def __init__(self, LinearSyntax syntax, ContigIndex contigs, source, graph, settings):
        self.syntax, self.contigs, self.fields = syntax, contigs, settings.fields
        self.seals, self.lengths = Seals(contigs, graph, source), Bytes()
        for reference in source.references:
            put_u64(&self.lengths.buffer, reference.length)
        needed = ["FI", "TC", "gp", "gP"] + ["MD"] * (contigs.table.bases == NULL)
        self.fields.leave_unread(&syntax.unwanted, needed)
        self.needs_matches, self.needs_places = settings.needs_bases, settings.needs_places
        self.needs_all_contigs = settings.needs_bases and graph.is_linear_reference
        self.keeps_records = self.fields.keeps_all and settings.makes_lines
        self.has_joins = settings.makes_lines and graph.has_joins
        self.marks_no_group = settings.makes_lines and len(source.header.records("RG")) == 1 and (
            has_tag(&self.fields.kept, literal("RG"))
        )

    cdef int decode(self, Span data, Alignment* alignment, Context* context) except -1 nogil:
        cdef Linear record
        self.syntax.parse(data, &record, context)
        alignment.name, alignment.flags = record.name, record.flags & ALL_FLAGS
        alignment.seq, alignment.qual = record.seq, record.qual
        if record.flags & PAIRED:
            alignment.read_number = read_number(&record)
            if record.next_contig >= 0 and not record.flags & NEXT_UNMAPPED:
                alignment.next = self.contigs.base_at(record.next_contig, record.next_position)
        if is_star(record.name):
            name_by_place(alignment, context)
        cdef Span original = find_own_field(record.fields, "gp")
        self.take_fields(&record, original, alignment, context)
        original = value_of(original)
        if original.size:
            alignment.restored = self.seals.trusts(&original, &record, context)
        if alignment.restored and original.size:
            take_original(&original, &record, alignment, context)
            alignment.hides_seams = not has_long_deletion(&record.cigar)  # which was believed
            alignment.was_unplaced = record.flags & UNMAPPED and is_mapped(alignment)
        else:
            self.place(&record, alignment, context)
        if self.keeps_records or (
            alignment.restored and (original.size or record.cigar.count > 1)
        ):
            self.remember(
                &record, original if alignment.restored else nothing(), alignment, context
            )
        if is_primary(alignment) and not (is_mapped(alignment) or alignment.seq.size):
            give_unknown_bases(alignment, claimed_length(alignment), context)
        tidy(alignment, context)
        return resolve_equals_signs(alignment, context)

    cdef int take_fields(
        self, const Linear* record, Span graph_path, Alignment* alignment, Context* context
    ) except -1 nogil:
        cdef Span* fields = &alignment.fields
        fields[0] = record.fields
        remove_field(fields, graph_path, context.arena)
        self.fields.keep(fields, context)
        if fields.size:
            remove_field(fields, find_own_field(fields[0], "gn"), context.arena)
            remove_field(fields, find_own_field(fields[0], "gr"), context.arena)
            if self.has_joins and self.fields.keeps_introns:
                self.forget_implied_strand(record, fields, context.arena)
            if is_mapped(alignment) and record.contig >= 0 and (
                self.contigs.runs_backwards(record.contig, record.position)
            ):
                flip_contig_fields(fields, record.seq.size, context)
        if self.marks_no_group and not find_field(fields[0], "RG").size:
            set_read_group(fields, nothing(), context.arena)
        return self.fields.keep_introns(&record.cigar, alignment, context)

    cdef int forget_implied_strand(
        self, const Linear* record, Span* fields, Arena* arena
    ) except -1 nogil:
        """An XS:A that projection would write anyway. Kept, it could go stale on other contigs."""
        if record.contig < 0 or record.flags & UNMAPPED:
            return 0
        cdef char implied = transcript_strand(record, fields[0], self.contigs, arena)
        cdef Span field = find_field(fields[0], "XS") if implied else nothing()
        if starts_with(field, "XS:A:") and at(value_of(field), 0) == implied:
            remove_field(fields, field, arena)
        return 0

    cdef int remember(
        self, const Linear* record, Span stowed, Alignment* alignment, Context* context
    ) except -1 nogil:
        alignment.details = allocate(context.arena, sizeof(Remembered))
        remembered(alignment)[0] = Remembered(
            record[0], is_mapped(alignment) and self.overhangs(record), stowed
        )
        return 0

    cdef bint overhangs(self, const Linear* record) noexcept nogil:
        cdef const int64_t* lengths = <const int64_t*>self.lengths.buffer.data
        return record.contig >= 0 and not (
            0 <= record.position <= lengths[record.contig] - measure(&record.cigar).on_path
        )

    cdef int place(
        self, const Linear* record, Alignment* alignment, Context* context
    ) except -1 nogil:
        cdef Span md
        if alignment.flags & SECONDARY and not alignment.restored:
            alignment.flags &= ~SUPPLEMENTARY  # nothing says which secondary it would be part of
        if not is_mapped(alignment) or record.contig < 0:
            return 0
        alignment.mapq = mapq_text(record.mapq)
        if not self.lift(record, alignment, context):
            return self.take_off_graph(record, alignment)
        if has_bases(context) or not has_op(&record.cigar, c"M"):
            return 0
        md = find_value(record.fields, "MD")
        if md.size:
            return resolve_with_md(&alignment.cigar, md, context.arena)
        if self.needs_matches:
            require_bases(context.graph, "telling = from X under M, with no MD field,")
            fail("CIGAR has M, and no MD field tells = from X; pass the reference with -g")
        tally(context, ASSUMED_MATCHES)
        call_all_matches(&alignment.cigar)
        return 0

    cdef int lift(
        self, const Linear* record, Alignment* alignment, Context* context
    ) except -1 nogil:
        """Tell whether the graph has all that the record is aligned to."""
        cdef int64_t position = record.position
        cdef Op op
        if 0 < self.contigs.extents[record.contig].circumference <= position or (
            self.contigs.extents[record.contig].circumference
            and measure(&record.cigar).aligned > MAX_RECORD_BYTES
        ):
            return False
        for op in record.cigar.ops[:record.cigar.count]:
            if is_aligned(op.code) and not self.contigs.lift(
                record.contig, position, position + op.length, &alignment.path, context.arena
            ):
                return False
            if is_aligned(op.code) or is_skip(op.code):
                position += op.length
            if not is_skip(op.code):
                append_op(&alignment.cigar, op.length, op.code, context.arena)
        return True

    cdef int take_off_graph(self, const Linear* record, Alignment* alignment) except -1 nogil:
        """A graph often lacks decoys and unplaced contigs, or has only a region of a contig."""
        cdef int64_t end = record.position + measure(&record.cigar).on_path
        if self.needs_all_contigs or (self.needs_places and self.overhangs(record)):
            fail_on(
                self.syntax.contigs.name(record.contig),
                "the read lies on {text}:{0}-{1}, which the graph does not have all of; "
                "pass -g with the reference that the reads were aligned to",
                record.position + 1, end,
            )
        alignment.flags |= UNMAPPED
        alignment.is_off_graph = True
        return 0

    cdef int assemble(self, Fragment* fragment, Context* context) except -1 nogil:
        cdef Keeping keeping = Keeping(NULL, self.has_joins)
        share_duplicate_mark(fragment)
        add_stowed(fragment, context)
        number_last_read(fragment)
        sort_by_read(fragment, context.arena)
        cdef Read read = before_first_read(fragment)
        while next_read(fragment, &read):
            if self.keeps_records:
                keeping.mate = first_of_mate(read, fragment)
            self.assemble_read(on_graph(read, fragment, context), keeping, context)
        return 0

    cdef int assemble_read(self, Read read, Keeping keeping, Context* context) except -1 nogil:
        cdef bint is_plain = read.count == 0 or (read.count == 1 and is_primary(read.alignments[0]))
        cdef Originals pieces = Originals(NULL, 0), own
        cdef Alignment* alignment
        if not is_plain:
            drop_restored_pieces(read, context)
        if self.keeps_records:
            note_records(first_line_of(read), keeping, self.syntax.contigs, &pieces, context)
        if not is_plain:
            join_pieces(read, context)
        for alignment in read.alignments[:read.count]:
            context.place, own = alignment.place, pieces
            if alignment.dropped or not has_seq(alignment, read.alignments[0], context):
                continue
            if is_mapped(alignment) and not (has_bases(context) or alignment.restored):
                demote_ambiguous_matches(alignment, context)
            finish_tidied(alignment, context)
            if self.keeps_records and not alignment.restored:
                if alignment.flags & SECONDARY:
                    note_records(Read(&alignment, 1), keeping, self.syntax.contigs, &own, context)
                if own.count and (alignment.flags & SECONDARY or is_joined(read, own)):
                    keep_records(alignment, own, keeping, self.syntax.contigs, context)
        return 0


cdef inline bint is_joined(Read read, Originals pieces) noexcept nogil:
    """If not, link_mates is about to refuse them."""
    return pieces.count == 1 or read.alignments[1].dropped


cdef Read on_graph(Read read, Fragment* fragment, Context* context) noexcept nogil:
    """Without the records that must go: only a primary can be unmapped, and is then alone."""
    cdef const Alignment* first = read.alignments[0]
    cdef bint is_unmapped = is_primary(first) and not is_mapped(first)
    cdef Py_ssize_t index, kept = 0
    cdef Alignment* own
    for index in range(read.count):
        own = read.alignments[index]
        if is_primary(own) or (is_mapped(own) and not is_unmapped):
            read.alignments[kept], read.alignments[index] = own, read.alignments[kept]
            kept += 1
        else:
            own.dropped = own.rejected = True
            context.place = own.place
            tally(context, why_left_out(own, first))
    if is_unmapped and first.is_off_graph:
        tally(context, OFF_GRAPH)
        for index in range(fragment.count):
            fragment.alignments[index].flags &= ~PROPER
    return Read(read.alignments, kept)


cdef inline Tally why_left_out(const Alignment* own, const Alignment* first) noexcept nogil:
    if own.is_off_graph or (is_primary(first) and first.is_off_graph):
        return OFF_GRAPH_PIECE
    return SECONDARY_OF_UNMAPPED if is_mapped(own) else EMPTY_RECORD


cdef int drop_restored_pieces(Read read, Context* context) except -1 nogil:
    """A restored line already has what its further pieces align."""
    cdef Alignment* alignment
    cdef bint has_primary = False, has_secondary = False
    for alignment in read.alignments[:read.count]:
        if alignment.restored and not alignment.flags & SUPPLEMENTARY:
            has_secondary |= alignment.flags & SECONDARY != 0
            has_primary |= alignment.flags & SECONDARY == 0
    for alignment in read.alignments[:read.count]:
        if alignment.flags & SUPPLEMENTARY:
            alignment.dropped = has_secondary if alignment.flags & SECONDARY else has_primary
            context.tallies[<int>JOINED_PIECE] += alignment.dropped
            if alignment.dropped and not alignment.flags & SECONDARY:
                forget_score_of_piece(read.alignments[0], alignment, context.arena)
                recall_split(read.alignments[0], context.arena)
                adopt_fields(
                    &read.alignments[0].fields, find_own_field(alignment.fields, "gn"), 0, context
                )
            if alignment.flags & SECONDARY:
                alignment.flags &= ~SUPPLEMENTARY
    return 0


cdef int recall_split(Alignment* line, Arena* arena) except -1 nogil:
    """Its records tell which was primary, but not whether the aligner or projection parted them."""
    cdef const Remembered* own = remembered(line)
    line.hides_seams = True
    return note_primary(line, &own.record.cigar, own.record.flags, arena) if own else 0


cdef int forget_score_of_piece(
    Alignment* line, const Alignment* piece, Arena* arena
) except -1 nogil:
    """A line's AS would go to all its records. If theirs differ, they are better computed again."""
    cdef Span score = find_field(line.fields, "AS")
    if equal(score, find_field(piece.fields, "AS")):
        return 0
    return remove_field(&line.fields, score, arena)


cdef int has_seq(Alignment* alignment, const Alignment* first, Context* context) except -1 nogil:
    """Take a missing SEQ from the read's primary; failing that, reject the alignment."""
    if alignment.seq.size:
        return True
    if is_primary(alignment):
        fail_as(
            UNCONVERTIBLE_RECORD, nothing(),
            "the read's primary record has no SEQ, and TAG needs the bases",
        )
    if is_primary(first) and borrow_seq(alignment, first, context):
        return True
    alignment.dropped = alignment.rejected = True
    tally(context, ORPHAN_SECONDARY)
    return False


cdef int64_t claimed_length(const Alignment* alignment) noexcept nogil:
    """Of an unmapped read without SEQ. Only the CIGAR in a gp field can tell it."""
    return max(1, min(measure(&alignment.cigar).in_seq, MAX_RECORD_BYTES))


cdef void call_all_matches(Cigar* cigar) noexcept nogil:
    cdef Py_ssize_t index
    for index in range(cigar.count):
        if cigar.ops[index].code == c"M":
            cigar.ops[index].code = c"="


cdef int64_t read_number(const Linear* record) except? -1 nogil:
    cdef int64_t index = to_natural(find_value(record.fields, "FI"))
    if 0 < index <= MAX_LENGTH:
        return index - 1
    if record.flags & READS_AFTER:
        return record.flags & READS_BEFORE != 0
    if not record.flags & READS_BEFORE:
        fail_as(
            UNCONVERTIBLE_RECORD, nothing(),
            "FLAG has 0x1 (several reads) but neither 0x40 nor 0x80; set one, or add an FI field",
        )
    index = to_natural(find_value(record.fields, "TC"))
    return index - 1 if 1 < index <= MAX_LENGTH else LAST_READ


cdef void share_duplicate_mark(Fragment* fragment) noexcept nogil:
    """Picard marks no unmapped record, so not that of a read which lies off the contigs."""
    cdef int mark = 0
    cdef Py_ssize_t index
    for index in range(fragment.count):
        if is_primary(&fragment.alignments[index]):
            mark |= fragment.alignments[index].flags & DUPLICATE
    for index in range(fragment.count if mark else 0):
        if fragment.alignments[index].was_unplaced:
            fragment.alignments[index].flags |= mark


cdef int add_stowed(Fragment* fragment, Context* context) except -1 nogil:
    """The secondaries that had no record of their own. They will take SEQ from their primary."""
    cdef Py_ssize_t index
    cdef Alignment secondary
    cdef Span* lines
    for index in range(fragment.count):
        if fragment.alignments[index].details == NULL:
            continue
        lines = &remembered(&fragment.alignments[index]).stowed
        while lines.size:
            secondary = fragment.alignments[index]
            secondary.seq = secondary.qual = secondary.fields = nothing()
            secondary.path, secondary.cigar = no_path(), no_cigar()
            secondary.flags |= SECONDARY
            take_original(lines, NULL, &secondary, context)
            tidy(&secondary, context)
            add_alignment(fragment, &secondary, context.arena)
    return 0


cdef void number_last_read(Fragment* fragment) noexcept nogil:
    cdef int64_t last = 1
    cdef Py_ssize_t index
    for index in range(fragment.count):
        if fragment.alignments[index].flags & READS_AFTER:
            last = max(last, fragment.alignments[index].read_number + 1)
        else:
            last = max(last, fragment.alignments[index].read_number)
    for index in range(fragment.count):
        if fragment.alignments[index].read_number == LAST_READ:
            fragment.alignments[index].read_number = last


cdef int resolve_equals_signs(Alignment* alignment, Context* context) except -1 nogil:
    """In SAM, = in SEQ stands for the reference's base."""
    cdef Span graph_bases, under
    cdef Py_ssize_t index, done = 0, size = alignment.seq.size
    cdef Op op
    if find(alignment.seq, c"=") == size:
        return 0
    if not has_bases(context):
        require_bases(context.graph, "= in SEQ")
        fail_as(
            UNCONVERTIBLE_RECORD, nothing(),
            "SEQ has = for some bases, and only the reference can tell which; pass it with -g",
        )
    spell(context.graph, &alignment.path, &graph_bases, context.arena)
    cdef char* seq = <char*>memcpy(allocate(context.arena, size), alignment.seq.data, size)
    for op in alignment.cigar.ops[:alignment.cigar.count]:
        under = take(&graph_bases, op.length if is_aligned(op.code) else 0)
        for index in range(under.size):
            if seq[done + index] == c"=":
                seq[done + index] = at(under, index)
        done += op.length if is_in_seq(op.code) else 0
    alignment.seq.data = seq
    if find(alignment.seq, c"=") < size:
        fail("SEQ has = for a base that is not aligned to the reference; write the base itself")
    return clean_bases(&alignment.seq, context.arena, True)
