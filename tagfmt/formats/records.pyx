"""Finding where records and fragments end without parsing them, so that workers can parse."""

from libc.stdint cimport uint32_t, uint64_t

from tagfmt.formats.read_names cimport first_word, mate_suffix, without_suffix
from tagfmt.io.buffer cimport Bytes, put_u64
from tagfmt.io.fail cimport fail
from tagfmt.io.hashing cimport mix
from tagfmt.io.limits cimport MAX_FRAGMENT_BYTES, MAX_RECORD_BYTES
from tagfmt.io.simd cimport count_byte
from tagfmt.io.span cimport (
    MOST_COLUMNS, equal, find_last, is_star, nothing, span_of, starts_with, take_columns, take_u64,
    to_natural,
)

RECORD_LIMIT = MAX_RECORD_BYTES
FRAGMENT_LIMIT = MAX_FRAGMENT_BYTES


cdef class Chunk:
    """Whole records, numbered from `first`, or else one by one in `numbers`."""

    def __init__(self, data, int64_t first, numbers=None):
        self.data, self.first, self.numbers = data, first, numbers

    cdef Reader reader(self, Format format) except *:
        if self.numbers is None:
            return Reader(span_of(self.data), format, self.first, NULL)
        return Reader(span_of(self.data), format, 0, <const int64_t*>span_of(self.numbers).data)


cdef Format format_named(str name) except *:
    return {"tag": TAG, "sam": SAM, "bam": BAM, "gaf": GAF}[name]


cdef Span gaf_fragment_name(Span line) noexcept nogil:
    """vg lets mates have any two names. The fragment then goes by the first."""
    cdef Span name = first_word(take_until(&line, c"\t"))
    if at(line, 0) == READ_MARK:
        return without_suffix(name)
    cdef Span previous = first_word(after(column_starting(line, "fp:Z:"), 5))
    if previous.size:
        return without_suffix(previous)
    cdef Span stem = without_suffix(name)
    # minimap2 adds /1 and /2 even to names that have them. vg and we would name the mate.
    if 0 <= mate_suffix(stem) == mate_suffix(name) and not column_starting(line, "fn:Z:").size:
        return without_suffix(stem)
    return stem


cdef bint is_gaf_aside(Span line) noexcept nogil:
    """Of a line that starts with @, # or *, as a read's name may too."""
    cdef Span columns[MOST_COLUMNS]
    cdef int found = take_columns(&line, columns, MOST_COLUMNS)
    if at(columns[0], 0) == c"*":  # minigraph -S follows a line with one for each of its segments
        return at(columns[1], 0) in b"<>"
    return at(columns[1], 0) != READ_MARK and (found < MOST_COLUMNS or to_natural(columns[1]) < 0)


cdef Span column_starting(Span columns, const char* prefix) noexcept nogil:
    cdef Span column
    while columns.size:
        column = take_until(&columns, c"\t")
        if at(column, 2) == c":" and starts_with(column, prefix):
            return column
    return nothing()


cdef Span trim_line(Span line, Format format) noexcept nogil:
    """A line without trailing white space, unless that may be part of a free-text SAM field."""
    while at(line, line.size - 1) in b"\r\t":
        line.size -= 1
    if format == SAM and is_free_text(after(line, find_last(line, c"\t") + 1)):
        return line
    while at(line, line.size - 1) in b"\r\t ":
        line.size -= 1
    return line


cdef bint is_free_text(Span field) noexcept nogil:
    """A string field that the SAM standard leaves to its users, or a comment."""
    return at(field, 2) == c":" and at(field, 3) == c"Z" and (
        at(field, 0) >= c"X" or at(field, 1) >= c"a" or (
            at(field, 0) == c"C" and at(field, 1) == c"O"
        )
    )


cdef int refuse_columns(Span line, int found, int needed) except -1 nogil:
    if found + count_byte(line.data, line.size, c" ") >= needed:
        return fail("the columns are separated by spaces; they must be separated by tabs")
    if found == 1 and count_byte(line.data, line.size, c",") + 1 >= needed:
        return fail("the columns are separated by commas; they must be separated by tabs")
    return fail(
        "the line has {0} tab-separated columns, and a record needs {1}; is the file cut short?",
        found, needed,
    )


def measure_records(data, str format_name, bint whole_fragments):
    """The size of the whole records that `data` starts with, and how many lines or records that is.

    With `whole_fragments` the last fragment is left out too, as more of it may follow.
    """
    cdef Format format = format_named(format_name)
    cdef Span whole = span_of(data)
    cdef int64_t count = 0
    with nogil:
        if format == BAM:
            whole.size = end_of_bam(whole, whole_fragments, &count)
        else:
            whole.size = find_last(whole, c"\n") + 1
            if whole_fragments:
                whole.size = start_of_last_fragment(whole, format)
            count = count_byte(whole.data, whole.size, c"\n")
    return whole.size, count


def starts_with_bam_size(data):
    cdef Span cursor = span_of(data)
    return cursor.size < 4 or is_bam_size(take_u32(&cursor))


cdef inline bint is_bam_size(uint32_t size) noexcept nogil:
    return BAM_FIXED_BYTES - 4 < size <= MAX_RECORD_BYTES


cdef Py_ssize_t end_of_bam(Span data, bint whole_fragments, int64_t* count) noexcept nogil:
    cdef Span record, sized, name = nothing(), rest = data
    cdef Py_ssize_t fragment_start = 0, before_fragment = 0
    cdef uint32_t size
    while True:
        sized = rest
        size = take_u32(&sized)
        if size > sized.size or not is_bam_size(size):
            break
        record = take(&rest, 4 + size)
        if whole_fragments and not equal(name, fragment_name(record, BAM)):
            name = fragment_name(record, BAM)
            fragment_start, before_fragment = record.data - data.data, count[0]
        count[0] += 1
    # A bad size ends the chunk at once, to be reported when it comes first.
    if whole_fragments and (rest.size < 4 or is_bam_size(size)):
        count[0] = before_fragment
        return fragment_start
    return data.size - rest.size


cdef Py_ssize_t start_of_last_fragment(Span lines, Format format) noexcept nogil:
    cdef Py_ssize_t start, boundary = lines.size
    cdef Span line, name = nothing()
    while lines.size:
        start = find_last(part(lines, 0, lines.size - 1), c"\n") + 1
        line = trim_line(part(lines, start, lines.size - 1), format)
        if line.size and not is_aside(line, format):
            if name.size and not equal(name, fragment_name(line, format)):
                break
            name, boundary = fragment_name(line, format), start
        lines.size = start
    return boundary


cdef inline int put_hashes(Buffer* out, Span name) except -1 nogil:
    cdef uint64_t word, first = name.size << 32, second = ~first
    while name.size:
        word = take_u64(&name)
        first, second = mix(first, word), mix(second, word)
    put_u64(out, first)
    return put_u64(out, second)


def hash_fragment_names(Chunk chunk, str format_name):
    """Two hashes, as a Ledger takes them, for each run of records that share a name."""
    cdef Reader reader = chunk.reader(format_named(format_name))
    cdef Bytes hashes = Bytes()
    cdef Span name, previous = nothing()
    cdef Record record
    with nogil:
        while next_record(&reader, &record):
            name = fragment_name(record.data, reader.format)
            if record.is_aside or equal(name, previous):
                continue
            previous = name
            if not is_star(name):  # each such record is a fragment of its own
                put_hashes(&hashes.buffer, name)
    return memoryview(hashes)
