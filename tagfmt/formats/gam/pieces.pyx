"""GAM that vg made of our GAF: a record has only its line's bases, and our fields as tags."""

from libc.stdint cimport int64_t
from libc.stdlib cimport qsort

from tagfmt.formats.gaf_gam.claim cimport Claim, claim_of, size_of
from tagfmt.formats.gaf_gam.fields cimport (
    HardClips, is_clips_field, is_role_field, read_hard_clips, read_role_field,
)
from tagfmt.io.memory.buffer cimport Buffer, new_buffer, put_raw, written
from tagfmt.io.memory.fail cimport fail
from tagfmt.io.memory.limits cimport MAX_RECORD_BYTES
from tagfmt.io.memory.span cimport Span, nothing
from tagfmt.model.alignment cimport SECONDARY, is_mapped
from tagfmt.model.cigar cimport Interval
from tagfmt.model.fields cimport add_field, take_field, value_of


cdef int take_gaf_fields(Alignment* line, Arena* arena) except -1 nogil:
    """Leaves the user's."""
    cdef Buffer others = new_buffer(arena)
    cdef Span field, hard_clips = nothing()
    while line.fields.size:
        field = take_field(&line.fields)
        if is_role_field(field):
            read_role_field(field, line)
        elif is_clips_field(field):
            hard_clips = value_of(field)
        else:
            add_field(&others, field)
    line.fields = written(&others)
    cdef Claim* claim = claim_of(line)
    cdef HardClips clips
    read_hard_clips(hard_clips, claim.read_length, &clips)
    move_along_read(claim, clips.before)
    claim.read_length += clips.before + clips.beyond
    return 0


cdef void move_along_read(Claim* claim, int64_t bases) noexcept nogil:
    claim.held = Interval(claim.held.start + bases, claim.held.end + bases)
    claim.covered = Interval(claim.covered.start + bases, claim.covered.end + bases)
    claim.bases.start += bases
    claim.qualities.start += bases


cdef int line_up_pieces(Fragment* fragment, Context* context) except -1 nogil:
    """The pieces of an alignment share out its read, so each starts where the one before ends."""
    cdef Buffer found = new_buffer(context.arena)
    cdef Py_ssize_t index, first = 0
    cdef Alignment* line
    for index in range(fragment.count):
        line = &fragment.alignments[index]
        if claim_of(line).piece >= 0 and is_mapped(line) and claim_of(line).nested_count == 0:
            put_raw(&found, &line, sizeof(Alignment*))
    cdef Alignment** pieces = <Alignment**>found.data
    cdef Py_ssize_t count = found.size // sizeof(Alignment*)
    if count > 1:
        qsort(pieces, count, sizeof(Alignment*), compare_numbered_pieces)
    for index in range(1, count + 1):
        if index == count or not is_later_piece(pieces[index], pieces[index - 1]):
            context.place = pieces[first].place
            put_end_to_end(pieces + first, index - first)
            first = index
    return 0


cdef int put_end_to_end(Alignment** pieces, Py_ssize_t count) except -1 nogil:
    """One unknown base stands for those that are missing between two."""
    cdef Claim* claim = claim_of(pieces[0])
    cdef int64_t beyond = claim.read_length - claim.held.end
    cdef Interval whole = claim.held
    cdef Py_ssize_t index
    for index in range(1, count):
        claim = claim_of(pieces[index])
        whole.end += claim.piece - 1 > claim_of(pieces[index - 1]).piece
        move_along_read(claim, whole.end - claim.held.start)
        whole.end += size_of(claim.held)
    if whole.end + beyond > MAX_RECORD_BYTES:
        fail("the pieces make their read longer than the limit of {0} bases", MAX_RECORD_BYTES)
    for index in range(count):
        claim = claim_of(pieces[index])
        claim.held, claim.read_length = whole, whole.end + beyond
    return 0


cdef inline bint is_later_piece(const Alignment* line, const Alignment* other) noexcept nogil:
    return compare_wholes(line, other) == 0 and claim_of(line).piece > claim_of(other).piece


cdef int compare_wholes(const Alignment* a, const Alignment* b) noexcept nogil:
    return (
        sign_of(a.read_number - b.read_number) or (a.flags & SECONDARY) - (b.flags & SECONDARY)
        or (claim_of(a).whole > claim_of(b).whole) - (claim_of(a).whole < claim_of(b).whole)
    )


cdef int compare_numbered_pieces(const void* first, const void* second) noexcept nogil:
    cdef const Alignment* a = (<const Alignment**>first)[0]
    cdef const Alignment* b = (<const Alignment**>second)[0]
    return (
        compare_wholes(a, b) or sign_of(claim_of(a).piece - claim_of(b).piece)
        or sign_of(a.place - b.place)
    )


cdef inline int sign_of(int64_t number) noexcept nogil:
    return (number > 0) - (number < 0)
