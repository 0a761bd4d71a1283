"""Optional fields, between SAM's text and BAM's binary."""

from libc.math cimport INFINITY, NAN
from libc.stdint cimport int16_t, int32_t, int64_t, int8_t, uint32_t
from libc.stdio cimport snprintf
from libc.string cimport memcpy

from tagfmt.io.buffer cimport (
    new_buffer, patch_u32, put, put_byte, put_number, put_raw, put_text, put_then, put_u32,
)
from tagfmt.io.fail cimport fail, fail_on
from tagfmt.io.simd cimport all_between
from tagfmt.io.span cimport (
    after, at, equal, find, is_digit, literal, part, skip, take, take_byte, take_u16, take_u32,
    to_decimal, to_integer,
)
from tagfmt.model.fields cimport start_field, take_field, value_of


cdef inline int bytes_in(char kind) noexcept nogil:
    """The bytes in a number of some type; 0 if that is not a type of number."""
    if kind in b"cC":
        return 1
    if kind in b"sS":
        return 2
    return 4 if kind in b"iIf" else 0


cdef inline bint fits(int64_t value, char kind) noexcept nogil:
    cdef int64_t values = 1LL << 8 * bytes_in(kind)
    return -values // 2 <= value < values // 2 if kind >= c"a" else 0 <= value < values


cdef inline char narrowest_kind(int64_t value) noexcept nogil:
    if value < 0:
        return c"c" if value >= -0x80 else c"s" if value >= -0x8000 else c"i"
    return c"C" if value <= 0xff else c"S" if value <= 0xffff else c"I"


cdef int put_binary_fields(Buffer* out, Span fields) except -1 nogil:
    cdef Span field
    while fields.size:
        field = take_field(&fields)
        if not put_binary_field(out, field):
            fail_on(
                field,
                "the optional field '{text}' is not TAG:TYPE:VALUE with a type of A, i, f, Z, H "
                "or B and a value in that type's range",
            )
    return 0


cdef int check_fields(Span fields, Arena* arena) except -1 nogil:
    cdef Buffer unused = new_buffer(arena)
    return put_binary_fields(&unused, fields)


cdef int put_binary_field(Buffer* out, Span field) except -1 nogil:
    """Tell whether the field was well formed."""
    cdef Span value = value_of(field)
    cdef char kind = at(field, 3)
    cdef int64_t number
    if at(field, 2) != c":" or at(field, 4) != c":" or not all_between(field.data, 2, c"!", c"~"):
        return False
    put_raw(out, field.data, 2)
    if kind == c"i":
        if not to_integer(value, &number):
            return False
        kind = narrowest_kind(number)
        put_byte(out, kind)
        put_raw(out, &number, bytes_in(kind))
        return fits(number, kind)
    put_byte(out, kind)
    if kind == c"Z" or kind == c"H":
        put_then(out, value, 0)
        return is_hex(value) if kind == c"H" else all_between(value.data, value.size, 1, 255)
    if kind == c"A":
        put(out, value)
        return is_character(value)
    if kind == c"B":
        return put_binary_array(out, value)
    return kind == c"f" and put_binary_number(out, value, kind)


cdef inline bint is_character(Span text) noexcept nogil:
    return text.size == 1 and c"!" <= at(text, 0) <= c"~"


cdef bint is_hex(Span text) noexcept nogil:
    cdef Py_ssize_t index
    for index in range(text.size):
        if not (is_digit(at(text, index)) or c"a" <= at(text, index) | 0x20 <= c"f"):
            return False
    return text.size % 2 == 0


cdef int put_binary_array(Buffer* out, Span text) except -1 nogil:
    cdef char kind = take_byte(&text)
    cdef Py_ssize_t count_at = out.size + 1
    cdef uint32_t count = 0
    cdef Py_ssize_t size
    put_byte(out, kind)
    put_u32(out, 0)
    while bytes_in(kind) and skip(&text, c","):
        size = 0
        while size < text.size and at(text, size) != c",":  # too short for memchr to pay
            size += 1
        if not put_binary_number(out, take(&text, size), kind):
            return False
        count += 1
    patch_u32(out, count_at, count)
    return bytes_in(kind) and text.size == 0


cdef int put_binary_number(Buffer* out, Span text, char kind) except -1 nogil:
    cdef int64_t integer
    cdef float real
    if kind == c"f":
        if not to_float(text, &real):
            return False
        put_raw(out, &real, 4)
        return True
    if not (to_integer(text, &integer) and fits(integer, kind)):
        return False
    put_raw(out, &integer, bytes_in(kind))
    return True


cdef bint to_float(Span text, float* value) noexcept nogil:
    """Infinity and NaN are not in the standard, but BAM holds them and samtools prints them."""
    cdef double wide
    cdef Span word = text
    cdef int sign = -1 if skip(&word, c"-") else 1
    if equal(word, literal("inf")) or equal(word, literal("nan")):
        wide = sign * INFINITY if at(word, 0) == c"i" else NAN
    elif not to_decimal(text, &wide):
        return False
    value[0] = <float>wide
    return True


cdef int take_binary_field(Span* fields, Span* field) except -1 nogil:
    cdef char kind = at(fields[0], 2)
    cdef Span rest = after(fields[0], 3)
    cdef int64_t size = 1 if kind == c"A" else bytes_in(kind)
    if kind == c"Z" or kind == c"H":
        size = find(rest, 0) + 1
    elif kind == c"B":
        size = bytes_in(take_byte(&rest))
        size = size and 5 + size * take_u32(&rest)
    if size == 0 or 3 + size > fields.size or not all_between(fields.data, 2, c"!", c"~"):
        fail("an optional field is malformed or runs past its record's end; the file is corrupt")
    field[0] = take(fields, 3 + size)
    return 0


cdef int put_text_field(Buffer* out, Span field, bint exact) except -1 nogil:
    """Add a field from take_binary_field. Floats get samtools' six digits unless `exact`."""
    cdef char kind = at(field, 2)
    cdef Span value = after(field, 3)
    start_field(out, "")
    put_then(out, part(field, 0, 2), c":")
    put_byte(out, c"i" if kind in b"cCsSiI" else kind)
    put_byte(out, c":")
    if kind in b"AZH":
        value.size -= kind != c"A"
        if not all_between(value.data, value.size, c" ", 255):
            fail_on(
                part(field, 0, 2), "the field {text} holds a control character, which text cannot"
            )
        if kind != c"Z" and not (is_hex(value) if kind == c"H" else is_character(value)):
            fail_on(part(field, 0, 2), "the field {text} has a value that its type does not allow")
        return put(out, value)
    if kind != c"B":
        return put_text_number(out, &value, kind, exact)
    kind = take_byte(&value)
    take_u32(&value)
    put_byte(out, kind)
    while value.size:
        put_byte(out, c",")
        put_text_number(out, &value, kind, exact)
    return 0


cdef int put_text_number(Buffer* out, Span* data, char kind, bint exact) except -1 nogil:
    cdef uint32_t bits
    cdef float real
    if kind in b"cC":
        bits = take_byte(data)
        return put_number(out, <int8_t>bits if kind == c"c" else <int64_t>bits)
    if kind in b"sS":
        bits = take_u16(data)
        return put_number(out, <int16_t>bits if kind == c"s" else <int64_t>bits)
    bits = take_u32(data)
    if kind != c"f":
        return put_number(out, <int32_t>bits if kind == c"i" else <int64_t>bits)
    memcpy(&real, &bits, 4)
    return put_float(out, real, exact)


cdef int put_float(Buffer* out, float value, bint exact) except -1 nogil:
    cdef char text[32]
    cdef float read_back
    cdef int digits, comma
    for digits in range(6, 10):
        snprintf(text, sizeof(text), "%.*g", digits, value)
        comma = find(literal(text), c",")
        if text[comma]:  # the program that hosts us may have set a locale
            text[comma] = c"."
        if not exact or (to_float(literal(text), &read_back) and read_back == value):
            break
    return put_text(out, text)
