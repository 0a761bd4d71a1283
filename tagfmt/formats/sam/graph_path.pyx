"""The field in which a TAG line rides along when its linear records could not rebuild it.

    gp:Z:1;SEAL|FLAGS;STEPS;MAPQ;CIGAR;NEXT|...

docs/reference/stored.md describes it. The seal is a hash of the graph's layout and of the record's
place and CIGAR, so the line is trusted only while the record lies where it was projected,
whatever options put it there.
"""

from libc.stdint cimport INT64_MAX

from tagfmt.io.memory.buffer cimport put_byte, put_number, put_number_then, put_then
from tagfmt.io.memory.fail cimport fail_on
from tagfmt.io.memory.hashing cimport mix
from tagfmt.io.memory.limits cimport MAX_LENGTH
from tagfmt.io.memory.span cimport (
    at, skip, starts_with, take_byte, take_natural, take_until, to_natural,
)
from tagfmt.model.alignment cimport (
    ALL_FLAGS, NEXT_REVERSE, NEXT_UNMAPPED, PROPER, REVERSE, SUPPLEMENTARY, UNMAPPED, is_mapq, turn,
)
from tagfmt.model.cigar cimport Op, is_aligned, is_skip, parse_cigar, put_cigar
from tagfmt.model.fields cimport start_own_field
from tagfmt.model.path cimport Base, Path, Step, append_step, no_path, parse_base, put_base
from tagfmt.model.sequences cimport index_of, length_at

cdef enum:
    VERSION = 1
    SEALS = 1_000_000
    # Other flags, such as the duplicate mark, may have been set on the linear record since.
    RESTORED_FLAGS = PROPER | UNMAPPED
    NEXT_FLAGS = NEXT_UNMAPPED | NEXT_REVERSE  # SAM calls a mate that has no place unmapped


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


cdef int put_seal(Buffer* fields, uint64_t seal) except -1 nogil:
    """Start the field. With no line after it, it marks a further piece of a secondary."""
    start_own_field(fields, "gp:Z:1;")
    return put_number(fields, seal)


cdef int put_original(
    Buffer* out, const Alignment* alignment, const SequenceTable* graph
) except -1 nogil:
    put_byte(out, c"|")
    put_number_then(out, alignment.flags, c";")
    put_steps(out, &alignment.path, graph)
    put_byte(out, c";")
    put_then(out, alignment.mapq, c";")
    if alignment.lacks_bases:
        put_number_then(out, alignment.seq.size, c"S")
    else:
        put_cigar(out, &alignment.cigar)
    put_byte(out, c";")
    if alignment.mate == NULL and alignment.next.sequence >= 0:
        put_base(out, alignment.next)
    return 0


cdef int put_steps(Buffer* out, const Path* path, const SequenceTable* graph) except -1 nogil:
    """A path in a fraction of TAG's bytes, for on a pangenome most records have one."""
    cdef int64_t previous = 0
    cdef Step step
    for step in path.steps[:path.count]:
        put_byte(out, c"<" if step.reverse else c">")
        put_number(out, step.sequence - previous)
        if step.length != length_at(graph, index_of(graph, step.sequence)):
            put_byte(out, c":")
            put_number_then(out, step.offset, c":")
            put_number(out, step.length)
        previous = step.sequence
    return 0


cdef int parse_short_steps(
    Span text, Path* path, const SequenceTable* graph, Arena* arena
) except -1 nogil:
    cdef Step step = Step(0, 0, 0, False)
    cdef int64_t index, distance
    cdef bint is_lower
    path[0] = no_path()
    while at(text, 0) in b"<>":
        step.reverse = take_byte(&text) == c"<"
        is_lower = skip(&text, c"-")
        distance = take_natural(&text)
        if distance < 0 or distance > (step.sequence if is_lower else INT64_MAX - step.sequence):
            return False
        step.sequence += -distance if is_lower else distance
        step.offset, step.length = 0, MAX_LENGTH
        if graph:
            index = index_of(graph, step.sequence)
            step.length = length_at(graph, index) if index >= 0 else -1
        if skip(&text, c":"):
            step.offset = take_natural(&text)
            step.length = take_natural(&text) if skip(&text, c":") else -1
        if not (0 <= step.offset <= MAX_LENGTH and 0 <= step.length <= MAX_LENGTH):
            return False
        append_step(path, step, arena)
    return text.size == 0


cdef int64_t take_seal(Span* value) except -2 nogil:
    """Consume the field's start. Returns -1 if that has no seal."""
    cdef Span field = value[0]
    cdef int64_t version = to_natural(take_until(value, c";"))
    if version > VERSION and value.size:
        fail_on(field, "the field gp:Z:{text} is from a newer tagfmt; upgrade to read it")
    return max(to_natural(take_until(value, c"|")), -1) if version == VERSION else -1


cdef int64_t parse_original(Span line, Alignment* alignment, Context* context) except -2 nogil:
    """Into an alignment that has only its flags and any SEQ and QUAL, and is turned to suit.

    Returns the line's flags, or -1 if it is damaged.
    """
    cdef int64_t flags = to_natural(take_until(&line, c";"))
    if (flags ^ alignment.flags) & REVERSE:
        turn(alignment, context)
    cdef Span steps = take_until(&line, c";")
    alignment.mapq = take_until(&line, c";")
    return flags if (
        0 <= flags <= ALL_FLAGS
        and parse_short_steps(steps, &alignment.path, context.graph, context.arena)
        and (alignment.mapq.size == 0 or is_mapq(alignment.mapq))
        and parse_cigar(take_until(&line, c";"), &alignment.cigar, context.arena)
        and (line.size == 0 or parse_base(line, &alignment.next))
    ) else -1


cdef int take_original(
    Span* lines, const Linear* record, Alignment* alignment, Context* context
) except -1 nogil:
    """`record` is the one that the alignment was projected to; NULL if it has none of its own."""
    cdef int restored = RESTORED_FLAGS | (NEXT_FLAGS if record and record.next_contig < 0 else 0)
    cdef Span line = take_until(lines, c"|")
    cdef int64_t flags = parse_original(line, alignment, context)
    if flags < 0:
        fail_on(line, "the gp field is damaged at '{text}'; remove it (samtools view -x gp)")
    alignment.flags = alignment.flags & ~(restored | SUPPLEMENTARY) | flags & restored
    return 0


cdef int peek_original(Span field, Alignment* line, Arena* arena) except -1 nogil:
    """The flags, path and CIGAR of a field's first line, if it has a path.

    This needs no graph, and so takes a whole sequence to be as long as any can be.
    """
    if not starts_with(field, "gp:Z:"):
        return False
    take_until(&field, c"|")
    field = take_until(&field, c"|")
    line.flags = to_natural(take_until(&field, c";")) & ALL_FLAGS
    if not parse_short_steps(take_until(&field, c";"), &line.path, NULL, arena):
        return False
    take_until(&field, c";")
    return parse_cigar(take_until(&field, c";"), &line.cigar, arena) and line.path.count > 0
