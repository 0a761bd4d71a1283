"""Giving each line of a read its SEQ, QUAL and CIGAR, once it has been held against the read."""

from libc.stdint cimport int64_t

from tagfmt.formats.gaf_gam.claim cimport (
    UNTOLD, Claim, Stretch, claim_of, has_unseen, is_spelled, may_have_length, size_of, within,
)
from tagfmt.formats.gaf_gam.fit cimport Fit, fit_either_way, fit_of, turn_edits
from tagfmt.formats.gaf_gam.known cimport (
    Known, Layer, is_other_read, learn, nothing_known, qualities_differ,
)
from tagfmt.formats.gaf_gam.segments cimport ask_for_graph
from tagfmt.io.memory.buffer cimport allocate
from tagfmt.io.memory.fail cimport READ_MISFIT, fail, fail_as
from tagfmt.io.memory.span cimport Span, after, at, find, nothing, part
from tagfmt.model.alignment cimport give_unknown_bases, is_mapped
from tagfmt.model.canonical cimport demote_ambiguous_matches
from tagfmt.model.cigar cimport Interval, Op, add_op, has_op, measure, no_cigar
from tagfmt.model.context cimport (
    AMBIGUOUS_MATCH, ASSUMED_MATCHES, CLIPPED_LINE, EMPTY_READ, FEWER_MATCHES, has_bases, tally,
)
from tagfmt.model.fields cimport adopt_fields, adopt_per_base_fields
from tagfmt.model.sequences cimport require_bases

cdef extern from "<string.h>" nogil:
    void* memmem(const void* text, size_t size, const void* wanted, size_t wanted_size)

cdef enum:
    MOST_PLACES_TRIED = 1000


cdef int place_clipped_lines(Read read, Context* context) except -1 nogil:
    """vg inject makes a hard-clipped piece a read of its own. Find it within the longest."""
    cdef const Claim* longest = claim_of(read.alignments[0])
    cdef Alignment* line
    for line in read.alignments[:read.count]:
        if claim_of(line).bases.text.size > longest.bases.text.size:
            longest = claim_of(line)
    for line in read.alignments[:read.count]:
        context.place = line.place
        if claim_of(line).is_chimeric and move_into(claim_of(line), longest, context):
            tally(context, CLIPPED_LINE)
    return 0


cdef int move_into(Claim* claim, const Claim* longer, const Context* context) except -1 nogil:
    cdef Span own = claim.bases.text, whole = longer.bases.text
    if not 0 < own.size == claim.read_length < whole.size or claim.nested_count:
        return False
    if has_unseen(own) or has_unseen(whole):
        require_bases(context.graph, "placing a hard-clipped piece within its read")
        ask_for_graph(nothing(), "placing a hard-clipped piece within its read needs the graph")
    cdef int64_t start = find_within(claim, longer)
    if start < 0:
        return False
    claim.read_length, claim.held = longer.read_length, longer.held
    claim.covered = Interval(start + claim.covered.start, start + claim.covered.end)
    claim.bases.start = claim.qualities.start = start
    return True


cdef int64_t find_within(const Claim* claim, const Claim* longer) noexcept nogil:
    """Where a line's bases are in another's, or -1. In a repeat, only qualities can tell."""
    cdef Span own = claim.bases.text, whole = longer.bases.text, rest = whole
    cdef const char* found
    cdef int64_t start
    for _ in range(MOST_PLACES_TRIED):
        found = <const char*>memmem(rest.data, rest.size, own.data, own.size)
        if found == NULL:
            break
        start = longer.bases.start + (found - whole.data)
        if not qualities_differ(Stretch(start, claim.qualities.text), longer.qualities):
            return start
        rest = after(whole, found - whole.data + 1)
    return -1


cdef int settle_bases(
    Read read, const Fragment* fragment, Needs needs, Context* context
) except -1 nogil:
    """The record from --reads is dropped, unless the read has no line."""
    cdef Known known = nothing_known()
    cdef Alignment* line
    cdef Py_ssize_t index
    if needs.has_reads:
        find_given_read(read, &known, context)
        extend_to_given_read(read, &known, context)
    gather_known(read, &known, context)
    for line in read.alignments[:read.count]:
        context.place = line.place
        if line == known.given and read.count > 1:
            line.dropped = True
            continue
        settle_line(line, &known, fragment, needs, context)
        for index in range(claim_of(line).nested_count):
            settle_line(&claim_of(line).nested[index], &known, fragment, needs, context)
    return 0


cdef int find_given_read(Read read, Known* known, Context* context) except -1 nogil:
    cdef Alignment* line
    for line in read.alignments[:read.count]:
        context.place = line.place
        if claim_of(line).is_read and known.given:
            fail("two reads have this name, and the GAF cannot tell which is which; add /1 and /2")
        if claim_of(line).is_read:
            learn(known, line, context.arena)
    return 0


cdef int gather_known(Read read, Known* known, Context* context) except -1 nogil:
    cdef Alignment* line
    for line in read.alignments[:read.count]:
        context.place = line.place
        if not known.given and is_other_read(claim_of(line), known):
            fail(
                "this line spells another read than the one at {0}, though both have one name and "
                "place in their pair; give each read or pair a name of its own",
                read.alignments[0].place,
            )
        if line != known.given:
            learn(known, line, context.arena)
    known.bases.has_gaps = has_gap(known.bases.stretch.text)
    known.qualities.has_gaps = has_gap(known.qualities.stretch.text)
    return 0


cdef inline bint has_gap(Span text) noexcept nogil:
    return find(text, UNTOLD) < text.size


cdef int settle_line(
    Alignment* line, Known* known, const Fragment* fragment, Needs needs, Context* context
) except -1 nogil:
    cdef Claim* claim = claim_of(line)
    if claim.read_length == 0 == known.length:
        line.dropped = True
        tally(context, EMPTY_READ)
        return 0
    if line != known.given and (known.given or claim.is_from_cg):
        hold(line, known, fragment, context)
    cdef bint are_real = give_bases(line, known, needs, context)
    if not line.lacks_bases:
        line.qual = within(claim.qualities, claim.held)
        line.qual = line.qual if line.qual.size else told(&known.qualities, claim.held)
    if known.given != NULL and line != known.given and known.given.fields.size:
        take_fields(line, known, context)
    if not is_mapped(line):
        return 0
    if not has_bases(context):
        take_at_its_word(claim, needs, context)
    make_cigar(line, context)
    return demote_ambiguous_matches(line, context) if are_real and not has_bases(context) else 0


cdef int extend_to_given_read(Read read, const Known* known, Context* context) except -1 nogil:
    cdef Alignment* line
    cdef Claim* claim
    for line in read.alignments[:read.count]:
        context.place, claim = line.place, claim_of(line)
        if claim.is_part and not known.given:
            refuse_absent_read()
        if claim.may_be_part and known.given and may_have_length(claim, known.length):
            claim.read_length, claim.held = known.length, Interval(0, known.length)
    return 0


cdef int refuse_absent_read() except -1 nogil:
    return fail_as(
        READ_MISFIT, nothing(),
        "the read is not in --reads; pass the file that the aligner was given",
    )


cdef int take_at_its_word(Claim* claim, Needs needs, Context* context) except -1 nogil:
    cdef Py_ssize_t index
    if not has_op(&claim.edits, c"M"):
        return 0
    if needs.needs_edits and context.graph == NULL:
        ask_for_graph(nothing(), "the line's CIGAR has M, so = and X need the graph")
    if needs.needs_edits and needs.needs_bases:
        require_bases(context.graph, "telling = from X under M")
    tally(context, ASSUMED_MATCHES)
    for index in range(claim.edits.count):
        if claim.edits.ops[index].code == c"M":
            claim.edits.ops[index].code = c"="
    return 0


cdef inline Span told(const Layer* layer, Interval wanted) noexcept nogil:
    """Empty unless all that is wanted is known."""
    cdef Span text = within(layer.stretch, wanted)
    return nothing() if layer.has_gaps and has_gap(text) else text


cdef int hold(
    const Alignment* line, const Known* known, const Fragment* fragment, Context* context
) except -1 nogil:
    cdef Claim* claim = claim_of(line)
    cdef bint is_backward
    cdef Fit fit = fit_either_way(claim, known.bases.stretch, &is_backward)
    if fit.contradictions or claim.read_length != known.length:
        refuse(claim, known, fit, fragment)
    if is_backward:
        turn_edits(claim, context)
    if fit.ambiguities:
        tally(context, AMBIGUOUS_MATCH)
    if fit.mismatches and claim.differences < 0 and (
        measure(&claim.edits).aligned - fit.mismatches < claim.merit.matches
    ):
        tally(context, FEWER_MATCHES)
    return 0


cdef int refuse(
    const Claim* claim, const Known* known, Fit fit, const Fragment* fragment
) except -1 nogil:
    cdef const Claim* other
    cdef Py_ssize_t index
    for index in range(fragment.count):
        other = claim_of(&fragment.alignments[index])
        if other.is_read and may_have_length(claim, other.read_length) and (
            fit_of(claim, other.bases).contradictions == 0
        ):
            fail_as(
                READ_MISFIT, nothing(),
                "the line does not fit its read, but fits the mate; are the reads swapped? "
                "Give --reads in the order that the aligner had them, first reads first"
            )
    if claim.read_length != known.length:
        fail_as(
            READ_MISFIT, nothing(),
            "the line says that its read has {0} bases, but the read has {1}; "
            "pass --reads with the file that the aligner was given",
            claim.read_length, known.length,
        )
    return fail_as(
        READ_MISFIT, nothing(),
        "the line's edits contradict the read at {0} of its {1} bases; pass --reads with the "
        "reads, and -g with the graph, that the aligner was given",
        fit.contradictions, known.length,
    )


cdef int give_bases(
    Alignment* line, Known* known, Needs needs, Context* context
) except -1 nogil:
    """Tell whether no N stands in.

    A piece, or a line without its primary, is hard-clipped if its read is not all here.
    """
    cdef Claim* claim = claim_of(line)
    line.seq = told(&known.bases, claim.held)
    if line.seq.size == 0 and (claim.piece >= 0 or not known.has_primary) and not needs.has_reads:
        line.seq = told(&known.bases, claim.covered)
        claim.held = claim.covered if line.seq.size else claim.held
    if line.seq.size and (has_bases(context) or not has_unseen(line.seq)):
        return True
    if line.seq.size and needs.needs_bases:
        require_bases(context.graph, "without --reads, rebuilding the read")
        ask_for_graph(nothing(), "the record leaves out the bases that match the graph")
    if needs.has_reads:
        refuse_absent_read()
    if size_of(claim.held) == 0:
        fail("the line has none of its read's bases")
    if line.seq.size == 0 and not is_mapped(line):
        give_unknown_bases(line, size_of(claim.held), context)
        return False
    if needs.needs_bases:
        fail(
            "GAF has no SEQ, and this read's cannot be rebuilt from a cs field; "
            "pass the FASTQ or FASTA that the aligner was given with --reads"
        )
    if known.filled.size == 0:
        fill_with_n(known, context)
    line.seq = part(known.filled, claim.held.start, claim.held.end)
    return False


cdef int fill_with_n(Known* known, Context* context) except -1 nogil:
    cdef Stretch bases = known.bases.stretch
    cdef char* filled = <char*>allocate(context.arena, known.length)
    cdef int64_t index
    cdef char base
    for index in range(known.length):
        base = at(bases.text, index - bases.start)
        filled[index] = base if is_spelled(base) else c"N"
    known.filled = Span(filled, known.length)
    return 0


cdef int take_fields(Alignment* line, const Known* known, Context* context) except -1 nogil:
    """Those of the record in --reads, as minimap2 -y would have copied them."""
    if line.seq.size == known.length:
        adopt_per_base_fields(&line.fields, known.given.fields, known.length, context)
    return adopt_fields(&line.fields, known.given.fields, known.length, context)


cdef int make_cigar(Alignment* line, Context* context) except -1 nogil:
    cdef const Claim* claim = claim_of(line)
    cdef Op op
    line.cigar = no_cigar()
    add_op(&line.cigar, claim.held.start, c"H", context.arena)
    add_op(&line.cigar, claim.covered.start - claim.held.start, c"S", context.arena)
    for op in claim.edits.ops[:claim.edits.count]:
        add_op(&line.cigar, op.length, op.code, context.arena)
    add_op(&line.cigar, claim.held.end - claim.covered.end, c"S", context.arena)
    return add_op(&line.cigar, claim.read_length - claim.held.end, c"H", context.arena)
