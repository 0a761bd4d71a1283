"""The optional fields of a line of GAF: those that are part of the alignment, and the user's."""

from libc.math cimport NAN
from libc.string cimport memset

from tagfmt.formats.gaf_gam.claim cimport Claim, claim_of
from tagfmt.formats.gaf_gam.fields cimport (
    add_as_sam, is_clips_field, is_integer, is_role_field, read_role_field,
)
from tagfmt.formats.gaf_gam.mate_names cimport mate_number
from tagfmt.formats.gaf_gam.numbering cimport link_to_mate
from tagfmt.io.memory.buffer cimport Buffer, new_buffer, written
from tagfmt.io.memory.fail cimport fail
from tagfmt.io.memory.span cimport at, equal, nothing, starts_with, to_decimal, to_natural
from tagfmt.model.alignment cimport PAIRED, PROPER, READS_AFTER
from tagfmt.model.fields cimport is_one_of, is_tag, take_field, value_of
from tagfmt.records.read_names cimport first_word, without_suffix


cdef bint is_own_field(Span field) noexcept nogil:
    """Whether GAF has its own use for a field's tag and type, which other programs use too."""
    if at(field, 3) != c"Z":
        return starts_with(field, "pd:b:") or starts_with(field, "ro:i:") or is_role_field(field)
    if is_tag(field, "sa"):
        return at(value_of(field), 0) in b"<>"
    return is_one_of(field, "cs bq fn fp cg ds rs") or is_clips_field(field)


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
        elif is_one_of(field, "fn fp pd"):
            read_mate_field(field, alignment, claim)
            is_said_paired |= is_tag(field, "pd")
        else:
            read_own_field(field, own, alignment)
            is_said_paired |= is_tag(field, "FI")
    alignment.fields = written(&others)
    if claim.doubtful_link.size and is_said_paired:
        claim.doubtful_link = nothing()
        alignment.flags |= PAIRED | READS_AFTER
    return 0


cdef void read_own_field(Span field, OwnFields* own, Alignment* alignment) noexcept nogil:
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
    else:
        read_role_field(field, alignment)


cdef void read_mate_field(Span field, Alignment* alignment, Claim* claim) noexcept nogil:
    cdef Span value = value_of(field)
    if is_tag(field, "pd"):
        claim.has_verdict = True
        alignment.flags |= PROPER if at(value, 0) == c"1" else 0
        return
    cdef Span name = first_word(alignment.record), mate = first_word(value)
    if is_tag(field, "fp") or equal(without_suffix(mate), alignment.name) or (
        mate_number(name, mate) >= 0
    ):
        link_to_mate(alignment, name, mate, is_tag(field, "fp"))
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
