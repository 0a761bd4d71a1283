"""Lines that tell only their intervals of the read and of the path, as minigraph's without -c."""

from libc.string cimport memcpy, memset

from tagfmt.formats.gaf_gam.bases cimport make_cigar
from tagfmt.formats.gaf_gam.claim cimport claim_of, size_of
from tagfmt.io.memory.buffer cimport allocate
from tagfmt.io.memory.fail cimport fail
from tagfmt.io.memory.limits cimport MAX_LENGTH, MAX_RECORD_BYTES
from tagfmt.io.memory.span cimport Span, nothing, take
from tagfmt.model.alignment cimport Alignment, is_mapped
from tagfmt.model.cigar cimport (
    Interval, Op, add_op, count_op, is_aligned, is_in_seq, is_skip, no_cigar,
)


cdef int make_up_edits(Claim* claim, int64_t on_path, Arena* arena) except -1 nogil:
    """The gap goes in the middle, where it is not taken for a clip."""
    cdef int64_t in_read = size_of(claim.covered), aligned = min(in_read, on_path)
    if not 0 < aligned <= on_path <= MAX_LENGTH:
        fail("the line's intervals of the read and of the path must each have a start and an end")
    claim.is_unedited, claim.edits = True, no_cigar()
    add_op(&claim.edits, aligned - aligned // 2, c"=", arena)
    add_op(&claim.edits, in_read - aligned, c"I", arena)
    add_op(&claim.edits, on_path - aligned, c"D", arena)
    return add_op(&claim.edits, aligned // 2, c"=", arena)


cdef int fill_paths(Read read, Context* context) except -1 nogil:
    """Put a read that spells the whole of its lines' paths in place of one with made-up edits.

    A made-up deletion would leave a hole in the depth, where the read most likely has bases.
    """
    cdef bint has_unedited = False
    cdef Alignment* line
    for line in read.alignments[:read.count]:
        if claim_of(line).nested_count:
            return 0
        has_unedited |= claim_of(line).is_unedited
    if not has_unedited:
        return 0
    for line in read.alignments[:read.count]:
        if claim_of(line).is_unedited:
            context.place = line.place
            take_back_deletion(claim_of(line), read, context.arena)
    return spell_by_paths(read, context)


cdef int take_back_deletion(Claim* claim, Read read, Arena* arena) except -1 nogil:
    """The read grows in the middle of the line, so its later lines move along."""
    cdef int64_t deleted = count_op(&claim.edits, c"D")
    cdef int64_t middle = claim.covered.start + size_of(claim.covered) // 2
    cdef Alignment* line
    cdef Claim* other
    if deleted == 0:
        return 0
    if claim.read_length + deleted > MAX_RECORD_BYTES:
        fail("the read's paths are longer than the limit of {0} bases", MAX_RECORD_BYTES)
    for line in read.alignments[:read.count]:
        other = claim_of(line)
        other.read_length += deleted
        if other.covered.start > middle:
            other.covered = Interval(other.covered.start + deleted, other.covered.end + deleted)
    claim.covered.end += deleted
    return make_up_edits(claim, size_of(claim.covered), arena)


cdef int spell_by_paths(Read read, Context* context) except -1 nogil:
    """Where lines overlap, the first has its way."""
    cdef int64_t length = claim_of(read.alignments[0]).read_length
    cdef char* bases = <char*>memset(allocate(context.arena, length), c"N", length)
    cdef Alignment* line
    cdef Py_ssize_t index
    for index in range(read.count - 1, -1, -1):
        line = read.alignments[index]
        if is_mapped(line) and not line.dropped:
            lay_path(claim_of(line), bases)
            line.seq, line.qual = Span(bases, length), nothing()
            claim_of(line).held = Interval(0, length)
            make_cigar(line, context)
    return 0


cdef void lay_path(const Claim* claim, char* read) noexcept nogil:
    cdef Span under, rest = claim.path_bases
    cdef Op op
    read += claim.covered.start
    for op in claim.edits.ops[:claim.edits.count]:
        under = take(&rest, op.length if is_aligned(op.code) or is_skip(op.code) else 0)
        if is_aligned(op.code):
            memcpy(read, under.data, under.size)
        read += op.length if is_in_seq(op.code) else 0
