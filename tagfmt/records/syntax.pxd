from libc.stdint cimport int64_t

from tagfmt.io.memory.buffer cimport Buffer, put, put_byte
from tagfmt.io.memory.span cimport Span, at, read_ahead, take, take_line
from tagfmt.model.context cimport Context
from tagfmt.model.linear cimport Linear
from tagfmt.model.path cimport Base, Path

ctypedef struct Record:
    Span data  # a line without its ending, or a binary record with its framing
    int64_t number  # of the line, or of the binary record
    bint is_aside  # a comment, or a header line among the records

# What sorting, indexing and filtering need to know of a record, like htslib's bam1_core_t.
ctypedef struct Core:
    Span name
    int flags
    int64_t read_rank  # orders the reads of a fragment
    Base start  # for SAM and BAM, the contig's number and the position
    Path path  # for SAM and BAM, one step on the contig with that number
    double mapq

# What to do with a line among the records that is not one.
cdef enum Aside:
    KEEP_ASIDE
    DROP_ASIDE
    REPEATS_HEADER  # drop it, if the file's header has it too

cdef enum:
    UNTOLD_FLAGS = -1
    LISTS_PIECES = 1 << 16  # beside a record's flags: it has an SA field

# How much of a Core is wanted.
cdef enum Detail:
    FOR_ORDER  # the name, flags that order, the rank and the start
    WITH_FLAGS  # all of them, and MAPQ
    WITH_PATH

ctypedef struct Cursor:
    Span rest
    int64_t number
    const int64_t* numbers  # for records that have been moved; NULL if they count up from `number`


cdef class Syntax:
    cdef readonly bint is_binary
    cdef int flags_column  # 0 if it has none
    cdef bint orders_mates  # whether the order by read says which read of a fragment comes first
    cdef bint keeps_fragment_order  # as it says something of the records
    cdef readonly object graph_digest  # where it needs the graph to read a path
    cdef readonly bint renames  # its paths' names, so that they are not the IDs
    cdef int64_t record_size(self, Span data) noexcept nogil
    cdef Span name_of(self, Span record) noexcept nogil
    cdef Span trim(self, Span line) noexcept nogil
    cdef bint is_aside(self, Span line) noexcept nogil
    cdef int treat_aside(self, Span line) except -1 nogil
    cdef bint is_given_read(self, Span record) noexcept nogil
    cdef int linking_flags(self, Span record) noexcept nogil
    cdef Span fields_of(self, Span record) noexcept nogil
    cdef int put_with_flag(self, Buffer* out, Span record, int flag, bint is_set) except -1 nogil
    cdef int read_as_sam(
        self, Span data, bint with_bases, Linear* record, Context* context
    ) except -1 nogil
    cdef int read_core(
        self, Span record, Detail detail, Core* core, Context* context
    ) except -1 nogil
    cdef int field_of(
        self, Span record, const char* tag, Span* field, Context* context
    ) except -1 nogil


cdef Span without_spaces(Span line) noexcept nogil


cdef inline bint is_text(Syntax syntax) noexcept nogil:
    return not syntax.is_binary


cdef inline bint next_record(Syntax syntax, Cursor* cursor, Record* record) noexcept nogil:
    while cursor.rest.size:
        record.number = cursor.numbers[cursor.number] if cursor.numbers else cursor.number
        cursor.number += 1
        if not is_text(syntax):
            record.data = take(&cursor.rest, syntax.record_size(cursor.rest))
            record.is_aside = False
            read_ahead(cursor.rest, record.data.size)
            return True
        if read_line(syntax, take_line(&cursor.rest), record):
            return True
    return False


cdef inline bint read_line(Syntax syntax, Span line, Record* record) noexcept nogil:
    """Tell whether there is anything on it."""
    record.data = syntax.trim(line) if at(line, line.size - 1) <= c" " else line
    record.is_aside = at(line, 0) in b"@#*" and syntax.is_aside(record.data)
    return record.data.size > 0


cdef inline int put_record(Syntax syntax, Buffer* out, Span record) except -1 nogil:
    put(out, record)
    return put_byte(out, c"\n") if is_text(syntax) else 0
