"""Settling the claims of a fragment together."""

from tagfmt.formats.gaf_gam.bases cimport place_clipped_lines, settle_bases
from tagfmt.formats.gaf_gam.claim cimport Claim, claim_of
from tagfmt.formats.gaf_gam.known cimport spell_matches
from tagfmt.formats.gaf_gam.numbering cimport number_reads
from tagfmt.formats.gaf_gam.roles cimport assign_roles, judge_in_pairs, settle_proper
from tagfmt.formats.gaf_gam.segments cimport check_strand_is_known
from tagfmt.formats.gaf_gam.unedited cimport fill_paths
from tagfmt.io.memory.buffer cimport allocate
from tagfmt.io.memory.span cimport Span, nothing
from tagfmt.model.alignment cimport READS_BEFORE, SECONDARY, is_mapped, is_renamed
from tagfmt.model.binary_fields cimport check_fields
from tagfmt.model.canonical cimport finish_spelled, make_maximal, tidy
from tagfmt.model.cigar cimport has_op
from tagfmt.model.context cimport ASSUMED_MATCHES, RENAMED_MATE, UNEDITED, tally
from tagfmt.model.fields cimport adopt_fields
from tagfmt.model.fragment cimport before_first_read, next_read, sort_by_read
from tagfmt.model.path cimport path_length
from tagfmt.model.pieces cimport join


cdef class ClaimDecoder(Decoder):
    """A subclass's `decode` gives each alignment a Claim, and all but its CIGAR, SEQ and QUAL."""

    def __init__(self, settings):
        self.fields = settings.fields
        self.needs = Needs(
            settings.has_reads, settings.needs_bases, settings.needs_edits, settings.needs_strands,
            settings.fills_paths,
        )

    cdef int assemble(self, Fragment* fragment, Context* context) except -1 nogil:
        cdef Py_ssize_t index
        cdef Alignment* line
        self.tell_reads_apart(fragment, context)
        cdef Read read = before_first_read(fragment)
        while next_read(fragment, &read):
            settle_bases(read, fragment, self.needs, context)
            if self.needs.fills_paths:
                fill_paths(read, context)
            self.join_lines(read, context)
            if is_renamed(read.alignments[0]) and not self.is_unpaired:
                tally(context, RENAMED_MATE)
        settle_proper(fragment, context)
        for index in range(fragment.count):
            if not fragment.alignments[index].dropped:
                line = &fragment.alignments[index]
                if context.graph == NULL and self.needs.needs_strands:
                    context.place = line.place
                    check_strand_is_known(&line.path)
                finish_spelled(line, claim_of(line).path_bases, context)
        if self.needs.has_reads and is_out_of_order(fragment):
            put_in_read_order(fragment, context)
        return 0

    cdef int tell_reads_apart(self, Fragment* fragment, Context* context) except -1 nogil:
        if not self.needs.has_reads:
            spell_matches(fragment, not self.needs.needs_bases, context.arena)
        sort_by_read(fragment, context.arena)
        cdef Read read = before_first_read(fragment)
        while next_read(fragment, &read):
            if read.count > 1:
                place_clipped_lines(read, context)
        judge_in_pairs(fragment)
        number_reads(fragment, context)
        return sort_by_read(fragment, context.arena)

    cdef int join_lines(self, Read read, Context* context) except -1 nogil:
        cdef Read lines = Read(
            <Alignment**>allocate(context.arena, read.count * sizeof(Alignment*)), 0
        )
        cdef Alignment* line
        for line in read.alignments[:read.count]:
            if not line.dropped:
                context.place = line.place
                self.finish_line(line, context)
                if read.count > 1 or not keeps_its_path(line):
                    claim_of(line).path_bases = nothing()
                lines.alignments[lines.count] = line
                lines.count += 1
        if lines.count > 1:
            assign_roles(lines, context)
        if lines.count and not is_mapped(lines.alignments[0]):
            lines.alignments[0].flags &= ~SECONDARY
        return 0

    cdef int finish_line(self, Alignment* line, Context* context) except -1 nogil:
        cdef const Claim* claim = claim_of(line)
        cdef Span link = claim.doubtful_link
        if link.size:  # no mate has answered, so it is the user's
            self.fields.keep(&link, context)
            check_fields(link, context.arena)
            adopt_fields(&line.fields, link, 0, context)
        self.fields.keep_introns(&line.cigar, line, context)
        if not (self.needs.needs_bases or self.needs.has_reads) and has_op(&line.cigar, c"M"):
            tally(context, ASSUMED_MATCHES)
        if claim.is_unedited:
            tally(context, ASSUMED_MATCHES)
            tally(context, UNEDITED)
        if claim.path_bases.size:  # spelling has held the path against the graph already
            make_maximal(line, context)
        else:
            tidy(line, context)
        return join_nested(line, context) if claim.nested_count and is_mapped(line) else 0


cdef inline bint keeps_its_path(const Alignment* line) noexcept nogil:
    """Whether it has gained no pieces, and lost no deleted bases."""
    cdef const Claim* claim = claim_of(line)
    return claim.nested_count == 0 and claim.path_bases.size == path_length(&line.path)


cdef int join_nested(Alignment* line, Context* context) except -1 nogil:
    cdef const Claim* claim = claim_of(line)
    cdef Alignment** pieces = <Alignment**>allocate(
        context.arena, claim.nested_count * sizeof(Alignment*)
    )
    cdef Py_ssize_t index, count = 0
    for index in range(claim.nested_count):
        pieces[count] = &claim.nested[index]
        tidy(pieces[count], context)
        count += is_mapped(pieces[count])
    return join(line, pieces, count, context)


cdef bint is_out_of_order(const Fragment* fragment) noexcept nogil:
    """Whether it starts with a line that links back to its mate, as after vg gamsort."""
    return fragment.alignments[0].flags & READS_BEFORE != 0


cdef int put_in_read_order(Fragment* fragment, Context* context) except -1 nogil:
    cdef Alignment* ordered = <Alignment*>allocate(
        context.arena, fragment.count * sizeof(Alignment)
    )
    cdef Py_ssize_t index
    sort_by_read(fragment, context.arena)
    for index in range(fragment.count):
        ordered[index] = fragment.by_read[index][0]
    fragment.alignments, fragment.capacity = ordered, fragment.count
    return 0
