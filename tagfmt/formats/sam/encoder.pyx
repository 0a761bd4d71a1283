"""The SAM or BAM records of a projected fragment, with their clips and optional fields."""

from libc.stdint cimport INT32_MIN, uint64_t

from tagfmt.formats.sam.graph_path cimport put_original, put_seal, seal_of
from tagfmt.formats.sam.read_groups cimport ReadGroups
from tagfmt.formats.sam.sa_field cimport (
    Listed, Listing, count_listed, lists_all, put_sa, start_listing,
)
from tagfmt.graph.bubbles cimport Bubbles
from tagfmt.graph.contig_index cimport ContigIndex
from tagfmt.io.memory.buffer cimport Arena, Buffer, new_buffer, put, put_number, written
from tagfmt.io.memory.fail cimport fail
from tagfmt.io.memory.simd cimport all_between
from tagfmt.io.memory.span cimport Span, equal, nothing, part, starts_with
from tagfmt.model.alignment cimport (
    DUPLICATE, FAILED, NEXT_REVERSE, NEXT_UNMAPPED, PAIRED, PROPER, REVERSE, SECONDARY,
    SUPPLEMENTARY, UNMAPPED, Alignment, is_mapped, mapq_text, with_flag,
)
from tagfmt.model.cigar cimport Cigar, Op, add_op, no_cigar, put_cigar
from tagfmt.model.context cimport (
    LOST_SECONDARY, NO_LONGER_PROPER, OFF_CONTIG, OFF_CONTIG_SECONDARY, TIED_COPY, UNALIGNED_ALLELE,
    Context, has_bases, tally,
)
from tagfmt.model.fields cimport (
    add_field, find_field, find_own_field, has_linear_tag, has_per_base_field, is_one_of,
    is_recomputed, is_tag, remove_field, start_field, take_field, value_of,
)
from tagfmt.model.fragment cimport Fragment
from tagfmt.model.linear cimport Computed, Linear, none_computed
from tagfmt.model.stranded_fields cimport flip_contig_fields
from tagfmt.projection.kept_records cimport Original, place_seal
from tagfmt.projection.piece cimport Piece, Rules, Strand
from tagfmt.projection.project cimport strand_of, usual_rules
from tagfmt.projection.template cimport (
    Projected, Template, fill_mate, holds_whole_seq, is_reverse, lay_out, mate_of, piece_flags,
    set_proper,
)
from tagfmt.projection.transcripts cimport transcript_strand
from tagfmt.records.codec cimport Encoder
from tagfmt.records.linear cimport MAX_NAME, LinearSyntax
from tagfmt.selection.selector cimport Selector, make_subject
from tagfmt.selection.words cimport Subject


cdef class SamEncoder(Encoder):
    """A graph without joins has no `bubbles`.

    A `selector` is asked of each record. If the encoder `only_judges`, it writes no records, but
    does as an AlignmentJudge does, taking an alignment if any of its records is taken.
    """

    cdef LinearSyntax syntax
    cdef ContigIndex contigs
    cdef uint64_t layout
    cdef Rules rules
    cdef ReadGroups groups
    cdef Bubbles bubbles
    cdef Selector selector
    cdef bint only_judges, counts_hits, tells_strands

    def __init__(
        self, LinearSyntax syntax, ContigIndex contigs, uint64_t layout, *,
        ReadGroups groups, eqx, max_gap, min_intron, max_fragment, Bubbles bubbles, left_aligns,
        counts_hits, tells_strands,
    ):
        self.syntax, self.contigs, self.layout = syntax, contigs, layout
        self.rules = usual_rules(bubbles)
        self.rules.max_gap, self.rules.eqx, self.rules.left_aligns = max_gap, eqx, left_aligns
        if min_intron:
            self.rules.min_intron = min_intron
        if max_fragment:
            self.rules.max_fragment = self.rules.max_spliced_fragment = max_fragment
        self.groups, self.bubbles = groups, bubbles
        self.counts_hits, self.tells_strands = counts_hits, tells_strands

    def select(self, Selector selector, bint only_judges):
        self.selector, self.only_judges = selector, only_judges

    cdef int encode(self, Fragment* fragment, Buffer* out, Context* context) except -1 nogil:
        cdef Template template
        cdef Py_ssize_t index, records = 0
        if fragment.count:
            check_qname(fragment.alignments.name)
            lay_out(self.contigs, &self.rules, fragment, &template, context)
        for index in range(fragment.count):
            if self.only_judges:
                records += self.judge(&template, &fragment.alignments[index], index, out, context)
            elif not fragment.alignments[index].is_unselected:
                records += self.write_alignment(&template, &template.reads[index], out, context)
        if self.only_judges and fragment.is_unjudged:  # the output is not on these contigs
            set_proper(fragment, False)
        return records

    cdef int write_alignment(
        self, const Template* template, const Projected* read, Buffer* out, Context* context
    ) except -1 nogil:
        cdef Py_ssize_t index, records = 0
        cdef Linear record
        cdef Subject subject
        if has_no_record(read):
            tally(context, LOST_SECONDARY if read.alignment.rejected else OFF_CONTIG_SECONDARY)
            return 0
        for index in range(max(read.projection.count, 1)):
            self.fill_record(template, read, index, &record, context)
            if self.selector is not None:
                make_subject(&subject, read.alignment, &record, context)
                if not self.selector.takes(&subject):
                    continue
            if read.projection.count and read.projection.pieces[index].has_unaligned_allele:
                tally(context, UNALIGNED_ALLELE)
            self.syntax.write(&record, out)
            records += 1
        if records:
            count_changes(read, record.flags, context)
        return records

    cdef int judge(
        self, const Template* template, Alignment* alignment, Py_ssize_t number, Buffer* out,
        Context* context,
    ) except -1 nogil:
        cdef const Projected* read = &template.reads[number]
        cdef Py_ssize_t index, passed = 0
        cdef Linear record
        cdef Subject subject
        for index in range(0 if has_no_record(read) else max(read.projection.count, 1)):
            self.fill_record(template, read, index, &record, context)
            make_subject(&subject, alignment, &record, context)
            if self.selector.passes(&subject):
                passed += 1
                if self.selector.columns is not None:
                    self.selector.put_row(&subject, out)
        alignment.is_unselected = (passed > 0) == self.selector.is_inverted
        alignment.rejected = False  # SAM has no room for it, but the output may
        return passed

    cdef inline int fill_record(
        self, const Template* template, const Projected* read, Py_ssize_t index, Linear* record,
        Context* context,
    ) except -1 nogil:
        if read.projection.count:
            fill_mapped(read, index, record, context.arena)
        else:
            fill_unmapped(read, record, context)
        fill_mate(self.contigs, template, read, index, record)
        return self.fill_fields(
            template, read, index, self.give_back(read, index, record), record, context
        )

    cdef const Original* give_back(
        self, const Projected* read, Py_ssize_t index, Linear* record
    ) noexcept nogil:
        """Make a record what it was before TAG. Returns its Original if it is where it was, too."""
        cdef const Original* original = read.originals.items if read.originals.count else NULL
        if read.projection.count:
            original = read.projection.pieces[index].original
        if original == NULL:
            return NULL
        record.flags = with_flag(
            record.flags, SUPPLEMENTARY, index or original.flags & SUPPLEMENTARY
        )
        # A mark that was set or cleared on the line since then holds for all its records.
        record.flags ^= (original.flags ^ read.originals.items.flags) & (FAILED | DUPLICATE) & ~(
            read.alignment.flags ^ read.originals.items.flags
        )
        if (original.flags ^ read.originals.items.flags) & PROPER:
            record.flags = with_flag(record.flags, PROPER, original.flags & PROPER)
        if record.contig >= 0 and (
            original.place != place_seal(self.syntax.contigs.name(record.contig), record.position)
        ):
            return NULL
        if original.has_absent_mate:
            record.next_contig = self.syntax.contigs.find(original.next_contig)
            record.next_position = original.next_position if record.next_contig >= 0 else -1
            record.template_length = original.template_length
            record.flags ^= (record.flags ^ original.flags) & (
                PROPER | NEXT_UNMAPPED | NEXT_REVERSE
            )
        return original

    cdef int fill_fields(
        self, const Template* template, const Projected* read, Py_ssize_t index,
        const Original* original, Linear* record, Context* context,
    ) except -1 nogil:
        """Put the fields that describe the linear record around those that the read carries."""
        cdef Buffer fields = new_buffer(context.arena)
        cdef const Projected* mate = mate_of(template, read)
        cdef bint is_numbered = is_beyond_pair(template.fragment, read.alignment)
        cdef Span kept = original.linear_fields if original else nothing()
        record.computed = none_computed()
        if read.projection.count:
            note_differences(&record.computed, &read.projection.pieces[index], has_bases(context))
            self.note_stand_ins(record, read, &read.projection.pieces[index], context.arena)
        if mate != NULL and mate.projection.count and not (
            original != NULL and original.has_absent_mate
        ):
            note_mate(&record.computed, mate.projection.pieces, context.arena)
        if read.projection.count and (read.projection.count > 1 or kept.size):
            self.settle_sa(&fields, &kept, read, index, context.arena)
        if kept.size:
            add_field(&fields, kept)
        if is_numbered:
            put_read_number(&fields, template.fragment, read.alignment)
        if record.fields.size:
            if read.projection.count and self.contigs.runs_backwards(
                record.contig, record.position
            ):
                flip_contig_fields(&record.fields, record.seq.size, context)
            put_carried_fields(&fields, record, is_numbered, self.groups.are_replaced)
        self.groups.settle(record.fields, &fields, context)
        if index == 0 and not is_reversible(read, record, mate) and holds_whole_seq(read):
            put_seal(&fields, seal_of(record, self.contigs, self.layout))
            while read:
                put_original(&fields, read.alignment, self.contigs.table)
                read = read.next_stowed
        elif index and read.alignment.flags & SECONDARY:
            put_seal(&fields, seal_of(record, self.contigs, self.layout))
        record.fields = written(&fields)
        return 0

    cdef inline int note_stand_ins(
        self, Linear* record, const Projected* read, const Piece* piece, Arena* arena
    ) except -1 nogil:
        if self.rules.scores and not find_field(record.fields, "AS").size:
            record.computed.score = max(piece.score, INT32_MIN)
        if self.counts_hits and read.hits > 1 and not (
            find_field(record.fields, "NH").size or find_field(record.fields, "HI").size
        ):
            record.computed.hits, record.computed.hit = read.hits, read.hit
        if self.tells_strands and piece.body.count > 1 and not find_field(record.fields, "XS").size:
            record.computed.transcript_strand = transcript_strand(
                record, record.fields, self.contigs, arena
            )
        return 0

    cdef int settle_sa(
        self, Buffer* fields, Span* kept, const Projected* read, Py_ssize_t own, Arena* arena
    ) except -1 nogil:
        """The SA that is `kept` stands while it is true, or if it tells of records that we lack."""
        cdef const Original* original = read.projection.pieces[own].original
        cdef Listing listing
        cdef Span field = find_field(kept[0], "SA")
        cdef Py_ssize_t records = count_listed(field) + 1
        self.list_pieces(read, &listing, arena)
        if field.size and (records != read.originals.count or (
            records == read.projection.count and lists_all(field, listing, own, arena)
        )):
            return 0
        remove_field(kept, field, arena)
        # Where gr leaves SA out, it means the one with whole CIGARs.
        cdef bint is_whole = original != NULL and not find_field(original.linear_fields, "SA").size
        return put_sa(fields, listing, own, is_whole) if listing.count > 1 else 0

    cdef int list_pieces(
        self, const Projected* read, Listing* listing, Arena* arena
    ) except -1 nogil:
        cdef const Piece* piece
        cdef Py_ssize_t index
        start_listing(listing, read.projection.count, arena)
        for index in range(listing.count):
            piece = &read.projection.pieces[index]
            listing.items[index] = Listed(
                self.syntax.contigs.name(piece.contig), piece.position,
                is_reverse(read.alignment, piece), piece.strand.hard_start + piece.start,
                piece.strand.seq.size - piece.stop + piece.strand.hard_end, piece.body, piece.mapq,
                piece.differences.count,
            )
        return 0


cdef inline bint has_no_record(const Projected* read) noexcept nogil:
    return not read.projection.count and read.alignment.flags & SECONDARY


cdef inline void count_changes(const Projected* read, int flags, Context* context) noexcept nogil:
    if is_mapped(read.alignment) and not read.projection.count:
        tally(context, OFF_CONTIG)
    elif read.projection.is_tied:
        tally(context, TIED_COPY)
    if not read.alignment.flags & SECONDARY and read.alignment.flags & ~flags & PROPER:
        tally(context, NO_LONGER_PROPER)


cdef int check_qname(Span name) except -1 nogil:
    if name.size > MAX_NAME or not all_between(name.data, name.size, c"!", c"~"):
        fail(
            "a name in SAM has at most {0} characters, all ASCII and none a space; rename the read",
            MAX_NAME,
        )
    return 0


cdef int fill_mapped(
    const Projected* read, Py_ssize_t index, Linear* record, Arena* arena
) except -1 nogil:
    cdef const Piece* piece = &read.projection.pieces[index]
    cdef const Strand* strand = piece.strand
    cdef bint is_hard = index > 0 and not (
        piece.original != NULL or has_per_base_field(strand.fields, strand.seq.size)
    )
    record.name, record.mapq = read.alignment.name, piece.mapq
    record.flags = piece_flags(read, index)
    record.contig, record.position = piece.contig, piece.position
    record.seq, record.qual, record.fields = strand.seq, strand.qual, strand.fields
    if is_hard:
        record.seq = part(strand.seq, piece.start, piece.stop)
        record.qual = part(strand.qual, piece.start, piece.stop)
    return add_clips(piece, c"H" if is_hard else c"S", &record.cigar, arena)


cdef int fill_unmapped(const Projected* read, Linear* record, Context* context) except -1 nogil:
    cdef const Strand* strand = strand_of(read.alignment, read.alignment.flags & REVERSE, context)
    record.name, record.mapq, record.cigar = read.alignment.name, 0, no_cigar()
    record.flags = read.alignment.flags & ~REVERSE | UNMAPPED
    record.contig, record.position = read.locus.contig, read.locus.position
    record.seq, record.qual, record.fields = strand.seq, strand.qual, strand.fields
    if read.alignment.lacks_bases:
        record.seq = record.qual = nothing()
    return 0


cdef int add_clips(const Piece* piece, char clip, Cigar* cigar, Arena* arena) except -1 nogil:
    cdef Op op
    cdef const Strand* strand = piece.strand
    if piece.stop - piece.start == strand.hard_start + strand.seq.size + strand.hard_end:
        cigar[0] = piece.body
        return 0
    cigar[0] = no_cigar()
    add_op(cigar, piece.strand.hard_start, c"H", arena)
    add_op(cigar, piece.start, clip, arena)
    for op in piece.body.ops[:piece.body.count]:
        add_op(cigar, op.length, op.code, arena)
    add_op(cigar, piece.strand.seq.size - piece.stop, clip, arena)
    return add_op(cigar, piece.strand.hard_end, c"H", arena)


cdef void note_differences(Computed* computed, const Piece* piece, bint has_md) noexcept nogil:
    computed.differences = piece.differences.count
    if has_md and not piece.has_unknown_reference:
        computed.md = written(&piece.differences.md)


cdef int note_mate(Computed* computed, const Piece* mate, Arena* arena) except -1 nogil:
    cdef Buffer text = new_buffer(arena)
    cdef Cigar cigar
    add_clips(mate, c"S", &cigar, arena)
    put_cigar(&text, &cigar)
    computed.mate_cigar, computed.mate_mapq = written(&text), mate.mapq
    return 0


cdef bint is_beyond_pair(const Fragment* fragment, const Alignment* alignment) noexcept nogil:
    return alignment.flags & PAIRED and fragment.read_count != 2


cdef int put_read_number(
    Buffer* fields, const Fragment* fragment, const Alignment* alignment
) except -1 nogil:
    start_field(fields, "FI:i:")
    put_number(fields, alignment.read_number + 1)
    if fragment.read_count:
        start_field(fields, "TC:i:")
        put_number(fields, fragment.read_count)
    return 0


cdef int put_carried_fields(
    Buffer* fields, Linear* record, bint is_numbered, bint without_group
) except -1 nogil:
    """Add the read's fields, but for ours and for those that are recomputed."""
    cdef Span field, carried = record.fields, run = Span(carried.data, 0)
    cdef const char* introns = find_own_field(carried, "gn").data
    cdef const char* path = find_own_field(carried, "gp").data
    cdef const char* originals = find_own_field(carried, "gr").data
    while carried.size:
        field = take_field(&carried)
        if (
            has_linear_tag(field) or field.data in (introns, path, originals)
            or starts_with(field, "CG:B:I") or (is_numbered and is_one_of(field, "FI TC"))
            or (is_tag(field, "RG") and (without_group or value_of(field).size == 0))
        ):
            if run.size:
                add_field(fields, run)
            run = Span(carried.data, 0)
            if has_linear_tag(field) and not is_recomputed(field):  # the user's, so ours gives way
                give_way(fields, &record.computed, field)
                add_field(fields, field)
        else:
            run.size = field.data + field.size - run.data
    return add_field(fields, run) if run.size else 0


cdef int give_way(Buffer* fields, Computed* computed, Span field) except -1 nogil:
    cdef Span others = written(fields)
    if is_tag(field, "NM"):
        computed.differences = -1
    elif is_tag(field, "MD"):
        computed.md = nothing()
    elif is_tag(field, "MC"):
        computed.mate_cigar = nothing()
    elif is_tag(field, "MQ"):
        computed.mate_mapq = -1
    remove_field(&others, find_field(others, field.data), fields.arena)
    fields[0] = new_buffer(fields.arena)
    return put(fields, others)


cdef bint is_reversible(
    const Projected* read, const Linear* record, const Projected* mate
) noexcept nogil:
    """Whether lifting the records would give back the same line."""
    cdef const Alignment* alignment = read.alignment
    return (
        read.projection.is_exact
        and not read.projection.is_tied
        and read.next_stowed == NULL
        and not (alignment.flags & SECONDARY and read.projection.count > 1)
        and not (alignment.flags ^ record.flags) & PROPER
        and equal(alignment.mapq, mapq_text(record.mapq) if read.projection.count else nothing())
        and not alignment.lacks_bases
        and (mate != NULL or not (alignment.flags ^ record.flags) & NEXT_UNMAPPED)
    )
