"""The field in which a line keeps the linear records that it could not otherwise give back.

    gr:Z:1;SEAL|FLAGS;MAPQ;PATH;CIGAR;PLACE;RNEXT;PNEXT;TLEN;FIELD;FIELD...|...

docs/reference/stored.md describes it. Like its mirror, gp, it is trusted only under its seal.
"""

from libc.stdint cimport uint64_t
from libc.stdlib cimport llabs
from libc.string cimport memset

from tagfmt.io.memory.buffer cimport (
    Arena, Buffer, allocate, new_buffer, put, put_byte, put_number, put_number_then, put_text,
    put_then, written,
)
from tagfmt.io.memory.fail cimport fail_on
from tagfmt.io.memory.hashing cimport hash_text, mix
from tagfmt.io.memory.limits cimport MAX_FRAGMENT_RECORDS, MAX_LENGTH
from tagfmt.io.memory.simd cimport count_byte
from tagfmt.io.memory.span cimport (
    at, equal, find, nothing, part, skip, take, take_byte, take_until, to_integer, to_natural,
)
from tagfmt.model.alignment cimport (
    ALL_FLAGS, MATE_FLAGS, PAIRED, REVERSE, SECONDARY, UNMAPPED, is_mapped, is_mapq, turn,
    with_flag,
)
from tagfmt.model.binary_fields cimport check_fields
from tagfmt.model.canonical cimport tidy
from tagfmt.model.cigar cimport measure, parse_cigar, put_cigar
from tagfmt.model.context cimport STALE_ORIGINALS, tally
from tagfmt.model.fields cimport (
    add_field, find_field, find_own_field, is_recomputed, is_tag, remove_field, start_own_field,
    take_field, value_of,
)
from tagfmt.model.path cimport Step, parse_path, put_path
from tagfmt.model.pieces cimport borrow_seq
from tagfmt.model.stranded_fields cimport turn_fields
from tagfmt.model.tags cimport TagSet, add_tag, has_tag

cdef enum:
    ORIGINALS_VERSION = 1
    ORIGINALS_SEALS = 1_000_000

cdef const char* ESCAPED = "%;|"


cdef int64_t place_seal(Span contig, int64_t position) noexcept nogil:
    return hash_text(contig, position) % ORIGINALS_SEALS


cdef int64_t line_seal(const Alignment* line) noexcept nogil:
    """Of a canonical line."""
    cdef uint64_t state = mix(line.seq.size, line.flags & (REVERSE | SECONDARY | UNMAPPED))
    cdef Step step
    for step in line.path.steps[:line.path.count]:
        state = mix(mix(mix(state, step.sequence), step.offset), 2 * step.length + step.reverse)
    return state % ORIGINALS_SEALS


cdef int fields_on_strand(
    const Alignment* line, const Alignment* piece, Span* fields, Context* context
) except -1 nogil:
    if (line.flags ^ piece.flags) & REVERSE:
        turn_fields(fields, line.seq.size, context)
    return 0


cdef int add_originals(Alignment* line, Originals originals, Context* context) except -1 nogil:
    """Takes canonical alignments. A line of one record has that record's alignment itself."""
    cdef Buffer out = new_buffer(context.arena)
    cdef Py_ssize_t index
    put(&out, line.fields)
    start_own_field(&out, "gr:Z:1;")
    put_number(&out, line_seal(line))
    for index in range(originals.count):
        put_original_record(&out, &originals.items[index], originals.count > 1)
        if originals.count > 1:
            put_piece_fields(&out, line, &originals.items[index].alignment, context)
    line.fields = written(&out)
    return 0


cdef int put_original_record(Buffer* out, const Original* original, bint is_piece) except -1 nogil:
    cdef const Alignment* own = &original.alignment
    cdef Span fields = original.linear_fields
    put_byte(out, c"|")
    put_number_then(out, original.flags & ~REVERSE | own.flags & REVERSE, c";")
    put_then(out, own.mapq if is_piece else nothing(), c";")
    if is_piece:
        put_path(out, &own.path)
    put_byte(out, c";")
    if is_piece:
        put_cigar(out, &own.cigar)
    put_byte(out, c";")
    put_number(out, original.place)
    if original.has_absent_mate:
        put_escaped(out, original.next_contig)
        put_byte(out, c";")
        put_number_then(out, original.next_position + 1, c";")
        put_number(out, original.template_length)
    else:
        put_text(out, ";;;")
    while fields.size:
        put_escaped(out, take_field(&fields))
    return 0


cdef int put_piece_fields(
    Buffer* out, const Alignment* line, const Alignment* piece, Context* context
) except -1 nogil:
    """One that the line has too is only named."""
    cdef Span field, shared = line.fields, fields = piece.fields
    fields_on_strand(line, piece, &shared, context)
    while fields.size:
        field = take_field(&fields)
        put_escaped(
            out, part(field, 0, 2) if equal(field, find_field(shared, field.data)) else field
        )
    return 0


cdef int put_escaped(Buffer* out, Span text) except -1 nogil:
    """After a semicolon. %0, %1 and %2 stand for the three characters that cannot be there."""
    cdef Py_ssize_t index, number
    put_byte(out, c";")
    for index in range(text.size):
        number = find(Span(ESCAPED, 3), text.data[index])
        if number < 3:
            put_byte(out, c"%")
        put_byte(out, c"0" + number if number < 3 else text.data[index])
    return 0


cdef int take_escaped(Span* entry, Span* text, Arena* arena) except -1 nogil:
    cdef Span rest = take_until(entry, c";")
    cdef Buffer plain = new_buffer(arena)
    while rest.size:
        put(&plain, take(&rest, find(rest, c"%")))
        if skip(&rest, c"%"):
            put_byte(&plain, at(Span(ESCAPED, 3), take_byte(&rest) - c"0") or c"%")
    text[0] = written(&plain)
    return 0


cdef int read_originals(
    const Alignment* line, Originals* originals, Context* context
) except -1 nogil:
    """None unless the line has the field, and is as it was. They run the way that it does."""
    cdef Span field = find_own_field(line.fields, "gr"), entries = value_of(field)
    cdef Span shared = line.fields
    cdef Py_ssize_t index
    cdef TagSet named
    originals[0] = Originals(NULL, 0)
    if field.size == 0:
        return 0
    if to_natural(take_until(&entries, c";")) != ORIGINALS_VERSION:
        fail_on(field, "the field {text} is from a newer tagfmt; upgrade to read it")
    if to_natural(take_until(&entries, c"|")) != line_seal(line):
        tally(context, STALE_ORIGINALS)
        return 0
    originals.count = count_byte(entries.data, entries.size, c"|") + 1
    if originals.count > min(line.seq.size + 1, MAX_FRAGMENT_RECORDS):
        refuse_originals(entries)
    originals.items = <Original*>allocate(context.arena, originals.count * sizeof(Original))
    remove_field(&shared, field, context.arena)
    memset(&named, 0, sizeof(TagSet))
    for index in range(originals.count):
        read_original(
            take_until(&entries, c"|"), line, shared, &originals.items[index], &named, context
        )
    for index in range(originals.count):
        finish_original(&originals.items[index].alignment, line, shared, &named, context)
    return 0


cdef int refuse_originals(Span text) except -1 nogil:
    return fail_on(text, "the gr field is damaged at '{text}'; remove it")


cdef int read_original(
    Span whole, const Alignment* line, Span shared, Original* original, TagSet* named,
    Context* context,
) except -1 nogil:
    cdef Alignment* own = &original.alignment
    cdef Span entry = whole
    cdef int64_t flags = to_natural(take_until(&entry, c";"))
    cdef Span mapq = take_until(&entry, c";"), path = take_until(&entry, c";")
    cdef Span cigar = take_until(&entry, c";")
    own[0], original.flags = line[0], flags & ALL_FLAGS
    own.split, own.hides_seams = NULL, False
    original.place = to_natural(take_until(&entry, c";"))
    take_escaped(&entry, &original.next_contig, context.arena)
    original.next_position = to_natural(take_until(&entry, c";")) - 1
    original.has_absent_mate = to_integer(take_until(&entry, c";"), &original.template_length)
    if flags != original.flags or (mapq.size and not is_mapq(mapq)) or (
        original.has_absent_mate and not (
            -1 <= original.next_position < MAX_LENGTH and llabs(
                original.template_length
            ) <= MAX_LENGTH
        )
    ):
        refuse_originals(whole)
    if original.flags & PAIRED and not line.flags & PAIRED:  # since --unpaired
        original.flags &= ~MATE_FLAGS
        original.has_absent_mate = False
    if path.size:
        own.mapq, own.flags = mapq, with_flag(line.flags, REVERSE, flags & REVERSE)
        if not read_piece_placement(path, cigar, own, line, context):
            refuse_originals(whole)
    fields_on_strand(line, own, &shared, context)
    return read_original_fields(entry, shared, original, named, context.arena)


cdef int read_piece_placement(
    Span path, Span cigar, Alignment* piece, const Alignment* line, Context* context
) except -1 nogil:
    piece.seq = nothing()
    if not (
        is_mapped(line) and parse_path(path, &piece.path, context.arena)
        and parse_cigar(cigar, &piece.cigar, context.arena) and measure(&piece.cigar).aligned
    ):
        return False
    tidy(piece, context)
    return borrow_seq(piece, line, context)


cdef int read_original_fields(
    Span entry, Span shared, Original* original, TagSet* named, Arena* arena
) except -1 nogil:
    cdef Buffer own = new_buffer(arena), linear = new_buffer(arena)
    cdef Span field
    while entry.size:
        take_escaped(&entry, &field, arena)
        if is_recomputed(field):
            if original.has_absent_mate or is_tag(field, "SA"):
                add_field(&linear, field)
            continue
        add_tag(named, field)
        field = find_field(shared, field.data) if field.size == 2 else field
        if field.size:
            add_field(&own, field)
    original.alignment.fields, original.linear_fields = written(&own), written(&linear)
    check_fields(original.linear_fields, arena)
    return check_fields(original.alignment.fields, arena)


cdef int finish_original(
    Alignment* own, const Alignment* line, Span shared, const TagSet* named, Context* context
) except -1 nogil:
    """The line's fields that no record names are every record's, like a group that merge adds."""
    cdef Buffer fields = new_buffer(context.arena)
    cdef Span field
    if (own.flags ^ line.flags) & REVERSE:
        turn(own, context)
    put(&fields, own.fields)
    while shared.size:
        field = take_field(&shared)
        if not has_tag(named, field):
            add_field(&fields, field)
    own.fields = written(&fields)
    return 0
