"""GAM to alignments."""

from libc.math cimport NAN
from libc.stdint cimport int64_t

from tagfmt.formats.gaf_gam.claim cimport Claim, Stretch, claim_of, size_of, start_claim
from tagfmt.formats.gaf_gam.decoder cimport ClaimDecoder
from tagfmt.formats.gaf_gam.given_read cimport parse_given_read
from tagfmt.formats.gaf_gam.numbering cimport check_finds_its_read, name_and_number
from tagfmt.formats.gaf_gam.segments cimport SegmentFinder
from tagfmt.formats.gam.fields cimport optional_fields
from tagfmt.formats.gam.framing cimport has_given_frame, message_of
from tagfmt.formats.gam.mappings cimport read_mappings
from tagfmt.formats.gam.message cimport SUPPLEMENTARY_KEY, Message, parse_message
from tagfmt.formats.gam.pieces cimport line_up_pieces, take_gaf_fields
from tagfmt.formats.gam.read_groups cimport DeclaredGroups
from tagfmt.formats.gam.syntax cimport read_links
from tagfmt.formats.gam.wire cimport WireField, next_wire_field
from tagfmt.io.memory.buffer cimport Buffer, allocate, new_buffer, put_number, written
from tagfmt.io.memory.fail cimport fail
from tagfmt.io.memory.limits cimport MAX_RECORD_BYTES
from tagfmt.io.memory.simd cimport all_between, copy_adding
from tagfmt.io.memory.span cimport Span, literal, nothing
from tagfmt.model.alignment cimport NO_MAPQ, UNMAPPED, Alignment, is_mapped
from tagfmt.model.bases cimport clean_bases
from tagfmt.model.binary_fields cimport check_fields
from tagfmt.model.cigar cimport Interval
from tagfmt.model.context cimport CAPPED_QUALITY, Context, tally
from tagfmt.model.fields cimport find_field, set_read_group
from tagfmt.model.fragment cimport Fragment
from tagfmt.model.path cimport no_path
from tagfmt.model.tags cimport has_tag
from tagfmt.records.read_names cimport first_word

cdef enum:
    HIGHEST_QUALITY = 93
    UNKNOWN_QUALITY = 0xff
    MOST_NESTED = 1000


cdef class GamDecoder(ClaimDecoder):
    cdef SegmentFinder segments
    cdef DeclaredGroups groups

    def __init__(self, SegmentFinder segments, DeclaredGroups groups, settings):
        super().__init__(settings)
        self.segments, self.groups = segments, groups

    cdef int decode(self, Span record, Alignment* alignment, Context* context) except -1 nogil:
        cdef Message message
        if has_given_frame(record):
            parse_given_read(message_of(record), alignment, context)
            self.fields.keep(&alignment.fields, context)
            return check_fields(alignment.fields, context.arena)
        parse_message(message_of(record), &message)
        read_names(&message, alignment, context)
        self.read_placement(&message, alignment, context)
        read_standing(&message, alignment, context)
        read_raw_qualities(message.quality, claim_of(alignment), context)
        self.read_optional_fields(&message, alignment, context)
        if message.supplementary_count:
            self.read_nested(message_of(record), &message, alignment, context)
        return await_given_read(&message, alignment) if self.needs.has_reads else 0

    cdef int read_placement(
        self, const Message* message, Alignment* alignment, Context* context
    ) except -1 nogil:
        cdef Claim* claim = start_claim(alignment, context.arena)
        if not 0 <= message.query_position <= MAX_RECORD_BYTES:
            fail("the query position is not from 0 to the limit of {0}", MAX_RECORD_BYTES)
        claim.is_part = message.query_position > 0
        claim.bases = Stretch(message.query_position, message.sequence)
        if not clean_bases(&claim.bases.text, context.arena, False):
            fail("the read has a letter that is not a base")
        if not read_mappings(message.path, self.segments, alignment, context):
            alignment.flags |= UNMAPPED
        claim.read_length = claim.bases.start + claim.bases.text.size
        claim.held = Interval(claim.bases.start, claim.read_length)
        return 0

    cdef int read_optional_fields(
        self, const Message* message, Alignment* alignment, Context* context
    ) except -1 nogil:
        """A group that the header cannot imply is carried, whatever --keep-tags says."""
        cdef Span group
        optional_fields(message, &alignment.fields, context)
        if message.tags.size:
            claim_of(alignment).is_chimeric = find_field(alignment.fields, "SA").size > 0
            take_gaf_fields(alignment, context.arena)
        self.fields.keep(&alignment.fields, context)
        self.groups.id_of(message, &group, context.arena)
        cdef bint has_one = self.groups.ids.count == 1
        cdef bint is_implied = has_one and self.groups.ids.find(group) >= 0
        if group.size == 0:
            is_implied = (
                not has_one or self.needs.has_reads or find_field(alignment.fields, "RG").size
            )
        if not is_implied or (group.size and has_tag(&self.fields.kept, literal("RG"))):
            set_read_group(&alignment.fields, group, context.arena)
        return check_fields(alignment.fields, context.arena)

    cdef int read_nested(
        self, Span data, const Message* outer, Alignment* line, Context* context
    ) except -1 nogil:
        cdef Claim* claim = claim_of(line)
        cdef WireField field
        if not is_mapped(line):
            fail("the read is unaligned, and yet has supplementary alignments within it")
        if outer.supplementary_count > min(size_of(claim.held), MOST_NESTED):
            fail("the read has more supplementary alignments than bases, or than {0}", MOST_NESTED)
        claim.nested = <Alignment*>allocate(
            context.arena, outer.supplementary_count * sizeof(Alignment)
        )
        while next_wire_field(&data, &field):
            if field.key == SUPPLEMENTARY_KEY:
                self.read_nested_piece(field.data, line, &claim.nested[claim.nested_count], context)
                claim.nested_count += 1
        return 0

    cdef int read_nested_piece(
        self, Span data, const Alignment* line, Alignment* piece, Context* context
    ) except -1 nogil:
        cdef const Claim* outer = claim_of(line)
        cdef Message message
        parse_message(data, &message)
        if message.supplementary_count:
            fail("a supplementary alignment has others within it, which vg never writes")
        message.sequence, message.query_position = outer.bases.text, outer.bases.start
        piece[0] = line[0]
        piece.path, piece.fields = no_path(), nothing()
        self.read_placement(&message, piece, context)
        claim_of(piece).read_length = outer.read_length
        return 0

    cdef int assemble(self, Fragment* fragment, Context* context) except -1 nogil:
        if fragment.count > 1:
            line_up_pieces(fragment, context)
            share_read_length(fragment)
        return ClaimDecoder.assemble(self, fragment, context)


cdef int read_names(const Message* message, Alignment* alignment, Context* context) except -1 nogil:
    read_links(message, alignment)
    if not all_between(alignment.name.data, alignment.name.size, c"!", 255):
        fail("the read's name has a control code; rename it")
    return name_and_number(alignment, first_word(message.name), context)


cdef int await_given_read(const Message* message, Alignment* line) except -1 nogil:
    """GraphAligner's record of a read's start may bear no mark of being only that."""
    claim_of(line).may_be_part = is_mapped(line) and not (
        message.tags.size or message.supplementary_count
    )
    return check_finds_its_read(line, first_word(message.name))


cdef int read_standing(
    const Message* message, Alignment* alignment, Context* context
) except -1 nogil:
    cdef Claim* claim = claim_of(alignment)
    cdef Buffer mapq = new_buffer(context.arena)
    claim.has_role = claim.is_ranked = True
    claim.is_supplementary, claim.has_verdict = message.is_supplementary, message.has_verdict
    claim.merit.score = message.score if message.score > 0 else NAN
    if message.mapq < 0:
        fail("the mapping quality is {0}; it must be from 0 up, or -1 for none", message.mapq)
    if is_mapped(alignment) and message.mapq != NO_MAPQ:
        put_number(&mapq, message.mapq)
        alignment.mapq, claim.merit.mapq = written(&mapq), message.mapq
    return 0


cdef int read_raw_qualities(Span raw, Claim* claim, Context* context) except -1 nogil:
    """vg inject leaves BAM's mark for none."""
    cdef Py_ssize_t index
    if raw.size == 0 or all_between(raw.data, raw.size, UNKNOWN_QUALITY, UNKNOWN_QUALITY):
        return 0
    if raw.size != claim.bases.text.size:
        fail(
            "the read has {0} bases and {1} qualities; they must be as many",
            claim.bases.text.size, raw.size,
        )
    cdef char* text = <char*>allocate(context.arena, raw.size)
    copy_adding(text, raw.data, raw.size, 33)
    if not all_between(raw.data, raw.size, 0, HIGHEST_QUALITY):
        for index in range(raw.size):
            text[index] = min(raw.data[index], HIGHEST_QUALITY) + 33
        tally(context, CAPPED_QUALITY)
    claim.qualities = Stretch(claim.bases.start, Span(text, raw.size))
    return 0


cdef void share_read_length(Fragment* fragment) noexcept nogil:
    """GraphAligner gives only the aligned parts of a read, which is then as long as they reach."""
    cdef int64_t longest[3]
    cdef bint has_parts = False
    cdef Alignment* line
    cdef Py_ssize_t index
    longest[0] = longest[1] = longest[2] = 0
    for index in range(fragment.count):
        line = &fragment.alignments[index]
        has_parts |= claim_of(line).is_part
        if claim_of(line).is_read:  # which tells the true length
            return
        if line.read_number > 1:  # only FI numbers a read so, and GraphAligner writes none
            return
        longest[line.read_number + 1] = max(
            longest[line.read_number + 1], claim_of(line).read_length
        )
    for index in range(fragment.count if has_parts else 0):
        line = &fragment.alignments[index]
        if claim_of(line).nested_count == 0:
            claim_of(line).read_length = longest[line.read_number + 1]
