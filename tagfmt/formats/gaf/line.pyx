"""Reading one line of GAF, and holding it against the graph."""

from libc.stdint cimport INT64_MAX, int64_t

from tagfmt.formats.gaf.edits cimport (
    FITS_BACKWARDS, FITS_EITHER_WAY, cs_from_ds, direction_of_ds, parse_cs, sketch_cs, spell_cs,
)
from tagfmt.formats.gaf.line_fields cimport OwnFields, read_fields
from tagfmt.formats.gaf.names cimport is_read_line
from tagfmt.formats.gaf.supplementary cimport read_sa
from tagfmt.formats.gaf_gam.claim cimport Claim, claim_of, size_of, spell_path, start_claim, within
from tagfmt.formats.gaf_gam.fields cimport HardClips, read_hard_clips
from tagfmt.formats.gaf_gam.fit cimport is_one_way, turn_edits
from tagfmt.formats.gaf_gam.given_read cimport parse_given_read, read_bases, read_qualities
from tagfmt.formats.gaf_gam.numbering cimport name_and_number
from tagfmt.formats.gaf_gam.unedited cimport make_up_edits
from tagfmt.io.memory.fail cimport UNCONVERTIBLE_RECORD, fail, fail_as, fail_on
from tagfmt.io.memory.limits cimport MAX_LENGTH, MAX_RECORD_BYTES
from tagfmt.io.memory.span cimport (
    after, at, equal, is_star, nothing, starts_with, take_columns, take_until, to_natural,
)
from tagfmt.model.alignment cimport NO_MAPQ, UNMAPPED, mapq_text
from tagfmt.model.bases cimport reverse_complement
from tagfmt.model.cigar cimport Cigar, Interval, Lengths, measure, reverse_cigar
from tagfmt.model.context cimport WRONG_PATH_END, has_bases, tally
from tagfmt.model.path cimport reverse_path
from tagfmt.records.columns cimport read_cigar, read_integer, refuse_columns
from tagfmt.records.read_names cimport first_word

cdef enum:
    GAF_NAME, GAF_LENGTH, GAF_START, GAF_END, GAF_STRAND, GAF_PATH, GAF_PATH_LENGTH, GAF_PATH_START
    GAF_PATH_END, GAF_MATCHES, GAF_BLOCK, GAF_MAPQ, GAF_COLUMNS


cdef int parse_line(
    Span text, PathReader paths, bint needs_edits, Alignment* alignment, Context* context
) except -1 nogil:
    """Gives the alignment a Claim, and all but its CIGAR, SEQ and QUAL."""
    if is_read_line(text):
        return parse_given_read(text, alignment, context)
    start_claim(alignment, context.arena)
    parse_gaf_columns(text, paths, needs_edits, alignment, context)
    return name_and_number(alignment, first_word(text), context)


cdef int parse_gaf_columns(
    Span text, PathReader paths, bint needs_edits, Alignment* alignment, Context* context
) except -1 nogil:
    cdef Claim* claim = claim_of(alignment)
    cdef Span columns[GAF_COLUMNS]
    cdef Span fields = text
    cdef OwnFields own
    cdef int64_t length, on_path
    cdef int found = take_columns(&fields, columns, GAF_COLUMNS)
    if found < GAF_COLUMNS:
        refuse_columns(text, found, GAF_COLUMNS)
    check_strand(columns[GAF_STRAND], text)
    read_integer(
        columns[GAF_LENGTH], 0, MAX_RECORD_BYTES,
        "the read's length '{text}' is not a number from {0} to {1}", &length,
    )
    read_fields(fields, &own, alignment, context.arena)
    cdef int64_t file_info = read_clips(&own, length, claim)
    if is_star(columns[GAF_PATH]):
        alignment.flags |= UNMAPPED
        claim.is_only_line = not is_star(columns[GAF_PATH_LENGTH])
        read_unaligned(&own, claim, context)
    else:
        read_interval(columns + GAF_START, length, &claim.covered)
        claim.covered = Interval(file_info + claim.covered.start, file_info + claim.covered.end)
        if not needs_edits and own.cs.size == own.cg.size == own.ds.size == 0:
            on_path = to_natural(columns[GAF_PATH_END]) - to_natural(columns[GAF_PATH_START])
            make_up_edits(claim, on_path, context.arena)
        read_alignment(columns, &own, paths, alignment, context)
    read_qualities(own.bq, claim)
    if paths.of_nodes is not None:  # vg leaves sa in node IDs when it names the path's segments
        return read_sa(own.sa, paths.of_nodes, alignment, context)
    return read_sa(own.sa, paths, alignment, context)


cdef int check_strand(Span strand, Span line) except -1 nogil:
    """It is the first column that shows whether the others are where they should be."""
    cdef Span column, previous = nothing()
    if strand.size == 1 and at(strand, 0) in b"+-*":
        return 0
    while line.size:
        column = take_until(&line, c"\t")
        if previous.size == 1 and at(previous, 0) == c"+" and at(column, 0) in b"<>":
            fail(
                "the read's name holds a tab, as GraphAligner copies a FASTQ's whole title; "
                "take the extra columns out, or align reads whose titles end at the name"
            )
        previous = column
    return fail_on(strand, "the strand '{text}' is not + or -")


cdef int64_t read_clips(const OwnFields* own, int64_t length, Claim* claim) except -1 nogil:
    """Returns where in the whole read the columns count from."""
    cdef HardClips clips
    read_hard_clips(own.hc, length, &clips)
    claim.read_length = clips.before + length + clips.beyond
    claim.held = Interval(clips.before, clips.before + length)
    if own.rs.size:
        claim.held.start += max(0, min(to_natural(own.ro), MAX_LENGTH))
        claim.held.end = claim.held.start + own.rs.size
    if claim.held.end > clips.before + length:
        fail("the read is said to have {0} bases, but its fields give more", length)
    return clips.before


cdef int read_unaligned(const OwnFields* own, Claim* claim, Context* context) except -1 nogil:
    """vg gives the bases as one insertion, and before 1.70 not at all."""
    if own.rs.size or starts_with(own.cs, "+"):
        read_bases(own.rs if own.rs.size else after(own.cs, 1), claim, context)
        if claim.bases.text.size != size_of(claim.held):
            fail(
                "the read is said to have {0} bases, but cs gives {1}",
                size_of(claim.held), claim.bases.text.size,
            )
    return 0


cdef int read_interval(const Span* columns, int64_t length, Interval* interval) except -1 nogil:
    cdef const char* message = "'{text}' is no start or end within the read, {0} to {1}"
    read_integer(columns[0], 0, length, message, &interval.start)
    return read_integer(columns[1], interval.start, length, message, &interval.end)


cdef int read_alignment(
    const Span* columns, OwnFields* own, PathReader paths, Alignment* alignment, Context* context
) except -1 nogil:
    cdef Claim* claim = claim_of(alignment)
    if at(columns[GAF_STRAND], 0) == c"*":
        fail("the line has a path, so its strand must be + or -")
    if claim.covered.start < claim.held.start or claim.covered.end > claim.held.end:
        fail("the rs field does not cover the aligned part of the read")
    claim.is_on_minus = at(columns[GAF_STRAND], 0) == c"-"
    read_mapq(columns[GAF_MAPQ], alignment, claim)
    claim.merit.matches = to_natural(columns[GAF_MATCHES])
    read_gaf_path(columns, read_edits(own, claim, context), paths, alignment, context)
    spell_path(alignment, context)
    if own.cs.size:
        read_cs_bases(own.cs, claim, context)
    elif own.ds.size and context.graph != NULL and is_one_way(claim):
        settle_direction(own.ds, claim, context)
    if claim.is_on_minus:
        reverse_path(&alignment.path)
        reverse_cigar(&claim.edits)
        reverse_complement(&claim.path_bases, context.arena)
        reverse_complement(&claim.bases.text, context.arena)
    return read_rs(own.rs, claim, context) if own.rs.size else 0


cdef int settle_direction(Span ds, Claim* claim, Context* context) except -1 nogil:
    """Where minigraph writes cg backwards it does so with ds too, which has the graph's letters."""
    cdef int direction = direction_of_ds(ds, claim.path_bases, context.arena)
    if direction == FITS_BACKWARDS:
        turn_edits(claim, context)
    claim.fits_either_way = direction == FITS_EITHER_WAY
    return 0


cdef inline int read_cs_bases(Span cs, Claim* claim, Context* context) except -1 nogil:
    claim.bases.start = claim.covered.start
    if not has_bases(context):
        return sketch_cs(cs, &claim.bases.text, context.arena)
    return spell_cs(cs, claim.path_bases, &claim.bases.text, context.arena)


cdef int read_mapq(Span text, Alignment* alignment, Claim* claim) except -1 nogil:
    """vg map's can be past 255."""
    cdef int64_t mapq = NO_MAPQ
    if not is_star(text):
        read_integer(text, 0, MAX_LENGTH, "MAPQ '{text}' is not a number from 0 up", &mapq)
    if mapq > NO_MAPQ and to_natural(text) >= 0:
        alignment.mapq = text
    else:
        alignment.mapq = mapq_text(mapq)
    claim.merit.mapq = mapq if alignment.mapq.size else 0
    return 0


cdef int64_t read_edits(OwnFields* own, Claim* claim, Context* context) except -1 nogil:
    """Returns how many bases of the path they take."""
    cdef Cigar beside
    if own.cs.size == own.cg.size == 0 and own.ds.size:
        own.cs = own.ds
        cs_from_ds(&own.cs, context.arena)
    if own.cs.size:
        parse_cs(own.cs, &claim.edits, context.arena)
    elif own.cg.size:
        claim.is_from_cg = True
        read_cigar(own.cg, &claim.edits, context.arena)
    elif claim.edits.count == 0:
        fail_as(
            UNCONVERTIBLE_RECORD, nothing(),
            "the line has neither cg nor cs, so its bases cannot be placed; align with -c",
        )
    cdef int64_t on_path = checked_edits(&claim.edits, claim)
    if own.cs.size and own.cg.size:
        read_cigar(own.cg, &beside, context.arena)
        if checked_edits(&beside, claim) != on_path:
            fail("cg and cs take different numbers of bases of the path; they must agree")
    return on_path


cdef int64_t checked_edits(const Cigar* edits, const Claim* claim) except -1 nogil:
    cdef Lengths lengths = measure(edits)
    if lengths.in_seq != size_of(claim.covered) or lengths.hard_start or lengths.hard_end:
        fail(
            "the columns give {0} bases of the read, but cg or cs accounts for {1}; "
            "they must agree, with no clips",
            size_of(claim.covered), lengths.in_seq,
        )
    if lengths.on_path > MAX_LENGTH:
        fail("the alignment spans more of its path than the limit of {0} bases", MAX_LENGTH)
    return lengths.on_path


cdef int read_gaf_path(
    const Span* columns, int64_t on_path, PathReader paths, Alignment* alignment, Context* context
) except -1 nogil:
    """vg long wrote a wrong end, which it never reads itself. So on its lines the edits decide."""
    cdef const Claim* claim = claim_of(alignment)
    cdef int64_t length, start
    read_integer(
        columns[GAF_PATH_LENGTH], 0, INT64_MAX - MAX_LENGTH,
        "the path's length '{text}' is not a number", &length,
    )
    read_integer(
        columns[GAF_PATH_START], 0, length,
        "'{text}' is no start within the path, {0} to {1}", &start,
    )
    paths.read(columns[GAF_PATH], length, start, start + on_path, &alignment.path, context.arena)
    if to_natural(columns[GAF_PATH_END]) == start + on_path:
        return 0
    if claim.is_from_cg or claim.is_on_minus or at(columns[GAF_PATH], 0) not in b"<>":
        fail_on(
            columns[GAF_PATH_END],
            "the path's end is said to be {text}, but cg or cs runs to {0}; they must agree",
            start + on_path,
        )
    tally(context, WRONG_PATH_END)
    return 0


cdef int read_rs(Span bases, Claim* claim, Context* context) except -1 nogil:
    cdef Span spelled = claim.bases.text
    read_bases(bases, claim, context)
    if claim.path_bases.size and spelled.size and (
        not equal(spelled, within(claim.bases, claim.covered))
    ):
        fail("cs and rs spell different bases; pass -g with the graph that the file was made on")
    return 0
