"""TAG records."""

from tagfmt.formats.bam_fields cimport check_fields
from tagfmt.formats.codec cimport Encoder
from tagfmt.formats.columns cimport read_cigar, read_qual
from tagfmt.formats.records cimport refuse_columns
from tagfmt.io.buffer cimport put, put_byte, put_number_then, put_or_star, put_text, put_then
from tagfmt.io.fail cimport fail, fail_on
from tagfmt.io.simd cimport all_between
from tagfmt.io.span cimport at, is_star, nothing, take_columns, to_integer
from tagfmt.model.alignment cimport (
    ALL_FLAGS, NO_NUMBER, READS_AFTER, READS_BEFORE, SUPPLEMENTARY, is_mapq,
)
from tagfmt.model.bases cimport clean_bases
from tagfmt.model.canonical cimport finish_tidied, tidy
from tagfmt.model.cigar cimport put_cigar
from tagfmt.model.context cimport Context
from tagfmt.model.fragment cimport Fragment
from tagfmt.model.path cimport parse_base, parse_path, put_base, put_path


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


cdef class TagDecoder(Decoder):
    cdef int decode(self, Span line, Alignment* alignment, Context* context) except -1 nogil:
        parse_tag(line, alignment, context.arena)
        alignment.flags &= ~SUPPLEMENTARY
        if lacks_read_number(alignment) and not infer_read_number(alignment):
            fail("FLAGS has 0x1 (several reads) but READNUM is *; number the reads from 0")
        return tidy(alignment, context)

    cdef int assemble(self, Fragment* fragment, Context* context) except -1 nogil:
        cdef Py_ssize_t index
        for index in range(fragment.count):
            finish_tidied(&fragment.alignments[index], context)
        return 0


cdef class TagEncoder(Encoder):
    cdef int encode(self, Fragment* fragment, Buffer* out, Context* context) except -1 nogil:
        cdef Py_ssize_t index
        if fragment.count:
            check_name(fragment.alignments[0].name)
        for index in range(fragment.count):
            put_tag(out, &fragment.alignments[index])
        return fragment.count

    cdef int comment(self, Span line, Buffer* out, Context* context) except -1 nogil:
        return put_then(out, line, c"\n")
