from libc.stdint cimport int64_t

from tagfmt.io.buffer cimport Buffer, put, put_byte
from tagfmt.io.span cimport Span, after, at, find, part, take, take_u32, take_until

cdef enum Format:
    TAG
    SAM
    BAM
    GAF

cdef enum:
    READ_MARK = 1  # column 2 of a line that stands for a FASTQ or FASTA record among GAF lines
    BAM_FIXED_BYTES = 36  # a record's size and the fields before its name

ctypedef struct Record:
    Span data  # a line without its ending, or a BAM record with its size
    int64_t number  # of the line, or of the BAM record
    bint is_aside  # a comment, or a header line among the records

ctypedef struct Reader:
    Span rest
    Format format
    int64_t number
    const int64_t* numbers  # for records that have been moved; NULL if they count up from `number`


cdef class Chunk:
    cdef readonly object data, numbers
    cdef readonly int64_t first
    cdef Reader reader(self, Format format) except *


cdef Format format_named(str name) except *
cdef Span gaf_fragment_name(Span line) noexcept nogil
cdef bint is_gaf_aside(Span line) noexcept nogil
cdef Span trim_line(Span line, Format format) noexcept nogil
cdef int refuse_columns(Span line, int found, int needed) except -1 nogil


cdef inline bint next_record(Reader* reader, Record* record) noexcept nogil:
    cdef Span sized
    while reader.rest.size:
        record.number = reader.numbers[reader.number] if reader.numbers else reader.number
        reader.number += 1
        if reader.format == BAM:
            sized = reader.rest
            record.data = take(&reader.rest, 4 + <int64_t>take_u32(&sized))
            record.is_aside = False
            return True
        record.data = take_until(&reader.rest, c"\n")
        if at(record.data, record.data.size - 1) <= c" ":
            record.data = trim_line(record.data, reader.format)
        if record.data.size:
            record.is_aside = is_aside(record.data, reader.format)
            return True
    return False


cdef inline bint is_aside(Span line, Format format) noexcept nogil:
    if format == GAF:
        return at(line, 0) in b"@#*" and is_gaf_aside(line)
    return at(line, 0) == c"@" or (at(line, 0) == c"#" and format != SAM)


cdef inline Span fragment_name(Span record, Format format) noexcept nogil:
    if format == BAM:
        return part(after(record, BAM_FIXED_BYTES), 0, at(record, 12) - 1)
    if format == GAF:
        return gaf_fragment_name(record)
    return part(record, 0, find(record, c"\t"))


cdef inline bint is_read_line(Span record, Format format) noexcept nogil:
    return format == GAF and at(record, find(record, c"\t") + 1) == READ_MARK


cdef inline int put_record(Buffer* out, Span record, Format format) except -1 nogil:
    put(out, record)
    return 0 if format == BAM else put_byte(out, c"\n")
