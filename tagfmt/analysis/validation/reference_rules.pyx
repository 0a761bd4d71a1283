"""What a record of SAM or BAM says of the bases under it: NM, MD, = and X."""

from libc.stdint cimport int64_t

from tagfmt.analysis.validation.log cimport UNREPAIRED, Rule
from tagfmt.io.memory.buffer cimport Buffer, new_buffer, put, written
from tagfmt.io.memory.limits cimport MAX_RECORD_BYTES
from tagfmt.io.memory.simd cimport is_acgt
from tagfmt.io.memory.span cimport (
    Span, at, find, is_digit, skip, starts_with, take, take_byte, take_natural, to_integer,
)
from tagfmt.model.bases cimport is_all_acgt
from tagfmt.model.cigar cimport Op, is_aligned, is_in_seq, is_skip
from tagfmt.model.fields cimport find_field, value_of
from tagfmt.projection.md cimport Differences, find_differences


cdef int check_against_contig(
    const Linear* record, ContigIndex contigs, Alignment* blamed, Log log, Arena* arena
) except -1 nogil:
    cdef Differences actual = Differences(0, new_buffer(arena))
    cdef Buffer reference = new_buffer(arena)
    if record.seq.size == 0 or find(record.seq, c"=") < record.seq.size:
        return 0
    if record.cigar.count == 0 or not put_plain_reference(&reference, record, contigs):
        return 0
    check_claimed_matches(record, written(&reference), blamed, log)
    find_differences(&record.cigar, record.seq, written(&reference), &actual)
    check_nm(find_field(record.fields, "NM"), actual.count, blamed, log)
    return check_md(find_field(record.fields, "MD"), written(&actual.md), blamed, log)


cdef int put_plain_reference(
    Buffer* out, const Linear* record, ContigIndex contigs
) except -1 nogil:
    """Tell whether it is all A, C, G and T. Aligners disagree on how to count any other base."""
    cdef int64_t position = record.position
    cdef Span bases
    cdef Op op
    for op in record.cigar.ops[:record.cigar.count]:
        if op.length and (is_aligned(op.code) or op.code == c"D"):
            if out.size + op.length > MAX_RECORD_BYTES:
                return False
            contigs.fetch(record.contig, position, position + op.length, &bases, out.arena)
            put(out, bases)
        position += op.length if is_aligned(op.code) or is_skip(op.code) else 0
    return is_all_acgt(written(out))


cdef int check_claimed_matches(
    const Linear* record, Span reference, Alignment* blamed, Log log
) except -1 nogil:
    cdef Span own, under, read = record.seq
    cdef int64_t index, wrong = 0
    cdef Op op
    for op in record.cigar.ops[:record.cigar.count]:
        own = take(&read, op.length if is_in_seq(op.code) else 0)
        under = take(&reference, op.length if is_aligned(op.code) or op.code == c"D" else 0)
        for index in range(own.size if op.code in b"=X" else 0):
            wrong += is_acgt(at(own, index)) and (
                (at(own, index) == at(under, index)) != (op.code == c"=")
            )
    if wrong:
        log.add(
            Rule.CIGAR_MATCH, UNREPAIRED, blamed, "= or X that is wrong at {0} of the bases",
            "= where the read has the reference's base, and X elsewhere", wrong,
        )
    return 0


cdef int check_nm(Span field, int64_t actual, Alignment* blamed, Log log) except -1 nogil:
    cdef int64_t claimed
    if starts_with(field, "NM:i:") and to_integer(value_of(field), &claimed) and claimed != actual:
        log.add(
            Rule.NM_FIELD, UNREPAIRED, blamed, "NM:i:{0}",
            "NM:i:{1}, the differences from the reference", claimed, actual,
        )
    return 0


cdef int check_md(Span field, Span actual, Alignment* blamed, Log log) except -1 nogil:
    if starts_with(field, "MD:Z:") and not is_same_md(value_of(field), actual):
        log.add_quoting(
            actual, Rule.MD_FIELD, UNREPAIRED, blamed,
            "an MD field that does not describe the reference", "MD:Z:{text}",
        )
    return 0


cdef bint is_same_md(Span a, Span b) noexcept nogil:
    """Writers differ in the case of letters, in runs of no matches, and in parting deletions."""
    while a.size or b.size:
        if take_md_matches(&a) != take_md_matches(&b):
            return False
        skip(&a, c"^")
        skip(&b, c"^")
        if take_byte(&a) | 0x20 != take_byte(&b) | 0x20:
            return False
    return True


cdef inline int64_t take_md_matches(Span* md) noexcept nogil:
    return take_natural(md) if is_digit(at(md[0], 0)) else 0
