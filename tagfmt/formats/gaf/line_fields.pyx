"""The optional fields of a line of GAF: those that are part of the alignment, and the user's."""

from libc.math cimport NAN
from libc.string cimport memset

from tagfmt.formats.gaf_gam.claim cimport Claim, claim_of
from tagfmt.formats.gaf_gam.numbering cimport link_to_mate
from tagfmt.io.memory.buffer cimport Buffer, new_buffer, put, put_text, written
from tagfmt.io.memory.fail cimport fail
from tagfmt.io.memory.limits cimport MAX_LENGTH
from tagfmt.io.memory.span cimport (
    at, equal, nothing, part, starts_with, take_until, to_decimal, to_natural,
)
from tagfmt.model.alignment cimport PAIRED, PROPER, READS_AFTER, READS_BEFORE, SECONDARY
from tagfmt.model.fields cimport add_field, is_one_of, is_tag, take_field, value_of
from tagfmt.records.read_names cimport first_word, without_suffix


cdef bint is_own_field(Span field) noexcept nogil:
    """Whether GAF has its own use for a field's tag and type, which other programs use too."""
    cdef Span value = value_of(field)
    if at(field, 3) == c"Z":
        if is_tag(field, "sa"):
            return at(value, 0) in b"<>"
        if is_tag(field, "hc"):
            return to_natural(take_until(&value, c",")) >= 0 and to_natural(value) >= 0
        return is_one_of(field, "cs bq fn fp cg ds rs")
    if at(field, 3) == c"i":
        return is_one_of(field, "fi ai ro FI")
    return starts_with(field, "pd:b:") or starts_with(field, "tp:A:")


cdef int read_fields(
    Span fields, OwnFields* own, Alignment* alignment, Arena* arena
) except -1 nogil:
    """Leaves the user's in the alignment's fields."""
    cdef Buffer others = new_buffer(arena)
    cdef Claim* claim = claim_of(alignment)
    cdef bint is_said_paired = False
    cdef Span field
    memset(own, 0, sizeof(OwnFields))
    claim.merit.score = NAN
    while fields.size:
        field = take_field(&fields)
        if not is_own_field(field):
            note_other_field(field, claim)
            add_as_sam(&others, field)
        elif is_one_of(field, "fn fp pd FI"):
            read_mate_field(field, alignment, claim)
            is_said_paired |= is_one_of(field, "pd FI")
        else:
            read_own_field(field, own, alignment, claim)
    alignment.fields = written(&others)
    if claim.doubtful_link.size and is_said_paired:
        claim.doubtful_link = nothing()
        alignment.flags |= PAIRED | READS_AFTER
    return 0


cdef void read_own_field(
    Span field, OwnFields* own, Alignment* alignment, Claim* claim
) noexcept nogil:
    cdef Span value = value_of(field)
    if is_tag(field, "cs"):
        own.cs = value
    elif is_tag(field, "bq"):
        own.bq = value
    elif is_tag(field, "cg"):
        own.cg = value
    elif is_tag(field, "ds"):
        own.ds = value
    elif is_tag(field, "sa"):
        own.sa = value
    elif is_tag(field, "hc"):
        own.hc = value
    elif is_tag(field, "rs"):
        own.rs = value
    elif is_tag(field, "ro"):
        own.ro = value
    elif is_tag(field, "fi"):
        claim.piece = to_natural(value)
    elif is_tag(field, "ai"):
        claim.whole = to_natural(value)
    else:
        claim.has_role = True
        alignment.flags |= SECONDARY if at(value, 0) in b"Si" else 0


cdef void read_mate_field(Span field, Alignment* alignment, Claim* claim) noexcept nogil:
    cdef Span value = value_of(field)
    if is_tag(field, "pd"):
        alignment.flags |= PROPER if at(value, 0) == c"1" else 0
    elif is_tag(field, "FI"):
        if 0 < to_natural(value) <= MAX_LENGTH:
            alignment.read_number = to_natural(value) - 1
            alignment.flags |= PAIRED | (READS_BEFORE if alignment.read_number else 0)
    elif is_tag(field, "fp") or equal(without_suffix(first_word(value)), alignment.name):
        link_to_mate(
            alignment, first_word(alignment.record), first_word(value), is_tag(field, "fp")
        )
    else:
        claim.doubtful_link = field


cdef int note_other_field(Span field, Claim* claim) except -1 nogil:
    if is_tag(field, "AS"):
        if not to_decimal(value_of(field), &claim.merit.score):
            claim.merit.score = NAN
    elif is_tag(field, "NM") and is_integer(field):
        claim.differences = to_natural(value_of(field))
    elif starts_with(field, "SA:Z:"):
        claim.is_chimeric = True
    elif starts_with(field, "ql:B:"):
        fail(
            "the line covers both reads of a pair (it has ql:B:i), which cannot be told apart "
            "afterwards; align the reads singly, with minigraph's -cx se in place of -x sr"
        )
    return 0


cdef inline bint is_integer(Span field) noexcept nogil:
    """vg has a Boolean type too, and vg inject writes BAM's types."""
    return at(field, 3) in b"ibcCsSI" and at(field, 2) == at(field, 4) == c":"


cdef int add_as_sam(Buffer* fields, Span field) except -1 nogil:
    if not is_integer(field) or at(field, 3) == c"i":
        return add_field(fields, field)
    add_field(fields, part(field, 0, 3))
    put_text(fields, "i:")
    return put(fields, value_of(field))
