"""vg's sa field: the further pieces of a chimeric read, each as path,offset,CIGAR,MAPQ,score;"""

from libc.stdint cimport int64_t

from tagfmt.formats.gaf_gam.claim cimport Claim, claim_of, size_of, spell_path, start_claim
from tagfmt.formats.gaf_gam.fit cimport fit_of
from tagfmt.graph.segment_names cimport take_oriented_name
from tagfmt.io.memory.buffer cimport Buffer, allocate, new_buffer, put, written
from tagfmt.io.memory.fail cimport fail_on
from tagfmt.io.memory.limits cimport MAX_LENGTH
from tagfmt.io.memory.simd cimport count_byte
from tagfmt.io.memory.span cimport at, equal, nothing, take_byte, take_until, to_natural
from tagfmt.model.alignment cimport is_mapped
from tagfmt.model.cigar cimport Lengths, measure, parse_cigar
from tagfmt.model.context cimport has_bases


cdef int read_sa(Span value, PathReader paths, Alignment* line, Context* context) except -1 nogil:
    cdef Claim* claim = claim_of(line)
    cdef Alignment* piece
    if value.size == 0:
        return 0
    if not is_mapped(line):
        fail_on(value, "the line is unaligned, and yet has the further pieces '{text}' in sa")
    claim.nested = <Alignment*>allocate(
        context.arena, (count_byte(value.data, value.size, c";") + 1) * sizeof(Alignment)
    )
    while value.size:
        piece = &claim.nested[claim.nested_count]
        read_piece(take_until(&value, c";"), paths, line, piece, context)
        claim.nested_count += 1
    return 0


cdef int read_piece(
    Span text, PathReader paths, const Alignment* line, Alignment* piece, Context* context
) except -1 nogil:
    cdef const Claim* outer = claim_of(line)
    cdef Span rest = text, walk = take_until(&rest, c",")
    cdef int64_t start = to_natural(take_until(&rest, c","))
    piece[0] = line[0]
    piece.fields = nothing()
    cdef Claim* claim = start_claim(piece, context.arena)
    claim.read_length, claim.held, claim.covered = outer.read_length, outer.held, outer.held
    claim.is_from_cg = True
    cdef bint is_cigar = parse_cigar(take_until(&rest, c","), &claim.edits, context.arena)
    cdef Lengths lengths = measure(&claim.edits)
    if not (
        is_cigar and at(walk, 0) in b"<>" and 0 <= start <= MAX_LENGTH
        and lengths.on_path <= MAX_LENGTH and lengths.in_seq == size_of(claim.held)
        and lengths.hard_start == lengths.hard_end == 0
    ):
        fail_on(text, "'{text}' in sa is not path,offset,CIGAR,MAPQ,score for the whole read")
    if has_bases(context):
        excuse_mismatches(claim)
    place(walk, start, paths, piece, context)
    if fit_of(claim, outer.bases).contradictions:
        drop_repeats(&walk, context)
        place(walk, start, paths, piece, context)
    return 0


cdef void excuse_mismatches(Claim* claim) noexcept nogil:
    """vg writes X for any substitution, though some of its bases may match."""
    cdef Py_ssize_t index
    for index in range(claim.edits.count):
        if claim.edits.ops[index].code == c"X":
            claim.edits.ops[index].code = c"M"


cdef int place(
    Span walk, int64_t start, PathReader paths, Alignment* piece, Context* context
) except -1 nogil:
    cdef Claim* claim = claim_of(piece)
    paths.read(walk, -1, start, start + measure(&claim.edits).on_path, &piece.path, context.arena)
    return spell_path(piece, context)


cdef int drop_repeats(Span* walk, Context* context) except -1 nogil:
    """vg names a node once for each mapping, and giraffe may make several of one visit."""
    cdef Buffer kept = new_buffer(context.arena)
    cdef Span step, previous = nothing()
    while walk.size:
        step = walk[0]
        take_byte(walk)
        step.size = 1 + take_oriented_name(walk).size
        if not equal(step, previous):
            put(&kept, step)
        previous = step
    walk[0] = written(&kept)
    return 0
