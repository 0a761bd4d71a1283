"""Lines of TAG, as they are spelled."""

from tagfmt.io.memory.buffer cimport put, put_byte, put_number_then, put_or_star, put_text, put_then
from tagfmt.io.memory.fail cimport fail, fail_on
from tagfmt.io.memory.simd cimport all_between
from tagfmt.io.memory.span cimport (
    after, after_columns, at, is_star, nothing, starts_with, take_columns, take_until, to_integer,
)
from tagfmt.model.alignment cimport (
    ALL_FLAGS, READS_AFTER, READS_BEFORE, SUPPLEMENTARY, is_mapped, is_mapq, mapq_number,
)
from tagfmt.model.bases cimport clean_bases
from tagfmt.model.binary_fields cimport check_fields
from tagfmt.model.cigar cimport put_cigar
from tagfmt.model.context cimport Context
from tagfmt.model.fields cimport is_one_of
from tagfmt.model.fragment cimport read_index
from tagfmt.model.linear cimport Linear, without_place
from tagfmt.model.path cimport no_path, parse_base, parse_path, put_base, put_path, smallest_base
from tagfmt.records.columns cimport read_cigar, read_qual, refuse_columns
from tagfmt.records.syntax cimport (
    DROP_ASIDE, KEEP_ASIDE, REPEATS_HEADER, UNTOLD_FLAGS, WITH_FLAGS, Core, Detail, Syntax,
)


cdef class TagSyntax(Syntax):
    def __init__(self):
        self.orders_mates, self.flags_column = True, FLAGS

    cdef int treat_aside(self, Span line) except -1 nogil:
        """Where files have been concatenated, a later header must only repeat the first."""
        if at(line, 0) == c"#" or at(line, 3) not in b"\t\0":
            return KEEP_ASIDE
        if is_one_of(after(line, 1), "HD SQ RG"):
            return REPEATS_HEADER
        return DROP_ASIDE if starts_with(line, "@PG") else KEEP_ASIDE  # as its ID would be taken

    cdef int linking_flags(self, Span record) noexcept nogil:
        cdef Span rest = after_columns(record, FLAGS)
        cdef int flags
        return flags if parse_flags(take_until(&rest, c"\t"), &flags) else UNTOLD_FLAGS

    cdef Span fields_of(self, Span record) noexcept nogil:
        return after_columns(record, TAG_COLUMNS)

    cdef int read_core(
        self, Span record, Detail detail, Core* core, Context* context
    ) except -1 nogil:
        cdef Span columns[TAG_COLUMNS]
        cdef Alignment alignment
        parse_tag_start(record, columns, &alignment)
        read_path(columns[PATH], &alignment, context.arena)
        core.name, core.flags = alignment.name, alignment.flags & ~SUPPLEMENTARY
        core.read_rank = read_index(&alignment)
        core.path = alignment.path if is_mapped(&alignment) else no_path()
        core.start = smallest_base(&core.path)
        if detail >= WITH_FLAGS:
            core.mapq = mapq_number(columns[MAPQ], is_mapped(&alignment))
        return 0

    cdef int read_as_sam(
        self, Span data, bint with_bases, Linear* record, Context* context
    ) except -1 nogil:
        cdef Alignment alignment
        parse_tag(data, &alignment, context.arena)
        record[0] = without_place(&alignment)
        return 0


cdef bint is_fragment_name(Span name) noexcept nogil:
    return (
        name.size > 0
        and not is_star(name)
        and at(name, 0) not in b"#@"
        and all_between(name.data, name.size, c" ", 255)
    )


cdef int check_name(Span name) except -1 nogil:
    if not is_fragment_name(name):
        fail(
            "a name in TAG cannot be empty or *, start with # or @, or hold control characters; "
            "rename the read"
        )
    return 0


cdef bint parse_read_number(Span text, int64_t* number) noexcept nogil:
    number[0] = NO_NUMBER
    return is_star(text) or (to_integer(text, number) and 0 <= number[0] <= MAX_READ_NUMBER)


cdef bint parse_flags(Span text, int* flags) noexcept nogil:
    cdef int64_t value
    cdef bint is_number = to_integer(text, &value)
    flags[0] = value & ALL_FLAGS
    return is_number and value == flags[0]


cdef bint infer_read_number(Alignment* alignment) noexcept nogil:
    """Number a read that is flagged as the first or the last of a pair, and tell if it was."""
    if (alignment.flags & READS_AFTER != 0) == (alignment.flags & READS_BEFORE != 0):
        return False
    alignment.read_number = alignment.flags & READS_BEFORE != 0
    return True


cdef int parse_tag_start(Span line, Span* columns, Alignment* alignment) except -1 nogil:
    """Split the line, and read its first three columns."""
    alignment.fields = line
    cdef int found = take_columns(&alignment.fields, columns, TAG_COLUMNS)
    if found < TAG_COLUMNS:
        refuse_columns(line, found, TAG_COLUMNS)
    alignment.name = columns[FRAGNAME]
    if not parse_read_number(columns[READNUM], &alignment.read_number):
        fail_on(
            columns[READNUM], "READNUM '{text}' is not * or a number from 0 to {0}", MAX_READ_NUMBER
        )
    if not parse_flags(columns[FLAGS], &alignment.flags):
        fail_on(columns[FLAGS], "FLAGS '{text}' is not a number from 0 to {0}", ALL_FLAGS)
    return 0


cdef int read_path(Span text, Alignment* alignment, Arena* arena) except -1 nogil:
    if not parse_path(text, &alignment.path, arena):
        fail_on(
            text, "PATH '{text}' is not * or a list of id:offset:length:strand, such as 1:0:5:+"
        )
    return 0


cdef int parse_placement(const Span* columns, Alignment* alignment, Arena* arena) except -1 nogil:
    """Read the columns from PATH to NEXT."""
    read_path(columns[PATH], alignment, arena)
    alignment.mapq = nothing() if is_star(columns[MAPQ]) else columns[MAPQ]
    if not (is_star(columns[MAPQ]) or is_mapq(columns[MAPQ])):
        fail_on(columns[MAPQ], "MAPQ '{text}' is not * or a decimal number from 0 up")
    read_cigar(columns[CIGAR], &alignment.cigar, arena)
    if not parse_base(columns[NEXT], &alignment.next):
        fail_on(columns[NEXT], "NEXT '{text}' is not * or id:offset")
    return 0


cdef int parse_tag(Span line, Alignment* alignment, Arena* arena) except -1 nogil:
    """Read a line as it is spelled, apart from the case of its bases."""
    cdef Span columns[TAG_COLUMNS]
    parse_tag_start(line, columns, alignment)
    check_name(alignment.name)
    parse_placement(columns, alignment, arena)
    alignment.seq = columns[SEQ]
    if alignment.seq.size == 0 or not clean_bases(&alignment.seq, arena, False):
        fail_on(columns[SEQ], "SEQ '{text}' is not a string of bases; TAG always needs them")
    read_qual(columns[QUAL], alignment.seq.size, &alignment.qual)
    return check_fields(alignment.fields, arena)


cdef int put_tag(Buffer* out, const Alignment* alignment) except -1 nogil:
    put_then(out, alignment.name, c"\t")
    if alignment.read_number == NO_NUMBER:
        put_text(out, "*\t")
    else:
        put_number_then(out, alignment.read_number, c"\t")
    put_number_then(out, alignment.flags, c"\t")
    put_path(out, &alignment.path)
    put_byte(out, c"\t")
    put_or_star(out, alignment.mapq)
    put_byte(out, c"\t")
    put_cigar(out, &alignment.cigar)
    put_byte(out, c"\t")
    put_base(out, alignment.next)
    put_byte(out, c"\t")
    put_then(out, alignment.seq, c"\t")
    put_or_star(out, alignment.qual)
    if alignment.fields.size:
        put_byte(out, c"\t")
        put(out, alignment.fields)
    return put_byte(out, c"\n")
