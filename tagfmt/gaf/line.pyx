"""Reading one line of GAF."""

from libc.stdint cimport INT64_MAX

from tagfmt.formats.columns cimport read_cigar, read_integer
from tagfmt.formats.read_names cimport first_word, mate_suffix
from tagfmt.formats.records cimport GAF, fragment_name, is_read_line, refuse_columns
from tagfmt.gaf.edits cimport read_cs, spell_matches
from tagfmt.io.buffer cimport Buffer, new_buffer, written
from tagfmt.io.fail cimport fail, fail_on
from tagfmt.io.limits cimport MAX_LENGTH, MAX_RECORD_BYTES
from tagfmt.io.span cimport after, at, find, is_star, nothing, starts_with, take_columns, to_natural
from tagfmt.model.alignment cimport (
    NO_MAPQ, NO_NUMBER, PAIRED, PROPER, READS_AFTER, READS_BEFORE, SECONDARY, UNMAPPED, mapq_text,
)
from tagfmt.model.bases cimport clean_bases, is_quality_text, reverse_complement
from tagfmt.model.cigar cimport Cigar, Lengths, Op, add_op, measure, no_cigar, reverse_cigar
from tagfmt.model.fields cimport add_field, is_one_of, is_tag, take_field, value_of
from tagfmt.model.path cimport reverse_path
from tagfmt.model.sequences cimport spell

cdef enum:
    NAME, LENGTH, START, END, STRAND, PATH, PATH_LENGTH, PATH_START, PATH_END, MATCHES, BLOCK, MAPQ
    COLUMNS

ctypedef struct Edits:
    Span cg, cs


cdef int parse_line(
    Span text, PathReader paths, Alignment* alignment, Line* line, Context* context
) except -1 nogil:
    """Leaves in the alignment's fields those that say nothing of the alignment itself."""
    cdef Span columns[COLUMNS]
    cdef Span fields = text
    cdef Edits edits
    cdef int found = take_columns(&fields, columns, COLUMNS)
    line[0] = Line(False, 0, 0, 0, 0, nothing(), nothing(), nothing(), 0, -1, -1)
    alignment.name, alignment.read_number = fragment_name(text, GAF), mate_suffix(first_word(text))
    if is_read_line(text, GAF):
        line.is_read, alignment.flags = True, UNMAPPED
        return read_bases(columns[2], columns[3], line, context)
    if found < COLUMNS:
        refuse_columns(text, found, COLUMNS)
    read_integer(
        columns[LENGTH], 0, MAX_RECORD_BYTES,
        "the read's length '{text}' is not a number from {0} to {1}", &line.read_length,
    )
    sort_fields(fields, &edits, alignment, line, context)
    if is_star(columns[PATH]):
        alignment.flags |= UNMAPPED
        if line.bases.size == 0 and starts_with(edits.cs, "+"):
            line.bases = after(edits.cs, 1)
    else:
        read_alignment(columns, edits, paths, alignment, line, context)
    return read_bases(line.bases, line.qualities, line, context)


cdef int read_bases(Span bases, Span qualities, Line* line, Context* context) except -1 nogil:
    line.bases = bases
    if not clean_bases(&line.bases, context.arena, False):
        fail("the read has a letter that is not a base")
    if not line.is_read and line.hard_start + bases.size > line.read_length:
        fail("the read is said to have {0} bases, but its fields give more", line.read_length)
    cdef int64_t expected = bases.size or line.read_length
    if qualities.size and not (qualities.size == expected and is_quality_text(qualities)):
        fail(
            "the read has {0} bases, and its {1} qualities (bq) must be as many, in phred+33",
            expected, qualities.size,
        )
    line.qualities = qualities
    return 0


cdef int sort_fields(
    Span fields, Edits* edits, Alignment* alignment, Line* line, Context* context
) except -1 nogil:
    cdef Buffer others = new_buffer(context.arena)
    cdef Span field
    edits.cg = edits.cs = nothing()
    while fields.size:
        field = take_field(&fields)
        if is_tag(field, "cg"):
            edits.cg = value_of(field)
        elif is_tag(field, "cs"):
            edits.cs = value_of(field)
        elif starts_with(field, "ql:B:"):
            fail(
                "the line covers both reads of a pair (it has ql:B:i), which cannot be told apart "
                "afterwards; align the reads singly, with minigraph's -cx se in place of -x sr"
            )
        elif not (read_mate_field(field, alignment) or read_own_field(field, alignment, line)):
            add_field(&others, field)
    alignment.fields = written(&others)
    if alignment.read_number == NO_NUMBER and alignment.flags & PAIRED:
        alignment.read_number = alignment.flags & READS_BEFORE != 0
    return 0


cdef bint read_mate_field(Span field, Alignment* alignment) noexcept nogil:
    if is_one_of(field, "fn fp") and at(field, 3) == c"Z":
        alignment.flags |= PAIRED | (READS_AFTER if is_tag(field, "fn") else READS_BEFORE)
    elif starts_with(field, "pd:b:"):
        alignment.flags |= PROPER if at(field, 5) == c"1" else 0
    elif starts_with(field, "FI:i:") and 0 < to_natural(value_of(field)) <= MAX_LENGTH:
        alignment.read_number = to_natural(value_of(field)) - 1
    else:
        return False
    return True


cdef bint read_own_field(Span field, Alignment* alignment, Line* line) noexcept nogil:
    if starts_with(field, "tp:A:"):
        alignment.flags |= SECONDARY if at(field, 5) in b"Si" else 0
    elif starts_with(field, "bq:Z:"):
        line.qualities = value_of(field)
    elif starts_with(field, "rs:Z:"):
        line.bases = value_of(field)
    elif starts_with(field, "ro:i:"):
        line.hard_start = max(0, min(to_natural(value_of(field)), MAX_LENGTH))
    elif starts_with(field, "fi:i:"):
        line.piece = to_natural(value_of(field))
    elif starts_with(field, "ai:i:"):
        line.whole = to_natural(value_of(field))
    else:
        return False
    return True


cdef int read_alignment(
    const Span* columns, Edits edits, PathReader paths, Alignment* alignment, Line* line,
    Context* context,
) except -1 nogil:
    cdef int64_t mapq, path_bases
    cdef Cigar body
    if edits.cg.size == edits.cs.size == 0:
        fail("the line has neither cg nor cs, so its bases cannot be placed; align with -c")
    if columns[STRAND].size != 1 or at(columns[STRAND], 0) not in b"+-":
        fail_on(columns[STRAND], "the strand '{text}' is not + or -")
    read_interval(columns + START, line.read_length, &line.start, &line.end)
    read_integer(columns[MAPQ], 0, NO_MAPQ, "MAPQ '{text}' is not a number from {0} to {1}", &mapq)
    alignment.mapq, line.matches = mapq_text(mapq), to_natural(columns[MATCHES])
    path_bases = read_path(columns, paths, alignment, context)
    read_edits(edits, path_bases, alignment, &body, line, context)
    if at(columns[STRAND], 0) == c"-":
        reverse_path(&alignment.path)
        reverse_cigar(&body)
        turn_known_bases(&line.aligned, context)
    return add_clips(&body, line, &alignment.cigar, context)


cdef int read_interval(
    const Span* columns, int64_t length, int64_t* start, int64_t* end
) except -1 nogil:
    cdef const char* message = "'{text}' is no start or end within the read or path, {0} to {1}"
    read_integer(columns[0], 0, length, message, start)
    return read_integer(columns[1], start[0], length, message, end)


cdef int64_t read_path(
    const Span* columns, PathReader paths, Alignment* alignment, Context* context
) except -1 nogil:
    cdef int64_t length, start, end
    read_integer(
        columns[PATH_LENGTH], 0, INT64_MAX, "the path's length '{text}' is not a number", &length
    )
    read_interval(columns + PATH_START, length, &start, &end)
    if end - start > MAX_LENGTH:
        fail("the alignment spans more of its path than the limit of {0} bases", MAX_LENGTH)
    paths.read(columns[PATH], length, start, end, &alignment.path, context.arena)
    return end - start


cdef int read_edits(
    Edits edits, int64_t path_length, const Alignment* alignment, Cigar* body, Line* line,
    Context* context,
) except -1 nogil:
    cdef Buffer aligned = new_buffer(context.arena)
    cdef Span path_bases
    spell(context.graph, &alignment.path, &path_bases, context.arena)
    if edits.cs.size:
        read_cs(edits.cs, path_bases, body, &aligned)
    else:
        read_cigar(edits.cg, body, context.arena)
    check_edits(measure(body), line.end - line.start, path_length)
    if edits.cs.size == 0:
        spell_matches(body, path_bases, &aligned)
    line.aligned = written(&aligned)
    if edits.cs.size and not clean_bases(&line.aligned, context.arena, False):
        fail("the cs field has a letter that is not a base")
    return 0


cdef int turn_known_bases(Span* bases, Context* context) except -1 nogil:
    cdef Span before = bases[0]
    cdef Py_ssize_t index
    reverse_complement(bases, context.arena)
    for index in range(find(before, 0), before.size):
        if at(before, index) == 0:
            (<char*>bases.data)[before.size - 1 - index] = 0
    return 0


cdef int check_edits(Lengths lengths, int64_t read_bases, int64_t path_bases) except -1 nogil:
    cdef bint is_clipped = lengths.hard_start or lengths.hard_end
    if lengths.in_seq != read_bases or lengths.on_path != path_bases or is_clipped:
        fail(
            "the columns give {0} bases of the read and {1} of the path, but cg or cs accounts for "
            "{2} and {3}; they must agree, with no clips",
            read_bases, path_bases, lengths.in_seq, lengths.on_path,
        )
    return 0


cdef int add_clips(
    const Cigar* body, const Line* line, Cigar* cigar, Context* context
) except -1 nogil:
    cdef int64_t start = line.hard_start if line.bases.size else 0
    cdef int64_t end = start + line.bases.size if line.bases.size else line.read_length
    cdef Op op
    if line.start < start or line.end > end:
        fail("the rs field does not cover the aligned part of the read")
    cigar[0] = no_cigar()
    add_op(cigar, start, c"H", context.arena)
    add_op(cigar, line.start - start, c"S", context.arena)
    for op in body.ops[:body.count]:
        add_op(cigar, op.length, op.code, context.arena)
    add_op(cigar, end - line.end, c"S", context.arena)
    return add_op(cigar, line.read_length - end, c"H", context.arena)
