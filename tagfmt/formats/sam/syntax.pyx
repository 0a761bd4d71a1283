"""SAM records. Where the standard leaves room, they are read as samtools reads them."""

from libc.stdint cimport INT32_MAX, INT32_MIN, int32_t, int64_t

from tagfmt.io.memory.buffer cimport (
    Buffer, put, put_byte, put_number, put_number_then, put_or_star, put_text, put_then,
)
from tagfmt.io.memory.fail cimport fail, fail_on
from tagfmt.io.memory.simd cimport all_between
from tagfmt.io.memory.span cimport (
    Span, after, after_columns, at, find_last, is_star, literal, nothing, take_columns, take_until,
    to_natural,
)
from tagfmt.model.alignment cimport UNMAPPED
from tagfmt.model.bases cimport clean_bases
from tagfmt.model.binary_fields cimport check_fields
from tagfmt.model.cigar cimport put_cigar
from tagfmt.model.context cimport MADE_UNMAPPED, Context, tally
from tagfmt.model.fields cimport find_field
from tagfmt.model.linear cimport NO_SCORE, Computed, Linear, none_computed
from tagfmt.records.columns cimport read_cigar, read_integer, read_qual, refuse_columns
from tagfmt.records.linear cimport MAX_NAME, LinearSyntax, check_seq_length, sum_from
from tagfmt.records.syntax cimport (
    LISTS_PIECES, UNTOLD_FLAGS, WITH_FLAGS, Core, Detail, without_spaces,
)

cdef enum:
    SAM_QNAME, SAM_FLAG, SAM_RNAME, SAM_POS, SAM_MAPQ, SAM_CIGAR, SAM_RNEXT, SAM_PNEXT, SAM_TLEN
    SAM_SEQ, SAM_QUAL, SAM_COLUMNS


cdef class SamSyntax(LinearSyntax):
    cdef Span trim(self, Span line) noexcept nogil:
        """Trailing spaces may be part of a free-text field."""
        while at(line, line.size - 1) in b"\r\t":
            line.size -= 1
        if is_free_text(after(line, find_last(line, c"\t") + 1)):
            return line
        return without_spaces(line)

    cdef bint is_aside(self, Span line) noexcept nogil:
        return at(line, 0) == c"@"

    cdef int treat_aside(self, Span line) except -1 nogil:
        return fail("a header line comes after the first record; join SAM files with tagfmt merge")

    cdef int linking_flags(self, Span line) noexcept nogil:
        cdef Span columns[SAM_COLUMNS]
        take_columns(&line, columns, SAM_COLUMNS)
        cdef int64_t flags = to_natural(columns[SAM_FLAG])
        if not 0 <= flags < LISTS_PIECES:
            return UNTOLD_FLAGS
        return flags | (LISTS_PIECES if find_field(line, "SA").size else 0)

    cdef Span fields_of(self, Span record) noexcept nogil:
        return after_columns(record, SAM_COLUMNS)

    cdef int read_core(
        self, Span line, Detail detail, Core* core, Context* context
    ) except -1 nogil:
        cdef Span columns[SAM_COLUMNS]
        cdef Linear record
        self.parse_start(line, columns, &record)
        if detail >= WITH_FLAGS:
            self.parse_alignment(columns, &record, context)
        return self.fill_core(line, &record, detail, core, context)

    cdef int parse_start(self, Span line, Span* columns, Linear* record) except -1 nogil:
        """Split the line, and read what sorting needs: the name, flags and position."""
        cdef int64_t flags
        record.fields = line
        cdef int found = take_columns(&record.fields, columns, SAM_COLUMNS)
        if found < SAM_COLUMNS:
            refuse_columns(line, found, SAM_COLUMNS)
        record.name = columns[SAM_QNAME]
        read_integer(
            columns[SAM_FLAG], 0, 0xffff, "FLAG '{text}' is not a number from {0} to {1}", &flags
        )
        read_integer(
            columns[SAM_POS], 0, INT32_MAX, "POS '{text}' is not a number from {0} to {1}",
            &record.position,
        )
        record.flags, record.position = flags, record.position - 1
        record.contig = self.contig_number(columns[SAM_RNAME])
        if record.position < 0:
            record.contig = -1
        return 0

    cdef int parse(self, Span line, Linear* record, Context* context) except -1 nogil:
        cdef Span columns[SAM_COLUMNS]
        self.parse_start(line, columns, record)
        if not 0 < record.name.size <= MAX_NAME or not all_between(
            record.name.data, record.name.size, c" ", 255
        ):
            fail("QNAME must have 1 to {0} characters, and no control characters", MAX_NAME)
        self.parse_alignment(columns, record, context)
        if not record.flags & UNMAPPED and (record.contig < 0 or record.cigar.count == 0):
            record.flags |= UNMAPPED
            tally(context, MADE_UNMAPPED)
        self.parse_next(columns, record)
        record.seq = nothing() if is_star(columns[SAM_SEQ]) else columns[SAM_SEQ]
        if columns[SAM_SEQ].size == 0 or not clean_bases(&record.seq, context.arena, True):
            fail_on(columns[SAM_SEQ], "SEQ '{text}' is not * or a string of bases")
        check_seq_length(record)
        read_qual(columns[SAM_QUAL], record.seq.size, &record.qual)
        record.computed = none_computed()
        return check_fields(record.fields, context.arena)

    cdef int parse_alignment(
        self, const Span* columns, Linear* record, Context* context
    ) except -1 nogil:
        cdef int64_t mapq
        read_integer(
            columns[SAM_MAPQ], 0, 255, "MAPQ '{text}' is not a number from {0} to {1}", &mapq
        )
        record.mapq = mapq
        return read_cigar(columns[SAM_CIGAR], &record.cigar, context.arena)

    cdef int parse_next(self, const Span* columns, Linear* record) except -1 nogil:
        cdef bint is_same = columns[SAM_RNEXT].size == 1 and at(columns[SAM_RNEXT], 0) == c"="
        record.next_contig = record.contig if is_same else self.contig_number(columns[SAM_RNEXT])
        read_integer(
            columns[SAM_PNEXT], 0, INT32_MAX, "PNEXT '{text}' is not a number from {0} to {1}",
            &record.next_position,
        )
        record.next_position -= 1
        if record.next_position < 0:
            record.next_contig = -1
        return read_integer(
            columns[
                SAM_TLEN
            ], INT32_MIN, INT32_MAX, "TLEN '{text}' is not a number from {0} to {1}",
            &record.template_length,
        )

    cdef int32_t contig_number(self, Span name) except -2 nogil:
        if is_star(name):
            return -1
        cdef int32_t number = self.contigs.find(name)
        if number < 0:
            fail_on(
                name,
                "the contig '{text}' has no @SQ line; if the header was left off, "
                "write it too (samtools view -h)",
            )
        return number

    cdef int write(self, const Linear* record, Buffer* out) except -1 nogil:
        if at(record.name, 0) == c"@":
            fail("a name that starts with @ would be read as a header line; rename the read")
        put_then(out, record.name, c"\t")
        put_number_then(out, record.flags, c"\t")
        put_then(out, contig_name(self, record.contig), c"\t")
        put_number_then(out, record.position + 1, c"\t")
        put_number_then(out, record.mapq, c"\t")
        put_cigar(out, &record.cigar)
        put_byte(out, c"\t")
        if record.next_contig == record.contig >= 0:
            put_then(out, literal("="), c"\t")
        else:
            put_then(out, contig_name(self, record.next_contig), c"\t")
        put_number_then(out, record.next_position + 1, c"\t")
        put_number_then(out, record.template_length, c"\t")
        put_or_star(out, record.seq)
        put_byte(out, c"\t")
        put_or_star(out, record.qual)
        put_computed_text(out, &record.computed)
        if record.fields.size:
            put_byte(out, c"\t")
            put(out, record.fields)
        return put_byte(out, c"\n")

    cdef int64_t sum_qualities(self, Span data, int least) noexcept nogil:
        cdef Span rest = after_columns(data, SAM_QUAL)
        return sum_from(take_until(&rest, c"\t"), 33, least)


cdef inline int put_computed_text(Buffer* out, const Computed* computed) except -1 nogil:
    if computed.differences >= 0:
        put_text(out, "\tNM:i:")
        put_number(out, computed.differences)
    if computed.md.size:
        put_text(out, "\tMD:Z:")
        put(out, computed.md)
    if computed.mate_cigar.size:
        put_text(out, "\tMC:Z:")
        put(out, computed.mate_cigar)
    if computed.mate_mapq >= 0:
        put_text(out, "\tMQ:i:")
        put_number(out, computed.mate_mapq)
    if computed.score != NO_SCORE:
        put_text(out, "\tAS:i:")
        put_number(out, computed.score)
    if computed.hits:
        put_text(out, "\tNH:i:")
        put_number(out, computed.hits)
        put_text(out, "\tHI:i:")
        put_number(out, computed.hit)
    if computed.transcript_strand:
        put_text(out, "\tXS:A:")
        put_byte(out, computed.transcript_strand)
    return 0


cdef inline Span contig_name(SamSyntax sam, int32_t contig) noexcept nogil:
    return sam.contigs.name(contig) if contig >= 0 else literal("*")


cdef bint is_free_text(Span field) noexcept nogil:
    """A string field that the SAM standard leaves to its users, or a comment."""
    return at(field, 2) == c":" and at(field, 3) == c"Z" and (
        at(field, 0) >= c"X" or at(field, 1) >= c"a" or (
            at(field, 0) == c"C" and at(field, 1) == c"O"
        )
    )
