"""The field in which a TAG line rides along when its linear records could not rebuild it.

    gp:Z:1;SEAL;FLAGS;PATH;MAPQ;CIGAR;NEXT

1 is the version. The seal is a hash of the graph's layout and of the record's place and CIGAR, so
the line is trusted only while the record lies where it was projected, whatever options made it so.
On a further piece of a secondary alignment, the field ends after the seal.
"""

from tagfmt.formats.tag cimport NEXT, PATH, TAG_COLUMNS, parse_placement, put_placement
from tagfmt.io.buffer cimport put_byte, put_number
from tagfmt.io.fail cimport fail_on
from tagfmt.io.hashing cimport mix
from tagfmt.io.span cimport take_until, to_natural
from tagfmt.model.alignment cimport (
    NEXT_REVERSE, NEXT_UNMAPPED, PROPER, REVERSE, SUPPLEMENTARY, UNMAPPED, turn,
)
from tagfmt.model.cigar cimport Op, is_aligned, is_skip
from tagfmt.model.context cimport STALE_PATH, tally
from tagfmt.model.fields cimport start_field
from tagfmt.model.path cimport Base

cdef enum:
    VERSION = 1
    SEALS = 10_000_000
    # Other flags, such as the duplicate mark, may have been set on the linear record since.
    RESTORED_FLAGS = PROPER | UNMAPPED | NEXT_UNMAPPED | NEXT_REVERSE


cdef uint64_t seal_of(const Linear* record, ContigIndex contigs, uint64_t layout) noexcept nogil:
    """Blind to contig names, to = and X for M, and to N for D, which other tools may rewrite."""
    cdef uint64_t state = mix(layout, record.seq.size), position = 0
    cdef Base first
    cdef Op op
    if record.flags & UNMAPPED or record.contig < 0:
        return state % SEALS
    first = contigs.base_at(record.contig, record.position)
    state = mix(mix(mix(state, first.sequence), first.offset), record.flags & REVERSE)
    for op in record.cigar.ops[:record.cigar.count]:
        if not is_aligned(op.code):
            state = mix(
                mix(state, position), op.length << 8 | (c"D" if is_skip(op.code) else op.code)
            )
        position += op.length
    return state % SEALS


cdef int put_original(Buffer* fields, uint64_t seal, const Alignment* alignment) except -1 nogil:
    """With NULL for the alignment, mark a further piece."""
    start_field(fields, "gp:Z:1;")
    put_number(fields, seal)
    if alignment:
        put_byte(fields, c";")
        put_placement(fields, alignment, c";")
    return 0


cdef int restore_original(
    Span value, uint64_t seal, Alignment* alignment, Context* context
) except -1 nogil:
    """Give an alignment that has only its SEQ, QUAL and flags the line from the field.

    Sets `restored` if the seal holds. A further piece has no line to give, and keeps 0x800.
    """
    cdef Span columns[TAG_COLUMNS]
    cdef Span field = value
    cdef int column
    cdef long version = to_natural(take_until(&value, c";"))
    if version > VERSION and value.size:
        fail_on(field, "the field gp:Z:{text} is from a newer tagfmt; upgrade to read it")
    if version != VERSION or to_natural(take_until(&value, c";")) != <long>seal:
        tally(context, STALE_PATH)
        return False
    alignment.restored = True
    if value.size == 0:
        return False
    cdef int flags = to_natural(take_until(&value, c";"))
    if (flags ^ alignment.flags) & REVERSE:
        turn(alignment, context)
    alignment.flags = alignment.flags & ~(RESTORED_FLAGS | SUPPLEMENTARY) | flags & RESTORED_FLAGS
    for column in range(PATH, NEXT + 1):
        columns[column] = take_until(&value, c";")
    parse_placement(columns, alignment, context.arena)
    return True
