"""Gathering a read's bases and qualities, which GAF has no column for, from wherever they are."""

from libc.string cimport memcpy, memset

from tagfmt.formats.gaf_gam.claim cimport UNSEEN, UNTOLD, claim_of
from tagfmt.formats.gaf_gam.fit cimport is_one_way
from tagfmt.io.memory.buffer cimport Buffer, allocate, extend, new_buffer, written
from tagfmt.io.memory.simd cimport is_acgt
from tagfmt.io.memory.span cimport at, nothing, take
from tagfmt.model.alignment cimport SECONDARY
from tagfmt.model.cigar cimport Op, is_aligned, is_in_seq, is_skip


cdef Known nothing_known() noexcept nogil:
    cdef Layer empty = Layer(Stretch(0, nothing()), False, False)
    return Known(-1, empty, empty, NULL, False, nothing())


cdef bint is_other_read(const Claim* claim, const Known* known) noexcept nogil:
    """Whether a line spells another read than the lines before it. Even an N must agree."""
    if known.length != claim.read_length:
        return known.length >= 0
    return disagree(claim.bases, known.bases.stretch, UNSEEN)


cdef bint qualities_differ(Stretch line, Stretch others) noexcept nogil:
    return disagree(line, others, UNTOLD)


cdef inline bint disagree(Stretch line, Stretch others, char blank) noexcept nogil:
    """Letters up to the `blank` agree with any."""
    cdef Py_ssize_t index
    cdef char own, other
    for index in range(line.text.size):
        own, other = line.text.data[index], at(others.text, line.start + index - others.start)
        if own != other and min(own, other) > blank:
            return True
    return False


cdef int learn(Known* known, const Alignment* line, Arena* arena) except -1 nogil:
    """Add what a line of the read tells. One from --reads must come first."""
    cdef const Claim* claim = claim_of(line)
    if known.length < 0:
        known.length = claim.read_length
    if claim.read_length == known.length:
        if not known.given:
            lay(&known.bases, claim.bases, known.length, arena)
        lay(&known.qualities, claim.qualities, known.length, arena)
    known.has_primary |= not (line.flags & SECONDARY or claim.is_supplementary)
    if claim.is_read:
        known.given = line
    return 0


cdef int lay(Layer* layer, Stretch more, int64_t length, Arena* arena) except -1 nogil:
    cdef Py_ssize_t index
    cdef char* whole
    if more.text.size == 0:
        return 0
    if layer.stretch.text.size == 0:
        layer.stretch = more
        return 0
    if not layer.is_copy:
        whole = <char*>memset(allocate(arena, length), UNTOLD, length)
        memcpy(whole + layer.stretch.start, layer.stretch.text.data, layer.stretch.text.size)
        layer[0] = Layer(Stretch(0, Span(whole, length)), True, False)
    whole = <char*>layer.stretch.text.data + more.start
    for index in range(more.text.size):
        whole[index] = whole[index] or more.text.data[index]
    return 0


cdef int spell_matches(Fragment* fragment, bint trusts_direction, Arena* arena) except -1 nogil:
    """Give lines that have only cg the bases that they say match.

    Beside a line on the minus strand, minigraph's cg may be backwards and would spell wrong ones.
    """
    cdef Py_ssize_t index
    cdef Claim* claim
    cdef bint has_minus = False
    for index in range(fragment.count):
        has_minus |= claim_of(&fragment.alignments[index]).is_on_minus
    for index in range(fragment.count):
        claim = claim_of(&fragment.alignments[index])
        if claim.is_from_cg and claim.bases.text.size == 0 and (
            trusts_direction or not (has_minus and claim.has_role and is_one_way(claim))
        ):
            spell_from_cg(claim, arena)
    return 0


cdef int spell_from_cg(Claim* claim, Arena* arena) except -1 nogil:
    cdef Buffer read = new_buffer(arena)
    cdef Span under, rest = claim.path_bases
    cdef Py_ssize_t index
    cdef char* bases
    cdef Op op
    for op in claim.edits.ops[:claim.edits.count]:
        under = take(&rest, op.length if is_aligned(op.code) or is_skip(op.code) else 0)
        if is_in_seq(op.code):
            bases = <char*>memset(extend(&read, op.length), UNTOLD, op.length)
            if op.code == c"=" and under.size == 0:
                memset(bases, UNSEEN, op.length)
            for index in range(under.size if op.code == c"=" else 0):
                bases[index] = under.data[index] if is_acgt(under.data[index]) else UNTOLD
    claim.bases = Stretch(claim.covered.start, written(&read))
    return 0
