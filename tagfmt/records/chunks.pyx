"""Finding where records and fragments end without parsing them, so that workers can parse."""

from libc.stdint cimport uint32_t, uint64_t

from tagfmt.io.buffer cimport Buffer, Bytes, put_u64
from tagfmt.io.hashing cimport mix
from tagfmt.io.limits cimport MAX_FRAGMENT_BYTES, MAX_RECORD_BYTES
from tagfmt.io.simd cimport count_byte
from tagfmt.io.span cimport (
    Span, equal, find_last, is_star, nothing, part, span_of, take, take_u32, take_u64,
)
from tagfmt.records.syntax cimport Record, Syntax, is_text, next_record, read_line

RECORD_LIMIT = MAX_RECORD_BYTES
FRAGMENT_LIMIT = MAX_FRAGMENT_BYTES


cdef class Chunk:
    """Whole records, numbered from `first`, or else one by one in `numbers`."""

    def __init__(self, data, int64_t first, numbers=None):
        self.data, self.first, self.numbers = data, first, numbers

    cdef Cursor cursor(self) except *:
        if self.numbers is None:
            return Cursor(span_of(self.data), self.first, NULL)
        return Cursor(span_of(self.data), 0, <const int64_t*>span_of(self.numbers).data)


def measure_records(data, Syntax syntax, bint whole_fragments):
    """The size of the whole records that `data` starts with, and how many lines or records that is.

    With `whole_fragments` the last fragment is left out too, as more of it may follow.
    """
    cdef Span whole = span_of(data)
    cdef int64_t count = 0
    with nogil:
        if is_text(syntax):
            whole.size = find_last(whole, c"\n") + 1
            if whole_fragments:
                whole.size = start_of_last_fragment(whole, syntax)
            count = count_byte(whole.data, whole.size, c"\n")
        else:
            whole.size = end_of_sized(whole, syntax, whole_fragments, &count)
    return whole.size, count


def starts_with_size(data, Syntax syntax):
    cdef Span rest = span_of(data)
    return rest.size < 4 or is_size(take_u32(&rest), syntax)


cdef inline bint is_size(uint32_t size, Syntax syntax) noexcept nogil:
    return syntax.smallest_size <= size <= MAX_RECORD_BYTES


cdef Py_ssize_t end_of_sized(
    Span data, Syntax syntax, bint whole_fragments, int64_t* count
) noexcept nogil:
    cdef Span record, sized, name = nothing(), rest = data
    cdef Py_ssize_t fragment_start = 0, before_fragment = 0
    cdef uint32_t size
    while True:
        sized = rest
        size = take_u32(&sized)
        if size > sized.size or not is_size(size, syntax):
            break
        record = take(&rest, 4 + size)
        if whole_fragments and not equal(name, syntax.name_of(record)):
            name = syntax.name_of(record)
            fragment_start, before_fragment = record.data - data.data, count[0]
        count[0] += 1
    # A bad size ends the chunk at once, to be reported when it comes first.
    if whole_fragments and (rest.size < 4 or is_size(size, syntax)):
        count[0] = before_fragment
        return fragment_start
    return data.size - rest.size


cdef Py_ssize_t start_of_last_fragment(Span lines, Syntax syntax) noexcept nogil:
    cdef Py_ssize_t start, boundary = lines.size
    cdef Span name = nothing()
    cdef Record line
    while lines.size:
        start = find_last(part(lines, 0, lines.size - 1), c"\n") + 1
        if read_line(syntax, part(lines, start, lines.size - 1), &line) and not line.is_aside:
            if name.size and not equal(name, syntax.name_of(line.data)):
                break
            name, boundary = syntax.name_of(line.data), start
        lines.size = start
    return boundary


cdef inline int put_hashes(Buffer* out, Span name) except -1 nogil:
    cdef uint64_t word, first = name.size << 32, second = ~first
    while name.size:
        word = take_u64(&name)
        first, second = mix(first, word), mix(second, word)
    put_u64(out, first)
    return put_u64(out, second)


def hash_fragment_names(Chunk chunk, Syntax syntax):
    """Two hashes, as a RepeatFinder takes them, for each run of records that share a name."""
    cdef Cursor cursor = chunk.cursor()
    cdef Bytes hashes = Bytes()
    cdef Span name, previous = nothing()
    cdef Record record
    with nogil:
        while next_record(syntax, &cursor, &record):
            name = syntax.name_of(record.data)
            if record.is_aside or equal(name, previous):
                continue
            previous = name
            if not is_star(name):  # each such record is a fragment of its own
                put_hashes(&hashes.buffer, name)
    return memoryview(hashes)
