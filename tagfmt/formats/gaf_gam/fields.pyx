"""Optional fields of GAF that vg does not know, and so carries to and from GAM as they are."""

from tagfmt.formats.gaf_gam.claim cimport claim_of
from tagfmt.io.memory.buffer cimport put, put_text
from tagfmt.io.memory.fail cimport fail
from tagfmt.io.memory.limits cimport MAX_LENGTH, MAX_RECORD_BYTES
from tagfmt.io.memory.span cimport at, part, starts_with, take_until, to_natural
from tagfmt.model.alignment cimport PAIRED, READS_BEFORE, SECONDARY
from tagfmt.model.fields cimport add_field, is_one_of, is_tag, value_of


cdef bint is_integer(Span field) noexcept nogil:
    """vg has a Boolean type too, and vg inject writes BAM's types."""
    return at(field, 3) in b"ibcCsSI" and at(field, 2) == at(field, 4) == c":"


cdef int add_as_sam(Buffer* fields, Span field) except -1 nogil:
    if not is_integer(field) or at(field, 3) == c"i":
        return add_field(fields, field)
    add_field(fields, part(field, 0, 3))
    put_text(fields, "i:")
    return put(fields, value_of(field))


cdef bint is_role_field(Span field) noexcept nogil:
    """Whether it tells which read, alignment or piece of its fragment a line is."""
    return is_one_of(field, "fi ai FI") if at(field, 3) == c"i" else starts_with(field, "tp:A:")


cdef void read_role_field(Span field, Alignment* line) noexcept nogil:
    cdef int64_t number = to_natural(value_of(field))
    if is_tag(field, "fi"):
        claim_of(line).piece = number
    elif is_tag(field, "ai"):
        claim_of(line).whole = number
    elif is_tag(field, "tp"):
        claim_of(line).has_role = True
        line.flags |= SECONDARY * says_secondary(field)
    elif 0 < number <= MAX_LENGTH:
        line.read_number = number - 1
        line.flags |= PAIRED | (READS_BEFORE if line.read_number else 0)


cdef bint says_secondary(Span field) noexcept nogil:
    return starts_with(field, "tp:A:") and at(field, 5) in b"Si"


cdef bint is_clips_field(Span field) noexcept nogil:
    cdef Span value = value_of(field)
    return starts_with(field, "hc:Z:") and (
        to_natural(take_until(&value, c",")) >= 0 and to_natural(value) >= 0
    )


cdef int read_hard_clips(Span value, int64_t length, HardClips* clips) except -1 nogil:
    """From the value of hc, which may be empty, around `length` bases."""
    clips[0] = HardClips(0, 0)
    if value.size:
        clips.before = min(to_natural(take_until(&value, c",")), MAX_LENGTH)
        clips.beyond = min(to_natural(value), MAX_LENGTH)
    if clips.before + length + clips.beyond > MAX_RECORD_BYTES:
        fail("hc makes the read longer than the limit of {0} bases", MAX_RECORD_BYTES)
    return 0
