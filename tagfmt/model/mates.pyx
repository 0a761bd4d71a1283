"""The fields that an alignment takes from the rest of its fragment."""

from tagfmt.io.memory.buffer cimport Buffer, new_buffer, put_number, put_then, written
from tagfmt.io.memory.fail cimport fail
from tagfmt.io.memory.span cimport Span, equal
from tagfmt.model.alignment cimport (
    MATE_FLAGS, NEXT_REVERSE, NEXT_UNMAPPED, NO_NUMBER, PAIRED, READS_AFTER, READS_BEFORE, REVERSE,
    is_mapped, is_primary, is_renamed, with_flag,
)
from tagfmt.model.context cimport MISSING_MATE, MISSING_PRIMARY, tally
from tagfmt.model.fragment cimport (
    add_alignment, before_first_read, next_read, no_fragment, read_index, sort_by_read,
)
from tagfmt.model.path cimport Base, no_base, smallest_base


cdef int link_mates(Fragment* fragment, Context* context) except -1 nogil:
    """Set READNUM, NEXT and the mate flags of alignments that are otherwise canonical."""
    if fragment.count == 0:
        return 0
    sort_by_read(fragment, context.arena)
    fragment.read_count = count_reads(fragment)
    cdef Read read = before_first_read(fragment)
    while next_read(fragment, &read):
        find_primary(read, context)
    read = before_first_read(fragment)
    while next_read(fragment, &read):
        if fragment.read_count == 1:
            make_lone(read)
        else:
            link_read(read, fragment, context)
    return 0


cdef int64_t count_reads(const Fragment* fragment) noexcept nogil:
    """How many reads the fragment has, present or not; 0 if that cannot be told."""
    cdef int64_t last = read_index(fragment.by_read[fragment.count - 1])
    cdef int middle = PAIRED | READS_AFTER | READS_BEFORE
    cdef bint paired = False, ends_in_middle = last > 0
    cdef Py_ssize_t index
    for index in range(fragment.count):
        paired |= fragment.by_read[index].flags & PAIRED
        if read_index(fragment.by_read[index]) == last:
            ends_in_middle &= fragment.by_read[index].flags & middle == middle
    if ends_in_middle:
        return 0
    return max(last + 1, 2 if paired else 1)


cdef int find_primary(Read read, Context* context) except -1 nogil:
    cdef Alignment* primary = read.alignments[0] if is_primary(read.alignments[0]) else NULL
    cdef Alignment* alignment
    if primary and read.count > 1 and is_primary(read.alignments[1]):
        context.place = read.alignments[1].place
        fail(
            "this read has a second primary alignment (the first is at {0}); flag all but one "
            "as secondary (0x100), or give different reads different names",
            primary.place,
        )
    for alignment in read.alignments[:read.count]:
        if not is_mapped(alignment) and (read.count > 1 or not primary):
            context.place = alignment.place
            fail("an unmapped record must be its read's only record, and not a secondary one")
        alignment.primary = primary
    if not primary:
        tally(context, MISSING_PRIMARY)
    return 0


cdef void make_lone(Read read) noexcept nogil:
    cdef Alignment* alignment
    for alignment in read.alignments[:read.count]:
        alignment.read_number = NO_NUMBER
        alignment.flags &= ~MATE_FLAGS
        alignment.next = no_base()


cdef void link_read(Read read, const Fragment* fragment, Context* context) noexcept nogil:
    cdef int64_t number = read_index(read.alignments[0])
    cdef bint is_last = number == fragment.read_count - 1
    cdef Alignment* following = first_of_next(read, fragment, is_last)
    cdef Alignment* mate = following.primary if following else NULL
    cdef Base next = smallest_base(&mate.path) if mate else no_base()
    cdef Alignment* alignment
    if not mate:
        tally(context, MISSING_MATE)
    context.has_mates |= mate != NULL
    for alignment in read.alignments[:read.count]:
        alignment.read_number, alignment.mate = number, mate
        alignment.flags = with_flag(alignment.flags | PAIRED, READS_AFTER, not is_last)
        alignment.flags = with_flag(alignment.flags, READS_BEFORE, number > 0)
        if mate:
            alignment.flags = with_flag(alignment.flags, NEXT_UNMAPPED, not is_mapped(mate))
            alignment.flags = with_flag(alignment.flags, NEXT_REVERSE, mate.flags & REVERSE)
        if mate or alignment.flags & NEXT_UNMAPPED:
            alignment.next = next


cdef Alignment* first_of_next(Read read, const Fragment* fragment, bint is_last) noexcept nogil:
    """An alignment of the next read round the fragment; NULL if the input has none."""
    cdef int64_t wanted = 0 if is_last else read_index(read.alignments[0]) + 1
    cdef Alignment** following = fragment.by_read if is_last else read.alignments + read.count
    if following < fragment.by_read + fragment.count and read_index(following[0]) == wanted:
        return following[0]
    return NULL


cdef int take_alone(
    Read read, const Fragment* fragment, Fragment* alone, Arena* arena
) except -1 nogil:
    """Copy one of a fragment's reads into a fragment of its own, which is yet to be linked."""
    cdef Span name
    cdef Alignment* alignment
    cdef Py_ssize_t index
    name_alone(read.alignments[0], fragment, &name, arena)
    alone[0] = no_fragment()
    for index in range(read.count):
        add_alignment(alone, read.alignments[index], arena)
        alignment = &alone.alignments[index]
        alignment.name, alignment.read_number = name, NO_NUMBER
        alignment.flags &= ~PAIRED
    return 0


cdef int name_alone(
    const Alignment* read, const Fragment* fragment, Span* name, Arena* arena
) except -1 nogil:
    """As in the input; or with /1 or /2, where that would not tell it from its mate."""
    cdef Buffer numbered = new_buffer(arena)
    name[0] = read.read_name if read.read_name.size else read.name
    if equal(name[0], read.name) and fragment.read_count != 1 and (
        not is_renamed(fragment.by_read[fragment.count - 1])
    ):
        put_then(&numbered, read.name, c"/")
        put_number(&numbered, read_index(read) + 1)
        name[0] = written(&numbered)
    return 0
