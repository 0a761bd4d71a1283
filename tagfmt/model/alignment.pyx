"""The graph alignment that every format is decoded to and encoded from."""

from libc.math cimport INFINITY
from libc.string cimport memset

from tagfmt.io.memory.buffer cimport Buffer, allocate, new_buffer, put_number, put_text, written
from tagfmt.io.memory.span cimport at, equal, literal, nothing, to_decimal, to_natural
from tagfmt.model.bases cimport reverse, reverse_complement
from tagfmt.model.cigar cimport reverse_cigar
from tagfmt.model.context cimport NO_BASES, UNNAMED, tally
from tagfmt.model.path cimport no_base, reverse_path
from tagfmt.model.stranded_fields cimport turn_fields

cdef bytes MAPQ_TEXTS = b"".join([(b"%d" % mapq).ljust(4, b"\0") for mapq in range(NO_MAPQ)])
cdef const char* mapq_texts = MAPQ_TEXTS


cdef void clear(Alignment* alignment) noexcept nogil:
    memset(alignment, 0, sizeof(Alignment))
    alignment.mapq = alignment.seq = alignment.qual = alignment.fields = nothing()
    alignment.name = alignment.record = alignment.read_name = nothing()
    alignment.read_number = NO_NUMBER
    alignment.next = no_base()


cdef int turn(Alignment* alignment, Context* context) except -1 nogil:
    """The same alignment, seen from the other strand."""
    reverse_path(&alignment.path)
    reverse_cigar(&alignment.cigar)
    reverse_complement(&alignment.seq, context.arena)
    reverse(&alignment.qual, context.arena)
    if alignment.fields.size:
        turn_fields(&alignment.fields, alignment.seq.size, context)
    alignment.flags ^= REVERSE
    return 0


cdef int give_unknown_bases(Alignment* alignment, int64_t count, Context* context) except -1 nogil:
    alignment.seq = Span(<char*>memset(allocate(context.arena, count), c"N", count), count)
    alignment.lacks_bases = True
    tally(context, NO_BASES)
    return 0


cdef int name_by_place(Alignment* alignment, Context* context) except -1 nogil:
    """For a read named *."""
    cdef Buffer name = new_buffer(context.arena)
    put_text(&name, "unnamed.")
    put_number(&name, alignment.place)
    alignment.name = written(&name)
    tally(context, UNNAMED)
    return 0


cdef bint is_renamed(const Alignment* alignment) noexcept nogil:
    """Whether its read had a name that is not its fragment's, with or without a number."""
    cdef Span own = alignment.read_name
    while own.size > alignment.name.size and (
        at(own, own.size - 2) in b"/_" and at(own, own.size - 1) in b"12"
    ):
        own.size -= 2
    return own.size > 0 and not equal(own, alignment.name)


cdef bint is_mapq(Span text) noexcept nogil:
    cdef double value
    return to_natural(text) >= 0 or (at(text, 0) not in b"+-" and to_decimal(text, &value))


cdef double mapq_number(Span text, bint is_aligned) noexcept nogil:
    """An aligned read without one passes any -q."""
    cdef double value = to_natural(text)
    if value < 0 and not to_decimal(text, &value):
        return INFINITY if is_aligned else 0
    return value


cdef int linear_mapq(Span text) noexcept nogil:
    """MAPQ as SAM and GAF have it: rounded, at most 254, and 255 for none."""
    cdef double value = mapq_number(text, True)
    return NO_MAPQ if value == INFINITY else <int>min(value + 0.5, NO_MAPQ - 1)


cdef Span mapq_text(int mapq) noexcept nogil:
    return literal(mapq_texts + 4 * mapq) if 0 <= mapq < NO_MAPQ else nothing()
