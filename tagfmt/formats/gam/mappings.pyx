"""An Alignment's path: mappings, each a position on a node and the edits from there."""

from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memset

from tagfmt.formats.gaf_gam.claim cimport UNSEEN, Claim, claim_of, spell_path
from tagfmt.formats.gaf_gam.fit cimport false_matches
from tagfmt.formats.gaf_gam.segments cimport Segment, ask_for_graph, refuse_graph
from tagfmt.formats.gam.wire cimport (
    WireField, find_sized, next_wire_field, take_expected_number, take_expected_sized,
    take_wire_field,
)
from tagfmt.io.memory.buffer cimport Arena, Buffer, extend, new_buffer, put, written
from tagfmt.io.memory.fail cimport fail
from tagfmt.io.memory.limits cimport MAX_LENGTH, MAX_RECORD_BYTES
from tagfmt.io.memory.span cimport nothing, take
from tagfmt.model.bases cimport clean_bases
from tagfmt.model.cigar cimport Cigar, Interval, Op, add_op, is_aligned
from tagfmt.model.path cimport Path, Step, add_step, is_before, part_of
from tagfmt.model.sequences cimport SequenceTable, index_of, length_at

cdef enum:
    MAPPING_KEY = 2 << 3 | 2
    POSITION_KEY = 1 << 3 | 2
    EDIT_KEY = 2 << 3 | 2
    RANK_KEY = 5 << 3
    NODE_ID_KEY = 1 << 3
    OFFSET_KEY = 2 << 3
    IS_REVERSE_KEY = 4 << 3
    SEGMENT_KEY = 5 << 3 | 2
    FROM_LENGTH_KEY = 1 << 3
    TO_LENGTH_KEY = 2 << 3
    EDIT_BASES_KEY = 3 << 3 | 2

ctypedef struct Position:
    int64_t node_id, offset
    Span name
    Segment segment  # with no table until it has been looked for

ctypedef struct MappingEdit:
    int64_t on_graph, in_read
    Span bases

# An alignment while its mappings are read. Deleted bases get no place in its path or edits.
ctypedef struct Tracing:
    Alignment* alignment
    Claim* claim
    int64_t in_read
    Buffer letters  # where the message has no sequence: the read's bases that are not matches
    Arena* arena


cdef int read_mappings(
    Span path, SegmentFinder segments, Alignment* alignment, Context* context
) except -1 nogil:
    """Takes a claim with its bases, if they are known. Tells whether there were any mappings."""
    cdef Claim* claim = claim_of(alignment)
    cdef Tracing tracing = Tracing(alignment, claim, 0, new_buffer(context.arena), context.arena)
    cdef WireField field
    cdef bint has_mappings = False
    while path.size:
        if segments.has_numbered_nodes():
            has_mappings |= trace_plain_matches(&path, segments.node_table, &tracing)
        if next_wire_field(&path, &field) and field.key == MAPPING_KEY:
            read_mapping(field.data, segments, &tracing)
            has_mappings = True
    if not has_mappings:
        return False
    spell_path(alignment, context)
    if claim.bases.text.size == 0:
        rebuild_bases(claim, written(&tracing.letters), context.arena)
    if tracing.in_read != claim.bases.text.size:
        fail(
            "the read has {0} bases, but its edits account for {1}; they must agree",
            claim.bases.text.size, tracing.in_read,
        )
    cover(claim)
    return True


cdef bint has_mapping(Span path) noexcept nogil:
    cdef WireField field
    while take_wire_field(&path, &field):
        if field.key == MAPPING_KEY:
            return True
    return False


cdef int least_position(Span path, Base* least) except -1 nogil:
    """As vg orders them: by node ID, strand and offset. Without any ID, it is 0 of node 0."""
    cdef WireField field
    cdef Position position
    cdef Base own
    least[0] = Base(0, 0)
    while next_wire_field(&path, &field):
        if field.key == MAPPING_KEY:
            read_position(find_sized(field.data, POSITION_KEY), &position)
            own = Base(position.node_id, <int64_t>position.segment.reverse << 32 | position.offset)
            if own.sequence > 0 and (least.sequence == 0 or is_before(own, least[0])):
                least[0] = own
    return 0


cdef int trace_plain_matches(
    Span* mappings, const SequenceTable* nodes, Tracing* tracing
) except -1 nogil:
    """Consume mappings for as long as each is one match, as most are. Tell if there was any.

    Whatever is unusual or wrong is left for `read_mapping`.
    """
    cdef Span rest = mappings[0]
    cdef Path path = tracing.alignment.path
    cdef int64_t matched = 0, most = MAX_RECORD_BYTES - tracing.in_read
    cdef Step step
    while is_plain_match(take_expected_sized(&rest, MAPPING_KEY), nodes, &step) and (
        matched + step.length <= most
    ):
        add_step(&path, step, tracing.arena)
        matched += step.length
        mappings[0] = rest
    tracing.alignment.path = path
    tracing.in_read += matched
    add_op(&tracing.claim.edits, matched, c"=", tracing.arena)
    return matched > 0


cdef inline bint is_plain_match(
    Span mapping, const SequenceTable* nodes, Step* step
) noexcept nogil:
    """With its fields in the order that vg writes them."""
    cdef Span position = take_expected_sized(&mapping, POSITION_KEY)
    cdef int64_t node = take_expected_number(&position, NODE_ID_KEY)
    cdef uint64_t offset = take_expected_number(&position, OFFSET_KEY)
    cdef bint reverse = take_expected_number(&position, IS_REVERSE_KEY) != 0
    cdef Span edit = take_expected_sized(&mapping, EDIT_KEY)
    cdef uint64_t length = take_expected_number(&edit, FROM_LENGTH_KEY)
    if length == 0 or length != take_expected_number(&edit, TO_LENGTH_KEY):
        return False
    take_expected_number(&mapping, RANK_KEY)
    if position.size or edit.size or mapping.size or node == 0 or offset | length > MAX_LENGTH:
        return False
    cdef int64_t index = index_of(nodes, node)
    cdef int64_t node_length = length_at(nodes, index) if index >= 0 else -1
    step[0] = part_of(Step(node, 0, node_length, reverse), offset, length)
    return <int64_t>(offset + length) <= node_length


cdef int read_mapping(Span mapping, SegmentFinder segments, Tracing* tracing) except -1 nogil:
    cdef Position position
    cdef MappingEdit edit
    cdef WireField field
    cdef bint has_edits = False
    read_position(find_sized(mapping, POSITION_KEY), &position)
    tracing.claim.is_part |= position.node_id and position.name.size  # as only GraphAligner has it
    while next_wire_field(&mapping, &field):
        if field.key == EDIT_KEY:
            read_mapping_edit(field.data, &edit)
            apply_edit(edit, &position, segments, tracing)
            has_edits = True
    if has_edits or not find_segment(&position, segments, tracing.arena):
        return 0
    if segments.nodes is None:
        ask_for_graph(nothing(), "a mapping has no edits, so its length needs the graph")
    edit.on_graph = edit.in_read = max(position.segment.length - position.offset, 1)
    edit.bases = nothing()
    return apply_edit(edit, &position, segments, tracing)


cdef inline int read_position(Span data, Position* position) except -1 nogil:
    cdef WireField field
    position[0] = Position(0, 0, nothing(), Segment(NULL, 0, 0, False))
    while next_wire_field(&data, &field):
        if field.key == NODE_ID_KEY:
            position.node_id = <int64_t>field.number
        elif field.key == OFFSET_KEY:
            position.offset = min(field.number, MAX_LENGTH)
        elif field.key == IS_REVERSE_KEY:
            position.segment.reverse = field.number != 0
        elif field.key == SEGMENT_KEY:
            position.name = field.data
    return 0


cdef inline int read_mapping_edit(Span data, MappingEdit* edit) except -1 nogil:
    cdef WireField field
    edit[0] = MappingEdit(0, 0, nothing())
    while next_wire_field(&data, &field):
        if field.key == FROM_LENGTH_KEY:
            edit.on_graph = <int32_t>field.number
        elif field.key == TO_LENGTH_KEY:
            edit.in_read = <int32_t>field.number
        elif field.key == EDIT_BASES_KEY:
            edit.bases = field.data
    if edit.on_graph < 0 or edit.in_read < 0:
        fail("an edit has a negative length; the file is corrupt, so fetch or make it again")
    return 0


cdef inline int find_segment(
    Position* position, SegmentFinder segments, Arena* arena
) except -1 nogil:
    """Tell whether the mapping has a place at all."""
    if position.segment.table:
        return True
    if position.name.size:
        if not segments.by_name(position.name, &position.segment):
            refuse_graph(position.name, "the graph has no segment '{text}'", 0, 0)
    elif position.node_id and not segments.by_node_id(position.node_id, &position.segment, arena):
        refuse_graph(nothing(), "the graph has no node {0}", position.node_id, 0)
    return position.segment.table != NULL


cdef inline int apply_edit(
    MappingEdit edit, Position* position, SegmentFinder segments, Tracing* tracing
) except -1 nogil:
    cdef int64_t aligned = 0
    cdef bint is_match = edit.bases.size == 0 and edit.on_graph == edit.in_read
    tracing.in_read += edit.in_read
    if tracing.in_read > MAX_RECORD_BYTES:
        fail("the edits make the read longer than the limit of {0} bases", MAX_RECORD_BYTES)
    if edit.on_graph and find_segment(position, segments, tracing.arena):
        if position.offset + edit.on_graph > position.segment.length:
            refuse_graph(
                nothing(), "a mapping runs to base {0} of a node that has {1}",
                position.offset + edit.on_graph, position.segment.length,
            )
        aligned = min(edit.on_graph, edit.in_read)
        segments.add_bases(
            &position.segment, position.offset, aligned, &tracing.alignment.path, tracing.arena
        )
        position.offset += edit.on_graph
    add_op(&tracing.claim.edits, aligned, c"=" if is_match else c"M", tracing.arena)
    add_op(&tracing.claim.edits, edit.in_read - aligned, c"I", tracing.arena)
    if tracing.claim.bases.text.size == 0 and not (is_match and aligned):
        put_letters_of(edit, &tracing.letters)
    return 0


cdef int put_letters_of(MappingEdit edit, Buffer* letters) except -1 nogil:
    if edit.bases.size == edit.in_read:
        return put(letters, edit.bases)
    memset(extend(letters, edit.in_read), c"N", edit.in_read)
    return 0


cdef int rebuild_bases(Claim* claim, Span letters, Arena* arena) except -1 nogil:
    cdef Buffer read = new_buffer(arena)
    cdef Span under, rest = claim.path_bases
    cdef Op op
    clean_edit_letters(&letters, arena)
    for op in claim.edits.ops[:claim.edits.count]:
        under = take(&rest, op.length if is_aligned(op.code) else 0)
        if op.code != c"=":
            put(&read, take(&letters, op.length))
        elif under.size:
            clean_edit_letters(&under, arena)
            put(&read, under)
        else:
            memset(extend(&read, op.length), UNSEEN, op.length)
    claim.bases.text = written(&read)
    return 0


cdef int clean_edit_letters(Span* letters, Arena* arena) except -1 nogil:
    if not clean_bases(letters, arena, False):
        fail("an edit has a letter that is not a base")
    return 0


cdef int cover(Claim* claim) except -1 nogil:
    """Take the clips off the edits, and hold the matches against the graph."""
    cdef Cigar* edits = &claim.edits
    claim.covered = Interval(claim.bases.start, claim.bases.start + claim.bases.text.size)
    if edits.count > 1 and edits.ops[edits.count - 1].code == c"I":
        edits.count -= 1
        claim.covered.end -= edits.ops[edits.count].length
    if edits.count > 1 and edits.ops[0].code == c"I":
        claim.covered.start += edits.ops[0].length
        edits[0] = Cigar(edits.ops + 1, edits.count - 1, edits.count - 1)
    cdef int64_t wrong = false_matches(claim)
    if wrong:
        refuse_graph(nothing(), "{0} of the read's matches are not what the graph has", wrong, 0)
    cdef Py_ssize_t index
    for index in range(edits.count):
        if edits.ops[index].code == c"M":
            edits.ops[index].code = c"X"
    return 0
