"""Optional fields, between SAM's text and BAM's binary."""

from libc.math cimport INFINITY, NAN
from libc.stdint cimport INT32_MIN, UINT32_MAX, int16_t, int32_t, int8_t, uint32_t, uint8_t
from libc.stdio cimport snprintf

from tagfmt.io.memory.buffer cimport (
    new_buffer, patch_u32, put, put_byte, put_number, put_raw, put_text, put_then, put_u32,
)
from tagfmt.io.memory.fail cimport fail, fail_on
from tagfmt.io.memory.simd cimport all_between
from tagfmt.io.memory.span cimport (
    after, at, equal, find, is_digit, literal, part, skip, take, take_byte, take_u16, take_u32,
    to_decimal, to_integer,
)
from tagfmt.model.fields cimport start_field, take_field, value_of

cdef uint8_t NUMBER_SIZES[256]
for kind_letter, kind_size in zip(b"cCsSiIf", (1, 1, 2, 2, 4, 4, 4)):
    NUMBER_SIZES[kind_letter] = kind_size


cdef inline int bytes_in(char kind) noexcept nogil:
    """The bytes in a number of some type; 0 if that is not a type of number."""
    return NUMBER_SIZES[<uint8_t>kind]


cdef inline bint fits(int64_t value, char kind) noexcept nogil:
    cdef int64_t values = 1LL << 8 * bytes_in(kind)
    return -values // 2 <= value < values // 2 if kind >= c"a" else 0 <= value < values


cdef int put_binary_fields(Buffer* out, Span fields) except -1 nogil:
    cdef Span field
    cdef int64_t number = 0
    while fields.size:
        field = take_field(&fields)
        if not (is_well_formed(field, &number) and put_binary_field(out, field, number)):
            refuse_field(field)
    return 0


cdef int check_fields(Span fields, Arena* arena) except -1 nogil:
    cdef Span field
    while fields.size:
        field = take_field(&fields)
        if not fits_its_type(field, arena):
            refuse_field(field)
    return 0


cdef int is_valid_field(Span field, Arena* arena) except -1 nogil:
    return fits_its_type(field, arena)


cdef inline int fits_its_type(Span field, Arena* arena) except -1 nogil:
    cdef int64_t number
    return is_well_formed(field, &number) and not has_bad_numbers(field, arena)


cdef inline int has_bad_numbers(Span field, Arena* arena) except -1 nogil:
    if field.data[3] not in b"Bf":
        return False
    cdef Buffer unused = new_buffer(arena)
    return not put_binary_numbers(&unused, field)


cdef int refuse_field(Span field) except -1 nogil:
    return fail_on(
        field,
        "the optional field '{text}' is not TAG:TYPE:VALUE with a type of A, i, f, Z, H "
        "or B and a value in that type's range",
    )


cdef inline bint is_well_formed(Span field, int64_t* number) noexcept nogil:
    """Also reads an integer. Floats and arrays are judged only as they are written."""
    if field.size < 5 or not (field.data[2] == field.data[4] == c":" and has_legal_tag(field.data)):
        return False
    cdef Span value = Span(field.data + 5, field.size - 5)
    cdef char kind = field.data[3]
    if kind == c"i":
        return to_integer(value, number) and INT32_MIN <= number[0] <= UINT32_MAX
    if kind == c"Z":
        return find(value, 0) == value.size
    return is_hex(value) if kind == c"H" else is_character(value) if kind == c"A" else kind in b"Bf"


cdef inline bint has_legal_tag(const char* field) noexcept nogil:
    return c"!" <= field[0] <= c"~" and c"!" <= field[1] <= c"~"


cdef inline int put_binary_field(Buffer* out, Span field, int64_t number) except -1 nogil:
    cdef char kind = field.data[3]
    if kind in b"Bf":
        return put_binary_numbers(out, field)
    if kind == c"i":
        put_binary_integer(out, field.data, number)
    else:
        put_binary_text(out, field.data, kind, value_of(field))
    return True


cdef int put_binary_numbers(Buffer* out, Span field) except -1 nogil:
    """A float or an array. Tell whether it was well formed."""
    put_then(out, part(field, 0, 2), at(field, 3))
    if at(field, 3) == c"B":
        return put_binary_array(out, value_of(field))
    return put_binary_number(out, value_of(field), c"f")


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
    cdef Span rest = fields[0]
    cdef int64_t size = 0
    if rest.size > 3 and has_legal_tag(rest.data):
        size = bytes_in(rest.data[2]) or value_size(rest.data[2], after(rest, 3))
    if not 0 < size <= rest.size - 3:
        fail("an optional field is malformed or runs past its record's end; the file is corrupt")
    field[0] = Span(rest.data, 3 + size)
    fields[0] = Span(rest.data + field.size, rest.size - field.size)
    return 0


cdef inline int64_t value_size(char kind, Span value) noexcept nogil:
    """Of a binary value that is not one number; 0 if there is no such kind."""
    if kind == c"Z" or kind == c"H":
        return find(value, 0) + 1
    if kind != c"B":
        return kind == c"A"
    cdef int64_t size = bytes_in(take_byte(&value))
    return size and 5 + size * take_u32(&value)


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
