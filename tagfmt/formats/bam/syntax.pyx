"""BAM records."""

from libc.stdint cimport INT64_MAX, UINT32_MAX, int32_t, int64_t, uint16_t, uint32_t, uint8_t
from libc.string cimport memcpy, memset

from tagfmt.formats.bam.bins cimport BAI_DEPTH, BAI_SHIFT, bin_of
from tagfmt.io.memory.buffer cimport (
    Arena, Buffer, allocate, extend, new_buffer, patch_u32, put_byte, put_raw, put_text, put_then,
    put_u32, written,
)
from tagfmt.io.memory.fail cimport fail
from tagfmt.io.memory.simd cimport (
    all_between, copy_adding, find_far_byte, find_three, pack_bases, unpack_bases,
)
from tagfmt.io.memory.span cimport Span, after, at, nothing, part, starts_with, take, take_u32
from tagfmt.model.alignment cimport UNMAPPED, with_flag
from tagfmt.model.binary_fields cimport (
    put_binary_fields, put_binary_integer, put_binary_text, put_text_field, take_binary_field,
)
from tagfmt.model.cigar cimport Cigar, Op, append_op, measure, no_cigar
from tagfmt.model.context cimport Context
from tagfmt.model.fields cimport is_tag
from tagfmt.model.linear cimport NO_SCORE, Computed, Linear, extent, none_computed
from tagfmt.model.tags cimport add_tag, has_tag
from tagfmt.records.linear cimport LinearSyntax, check_seq_length, sum_from
from tagfmt.records.syntax cimport LISTS_PIECES, WITH_FLAGS, Core, Detail

cdef enum:
    MAX_OPS = 0xffff  # a longer CIGAR moves to the CG field
    MAX_OP_LENGTH = (1 << 28) - 1
    NO_QUALITY = 0xff
    PHRED_OFFSET = 33

cdef const char* OP_CODES = "MIDNSHP=X"
cdef uint8_t OP_NUMBERS[256]
for number, code in enumerate(<bytes>OP_CODES):
    OP_NUMBERS[code] = number

ctypedef struct Fixed:
    uint32_t size
    int32_t contig, position
    uint8_t name_size, mapq
    uint16_t bin, op_count, flags
    uint32_t seq_size
    int32_t next_contig, next_position, template_length

# The parts of a record that are not read until they are needed.
ctypedef struct Packed:
    Span cigar, seq, qual, fields


cdef class BamSyntax(LinearSyntax):
    def __init__(self, contig_names):
        super().__init__(contig_names)
        self.is_binary = True

    cdef int64_t record_size(self, Span data) noexcept nogil:
        if data.size < 4:
            return 4
        cdef int64_t size = 4 + <int64_t>take_u32(&data)
        return size if size > <int64_t>sizeof(Fixed) else INT64_MAX  # as the name takes a byte

    cdef Span name_of(self, Span record) noexcept nogil:
        return part(after(record, sizeof(Fixed)), 0, at(record, 12) - 1)

    cdef int linking_flags(self, Span record) noexcept nogil:
        cdef Fixed fixed = take_fixed(&record)
        take(&record, fields_start(&fixed))
        cdef bint has_sa = find_three(record.data, record.size, c"S", c"A", c"Z") < record.size
        return fixed.flags | (LISTS_PIECES if has_sa else 0)

    cdef int read_core(
        self, Span data, Detail detail, Core* core, Context* context
    ) except -1 nogil:
        cdef Linear record
        cdef Packed packed
        self.parse_start(data, &record, &packed)
        if detail >= WITH_FLAGS:
            unpack_cigar(packed.cigar, &record.cigar, context.arena)
        return self.fill_core(data, &record, detail, core, context)

    cdef int field_of(
        self, Span record, const char* tag, Span* field, Context* context
    ) except -1 nogil:
        cdef Buffer text = new_buffer(context.arena)
        cdef Fixed fixed = take_fixed(&record)
        take(&record, fields_start(&fixed))
        while record.size and text.size == 0:
            take_binary_field(&record, field)
            if is_tag(field[0], tag):
                put_text_field(&text, field[0], True)
        field[0] = written(&text)
        return 0

    cdef int parse_start(self, Span data, Linear* record, Packed* packed) except -1 nogil:
        """Read the name and the fixed fields, and check that the other parts fit."""
        cdef Fixed fixed = take_fixed(&data)
        record.contig, record.position = fixed.contig, fixed.position
        record.next_contig, record.next_position = fixed.next_contig, fixed.next_position
        record.flags, record.mapq = fixed.flags, fixed.mapq
        record.template_length = fixed.template_length
        if fixed.name_size < 2 or fields_start(&fixed) > data.size:
            fail("the record's parts do not fit its size; the file is corrupt")
        if not (
            -1 <= min(record.contig, record.next_contig, record.position, record.next_position)
            and max(record.contig, record.next_contig) < self.contigs.count
        ):
            fail("the record's contig or position is impossible; the file is corrupt")
        record.name = Span(data.data, find_far_byte(data.data, fixed.name_size, 0))
        packed.cigar = Span(data.data + fixed.name_size, 4 * fixed.op_count)
        packed.seq = Span(packed.cigar.data + packed.cigar.size, (<int64_t>fixed.seq_size + 1) >> 1)
        packed.qual = Span(packed.seq.data + packed.seq.size, fixed.seq_size)
        packed.fields = after(data, fields_start(&fixed))
        return 0

    cdef int parse_place(self, Span data, Linear* record, Context* context) except -1 nogil:
        cdef Packed packed
        self.parse_start(data, record, &packed)
        unpack_cigar(packed.cigar, &record.cigar, context.arena)
        record.seq.size = packed.qual.size
        return self.parse(data, record, context) if is_stand_in(record) else 0

    cdef int parse(self, Span data, Linear* record, Context* context) except -1 nogil:
        cdef Packed packed
        cdef Buffer fields = new_buffer(context.arena)
        cdef Span field
        self.parse_start(data, record, &packed)
        if not (record.name.size and all_between(record.name.data, record.name.size, c" ", 255)):
            fail("the read's name is empty or holds a control character; the file is corrupt")
        unpack_seq(packed, record, context.arena)
        unpack_cigar(packed.cigar, &record.cigar, context.arena)
        while packed.fields.size:
            take_binary_field(&packed.fields, &field)
            if starts_with(field, "CGBI") and is_stand_in(record):
                unpack_cigar(after(field, 8), &record.cigar, context.arena)
            elif has_tag(&self.unwanted, field):
                add_tag(&context.left_out, field)
            else:
                put_text_field(&fields, field, self.exact_floats)
        record.computed, record.fields = none_computed(), written(&fields)
        return 0 if record.flags & UNMAPPED else check_seq_length(record)

    cdef int write(self, const Linear* record, Buffer* out) except -1 nogil:
        cdef Py_ssize_t start = out.size
        cdef bint is_long = record.cigar.count > MAX_OPS
        put_fixed(out, record, 2 if is_long else record.cigar.count)
        put_then(out, record.name, 0)
        if is_long:
            put_op(out, Op(record.seq.size, c"S"))
            put_op(out, Op(measure(&record.cigar).on_path, c"N"))
        else:
            put_ops(out, &record.cigar)
        put_seq(out, record)
        put_computed_binary(out, &record.computed)
        put_binary_fields(out, record.fields)
        if is_long:
            put_text(out, "CGBI")
            put_u32(out, record.cigar.count)
            put_ops(out, &record.cigar)
        patch_u32(out, start, out.size - start - 4)
        return 0

    cdef int64_t sum_qualities(self, Span data, int least) noexcept nogil:
        cdef Fixed fixed = take_fixed(&data)
        cdef Py_ssize_t end = fields_start(&fixed)
        cdef Span qualities = part(data, end - fixed.seq_size, end)
        return 0 if at(qualities, 0) == NO_QUALITY else sum_from(qualities, 0, least)

    cdef int put_with_flag(self, Buffer* out, Span record, int flag, bint is_set) except -1 nogil:
        cdef Fixed fixed = take_fixed(&record)
        fixed.flags = with_flag(fixed.flags, flag, is_set)
        put_raw(out, &fixed, sizeof(Fixed))
        return put_raw(out, record.data, record.size)


cdef inline Fixed take_fixed(Span* record) noexcept nogil:
    cdef Fixed fixed
    if record.size < <Py_ssize_t>sizeof(Fixed):
        memset(&fixed, 0, sizeof(Fixed))
    else:
        memcpy(&fixed, take(record, sizeof(Fixed)).data, sizeof(Fixed))
    return fixed


cdef inline int64_t fields_start(const Fixed* fixed) noexcept nogil:
    """Counted from the end of the fixed part."""
    cdef int64_t bases = fixed.seq_size
    return fixed.name_size + 4 * fixed.op_count + ((bases + 1) >> 1) + bases


cdef bint is_stand_in(const Linear* record) noexcept nogil:
    return (
        record.cigar.count == 2
        and record.cigar.ops[0].code == c"S"
        and record.cigar.ops[0].length == record.seq.size
        and record.cigar.ops[1].code == c"N"
    )


cdef int unpack_cigar(Span packed, Cigar* cigar, Arena* arena) except -1 nogil:
    cdef uint32_t op
    cigar[0] = no_cigar()
    while packed.size:
        op = take_u32(&packed)
        if op & 15 > 8:
            fail("CIGAR has an operation of the unknown kind {0}; the file is corrupt", op & 15)
        append_op(cigar, op >> 4, OP_CODES[op & 15], arena)
    return 0


cdef int unpack_seq(Packed packed, Linear* record, Arena* arena) except -1 nogil:
    cdef Py_ssize_t bases = packed.qual.size
    cdef char* text = <char*>allocate(arena, 2 * bases)
    unpack_bases(text, packed.seq.data, bases)
    record.seq, record.qual = Span(text, bases), nothing()
    if at(packed.qual, 0) != NO_QUALITY:
        if not all_between(packed.qual.data, bases, 0, c"~" - PHRED_OFFSET):
            fail("a base quality is over 93, which no text format can hold")
        copy_adding(text + bases, packed.qual.data, bases, PHRED_OFFSET)
        record.qual = Span(text + bases, bases)
    return 0


cdef int put_fixed(Buffer* out, const Linear* record, int op_count) except -1 nogil:
    cdef int64_t end = record.position + extent(record)
    cdef Fixed fixed = Fixed(
        0, record.contig, record.position, record.name.size + 1, record.mapq,
        bin_of(record.position, end, BAI_SHIFT, BAI_DEPTH), op_count, record.flags,
        record.seq.size, record.next_contig, record.next_position, record.template_length,
    )
    return put_raw(out, &fixed, sizeof(Fixed))


cdef inline int put_op(Buffer* out, Op op) except -1 nogil:
    if op.length > MAX_OP_LENGTH:
        fail("BAM cannot hold a CIGAR operation of {0} bases; lower --max-gap", op.length)
    return put_u32(out, op.length << 4 | OP_NUMBERS[<uint8_t>op.code])


cdef int put_ops(Buffer* out, const Cigar* cigar) except -1 nogil:
    cdef Op op
    for op in cigar.ops[:cigar.count]:
        put_op(out, op)
    return 0


cdef int put_seq(Buffer* out, const Linear* record) except -1 nogil:
    cdef Py_ssize_t bases = record.seq.size
    pack_bases(extend(out, (bases + 1) // 2), record.seq.data, bases)
    if record.qual.size:
        copy_adding(extend(out, bases), record.qual.data, bases, -PHRED_OFFSET)
    else:
        memset(extend(out, bases), NO_QUALITY, bases)
    return 0


cdef inline int put_computed_binary(Buffer* out, const Computed* computed) except -1 nogil:
    if computed.differences > UINT32_MAX:
        fail("BAM cannot hold an NM of {0}; lower --max-gap", computed.differences)
    if computed.differences >= 0:
        put_binary_integer(out, "NM", computed.differences)
    if computed.md.size:
        put_binary_text(out, "MD", c"Z", computed.md)
    if computed.mate_cigar.size:
        put_binary_text(out, "MC", c"Z", computed.mate_cigar)
    if computed.mate_mapq >= 0:
        put_binary_integer(out, "MQ", computed.mate_mapq)
    if computed.score != NO_SCORE:
        put_binary_integer(out, "AS", computed.score)
    if computed.hits:
        put_binary_integer(out, "NH", computed.hits)
        put_binary_integer(out, "HI", computed.hit)
    if computed.transcript_strand:
        put_text(out, "XSA")
        put_byte(out, computed.transcript_strand)
    return 0
