"""What sorting and selecting need of a record of GAM.

The order by position is that of vg gamsort, and so has unaligned reads first.
"""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from tagfmt.formats.gaf_gam.fields cimport says_secondary
from tagfmt.formats.gaf_gam.mate_names cimport name_of_pair
from tagfmt.formats.gaf_gam.numbering cimport link_to_mate, own_flags
from tagfmt.formats.gam.fields cimport optional_fields
from tagfmt.formats.gam.framing cimport framed_size, has_given_frame, message_of, put_given_frame
from tagfmt.formats.gam.mappings cimport has_mapping, least_position
from tagfmt.formats.gam.message cimport NAME_KEY, NEXT_KEY, PREVIOUS_KEY, parse_message
from tagfmt.formats.gam.read_groups cimport DeclaredGroups
from tagfmt.formats.gam.wire cimport WireField, find_sized, take_wire_field
from tagfmt.io.memory.buffer cimport Bytes, put, put_u64
from tagfmt.io.memory.fail cimport fail
from tagfmt.io.memory.span cimport Span, literal, nothing, span_of, take_line
from tagfmt.model.alignment cimport NO_MAPQ, PROPER, SECONDARY, SUPPLEMENTARY, UNMAPPED, clear
from tagfmt.model.context cimport Context
from tagfmt.model.fields cimport find_field, is_tag, set_read_group
from tagfmt.model.path cimport no_path
from tagfmt.records.chunks cimport Chunk
from tagfmt.records.read_names cimport first_word, without_suffix
from tagfmt.records.syntax cimport WITH_PATH, Core, Detail, Syntax


cdef class GamSyntax(Syntax):
    cdef DeclaredGroups groups

    def __init__(self, DeclaredGroups groups):
        self.groups = groups
        self.is_binary = self.keeps_fragment_order = True

    cdef int64_t record_size(self, Span data) noexcept nogil:
        return framed_size(data)

    cdef Span name_of(self, Span record) noexcept nogil:
        cdef Span message = message_of(record), name = nothing(), previous = nothing()
        cdef Span next = nothing()
        cdef WireField field
        if has_given_frame(record):
            return without_suffix(first_word(message))
        while take_wire_field(&message, &field):
            if field.key == NAME_KEY:
                name = field.data
            elif field.key == PREVIOUS_KEY:
                previous = find_sized(field.data, NAME_KEY)
            elif field.key == NEXT_KEY:
                next = find_sized(field.data, NAME_KEY)
        return gam_fragment_name(first_word(name), previous, next)

    cdef bint is_given_read(self, Span record) noexcept nogil:
        return has_given_frame(record)

    cdef int read_core(
        self, Span record, Detail detail, Core* core, Context* context
    ) except -1 nogil:
        cdef Message message
        cdef Alignment alignment
        if detail == WITH_PATH:
            fail("GAM must be decoded to tell which regions it lies in")
        parse_message(message_of(record), &message)
        clear(&alignment)
        read_links(&message, &alignment)
        core.name, core.read_rank, core.path = alignment.name, 0, no_path()
        core.flags = own_flags(&alignment, first_word(message.name))
        core.flags |= SUPPLEMENTARY * message.is_supplementary
        core.mapq = INFINITY if message.mapq == NO_MAPQ else message.mapq
        if not has_mapping(message.path):
            core.flags, core.mapq = core.flags | UNMAPPED, 0
        return least_position(message.path, &core.start)

    cdef int field_of(
        self, Span record, const char* tag, Span* field, Context* context
    ) except -1 nogil:
        cdef Span fields, group = nothing()
        cdef Message message
        parse_message(message_of(record), &message)
        optional_fields(&message, &fields, context)
        if is_tag(Span(tag, 2), "RG"):
            self.groups.id_of(&message, &group, context.arena)
        if group.size:
            set_read_group(&fields, group, context.arena)
        field[0] = find_field(fields, tag)
        return 0


def frame_given_reads(Chunk lines):
    """A blank line stands for a record that is no read, and only takes up a number."""
    cdef Bytes records = Bytes(), numbers = Bytes()
    cdef Span line, rest = span_of(lines.data)
    cdef int64_t number = lines.first
    with nogil:
        while rest.size:
            line = take_line(&rest)
            if line.size:
                put_given_frame(&records.buffer, line.size)
                put(&records.buffer, line)
                put_u64(&numbers.buffer, number)
            number += 1
    records.trim()
    return Chunk(memoryview(records), 0, memoryview(numbers))


cdef void read_links(const Message* message, Alignment* alignment) noexcept nogil:
    """What ties a record to the others of its fragment: its name, its mates and its role."""
    cdef Span name = first_word(message.name), previous = nothing(), next = nothing()
    if message.has_previous:
        previous = find_sized(message.previous, NAME_KEY)
        link_to_mate(alignment, name, first_word(previous), True)
    if message.has_next:
        next = find_sized(message.next, NAME_KEY)
        link_to_mate(alignment, name, first_word(next), False)
    alignment.name = gam_fragment_name(name, previous, next)
    alignment.flags |= SECONDARY * message.is_secondary | PROPER * message.is_proper
    if message.tags.size and says_secondary(find_field(message.tags, "tp")):
        alignment.flags |= SECONDARY


cdef Span gam_fragment_name(Span name, Span previous, Span next) noexcept nogil:
    if previous.size:
        name = name_of_pair(first_word(previous), name)
    else:
        name = name_of_pair(name, first_word(next))
    return name if name.size else literal("*")
