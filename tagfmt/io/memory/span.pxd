# A view of bytes, and the one bounds-checked way to read input: a Span is its own cursor, and the
# take_ functions consume it from the front without ever passing its end.

from libc.stdint cimport int64_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memcmp, memcpy, strlen

from tagfmt.io.memory.simd cimport (
    find_byte, find_far_byte, find_tabs, prefetch_all, read_leading_digits,
)

cdef enum:
    MOST_COLUMNS = 12
    READ_AHEAD = 4096
    SAFE_DIGITS = 18  # so few always fit in 63 bits

ctypedef struct Span:
    const char* data
    Py_ssize_t size


cdef Span span_of(object buffer) except *
cdef bint overflows(Span digits) noexcept nogil
cdef bint to_decimal(Span text, double* value) noexcept nogil


cdef inline Span literal(const char* text) noexcept nogil:
    return Span(text, strlen(text))


cdef inline Span nothing() noexcept nogil:
    return literal("")


cdef inline bytes to_bytes(Span text):
    return text.data[:text.size]


cdef inline str to_str(Span text):
    return text.data[:text.size].decode("utf-8", "surrogateescape")


cdef inline char at(Span text, Py_ssize_t index) noexcept nogil:
    """The byte at an index, or 0 outside the span."""
    return text.data[index] if <size_t>index < <size_t>text.size else 0


cdef inline Span part(Span text, Py_ssize_t start, Py_ssize_t end) noexcept nogil:
    end = max(0, min(end, text.size))
    start = max(0, min(start, end))
    return Span(text.data + start, end - start)


cdef inline Span after(Span text, Py_ssize_t start) noexcept nogil:
    return part(text, start, text.size)


cdef inline bint equal(Span a, Span b) noexcept nogil:
    return a.size == b.size and memcmp(a.data, b.data, a.size) == 0


cdef inline int compare(Span a, Span b) noexcept nogil:
    cdef int order = memcmp(a.data, b.data, min(a.size, b.size))
    return order if order else (a.size > b.size) - (a.size < b.size)


cdef inline bint starts_with(Span text, const char* prefix) noexcept nogil:
    cdef Py_ssize_t size = strlen(prefix)
    return text.size >= size and memcmp(text.data, prefix, size) == 0


cdef inline bint is_star(Span text) noexcept nogil:
    return text.size == 1 and text.data[0] == c"*"


cdef inline bint is_digit(char byte) noexcept nogil:
    return c"0" <= byte <= c"9"


cdef inline bint is_letter(char byte) noexcept nogil:
    return c"a" <= byte | 0x20 <= c"z"


cdef inline Py_ssize_t find(Span text, char byte) noexcept nogil:
    """The index of a byte, or the span's size if it is not there."""
    return find_byte(text.data, text.size, byte)


cdef inline Py_ssize_t find_last(Span text, char byte) noexcept nogil:
    """The index of a byte's last occurrence, or -1."""
    cdef Py_ssize_t index = text.size - 1
    while index >= 0 and text.data[index] != byte:
        index -= 1
    return index


cdef inline Span take(Span* cursor, Py_ssize_t size) noexcept nogil:
    """The next bytes; fewer than asked for if the input ends first."""
    cdef Span taken = Span(cursor.data, max(0, min(size, cursor.size)))
    cursor.data += taken.size
    cursor.size -= taken.size
    return taken


cdef inline void read_ahead(Span rest, Py_ssize_t passed) noexcept nogil:
    """For a cursor that hops from size to size, which the processor cannot foresee."""
    cdef Span later = part(rest, READ_AHEAD - passed, READ_AHEAD)
    if passed <= READ_AHEAD:  # a longer hop lands beyond all of it
        prefetch_all(later.data, later.size)


cdef inline char take_byte(Span* cursor) noexcept nogil:
    if cursor.size == 0:
        return 0
    cursor.data += 1
    cursor.size -= 1
    return cursor.data[-1]


cdef inline bint skip(Span* cursor, char byte) noexcept nogil:
    """Consume a byte if it comes next."""
    if cursor.size == 0 or cursor.data[0] != byte:
        return False
    cursor.data += 1
    cursor.size -= 1
    return True


cdef inline Span take_until(Span* cursor, char separator) noexcept nogil:
    """Everything up to the separator or the end. The separator is consumed too."""
    return take_through_index(cursor, find(cursor[0], separator))


cdef inline Span take_line(Span* cursor) noexcept nogil:
    return take_through_index(cursor, find_far_byte(cursor.data, cursor.size, c"\n"))


cdef inline Span take_through_index(Span* cursor, Py_ssize_t found) noexcept nogil:
    cdef Span taken = Span(cursor.data, found)
    found += found < cursor.size
    cursor.data += found
    cursor.size -= found
    return taken


cdef inline int take_columns(Span* cursor, Span* columns, int most) noexcept nogil:
    """Fill `columns` from tab-separated text, and return how many of them there were."""
    cdef Py_ssize_t tabs[MOST_COLUMNS]
    cdef Span line = cursor[0]
    cdef Py_ssize_t index, start = 0
    cdef int found = find_tabs(line.data, line.size, tabs, most)
    for index in range(found):
        columns[index] = Span(line.data + start, tabs[index] - start)
        start = tabs[index] + 1
    cursor[0] = Span(line.data + start, line.size - start)
    for index in range(found, most):
        found += cursor.size > 0
        columns[index] = take(cursor, cursor.size)
    return found


cdef inline Span after_columns(Span line, int count) noexcept nogil:
    cdef Span columns[MOST_COLUMNS]
    take_columns(&line, columns, count)
    return line


cdef inline int64_t take_natural(Span* cursor) noexcept nogil:
    """A run of digits as a number; -1 if there is none or it overflows."""
    return take_more_digits(cursor, 0, 0)


cdef inline int64_t take_large_natural(Span* cursor) noexcept nogil:
    """The same, and quicker for a position in a chromosome or the ID of a pangenome's node."""
    cdef uint64_t value = 0
    cdef int size = read_leading_digits(cursor.data, &value) if cursor.size >= 8 else 0
    if not 0 < size < 8:
        return take_more_digits(cursor, value, size)
    cursor[0] = Span(cursor.data + size, cursor.size - size)
    return value


cdef inline int64_t take_more_digits(Span* cursor, uint64_t value, Py_ssize_t size) noexcept nogil:
    cdef Span text = cursor[0]
    cdef uint64_t digit
    while size < text.size:
        digit = <uint64_t>text.data[size] - c"0"
        if digit > 9:
            break
        value = value * 10 + digit
        size += 1
    if <size_t>(size - 1) >= SAFE_DIGITS and (size == 0 or overflows(Span(text.data, size))):
        return -1
    cursor[0] = Span(text.data + size, text.size - size)
    return value


cdef inline int64_t to_natural(Span text) noexcept nogil:
    """The whole span as a number; -1 if it is anything else."""
    cdef int64_t value = take_natural(&text)
    return -1 if text.size else value


cdef inline bint to_integer(Span text, int64_t* value) noexcept nogil:
    cdef bint negative = skip(&text, c"-")
    if not negative:
        skip(&text, c"+")
    cdef int64_t size = to_natural(text)
    value[0] = -size if negative else size
    return size >= 0


cdef inline bint take_varint(Span* cursor, uint64_t* value) noexcept nogil:
    """Seven bits a byte, the lowest first, as protobuf and GBWT have them. Tell if it was whole."""
    cdef Py_ssize_t index
    if cursor.size <= 0:
        value[0] = 0
        return False
    value[0] = cursor.data[0]
    if value[0] < 0x80:
        cursor[0] = Span(cursor.data + 1, cursor.size - 1)
        return True
    value[0] &= 0x7f
    for index in range(1, min(cursor.size, 10)):
        value[0] |= <uint64_t>(cursor.data[index] & 0x7f) << 7 * index
        if cursor.data[index] < 0x80:
            cursor.data += index + 1
            cursor.size -= index + 1
            return True
    return False


# Little-endian integers. They read as 0 past the end, so callers check sizes that matter.

cdef inline uint16_t take_u16(Span* cursor) noexcept nogil:
    cdef uint16_t value = 0
    cdef Span taken = take(cursor, 2)
    if taken.size == 2:
        memcpy(&value, taken.data, 2)
    return value


cdef inline uint32_t take_u32(Span* cursor) noexcept nogil:
    cdef uint32_t value = 0
    cdef Span taken = take(cursor, 4)
    if taken.size == 4:
        memcpy(&value, taken.data, 4)
    return value


cdef inline uint64_t take_u64(Span* cursor) noexcept nogil:
    """Unlike the narrower ones, a short tail is padded with zeros."""
    cdef uint64_t value = 0
    cdef Span taken = take(cursor, 8)
    cdef int index
    if taken.size == 8:
        memcpy(&value, taken.data, 8)
    else:
        for index in range(taken.size):
            value |= <uint64_t>taken.data[index] << 8 * index
    return value
