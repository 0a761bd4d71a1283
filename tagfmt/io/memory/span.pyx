"""The parts of span.pxd that are too large to inline."""

from cpython.buffer cimport PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer
from libc.math cimport pow
from libc.stdint cimport INT64_MAX


cdef Span span_of(object buffer) except *:
    """The bytes of a Python buffer. They last while the caller holds it and does not resize it."""
    cdef Py_buffer view
    PyObject_GetBuffer(buffer, &view, PyBUF_SIMPLE)
    cdef Span whole = Span(<const char*>view.buf, view.len) if view.len else nothing()
    PyBuffer_Release(&view)
    return whole


cdef bint overflows(Span digits) noexcept nogil:
    cdef Span largest = literal("9223372036854775807")
    while skip(&digits, c"0"):
        pass
    return digits.size > largest.size or (
        digits.size == largest.size and compare(digits, largest) > 0
    )


cdef bint to_decimal(Span text, double* value) noexcept nogil:
    """Read a number such as -1.5e3. Unlike strtod, this ignores the locale and needs no NUL."""
    cdef bint negative = skip(&text, c"-")
    cdef bint seen_point = False, seen_digit = False
    cdef int64_t scale = 0, exponent = 0
    cdef uint64_t digits = 0
    if not negative:
        skip(&text, c"+")
    while is_digit(at(text, 0)) or (at(text, 0) == c"." and not seen_point):
        if skip(&text, c"."):
            seen_point = True
        elif digits < <uint64_t>INT64_MAX // 10:
            digits = digits * 10 + (take_byte(&text) - c"0")
            scale -= seen_point
            seen_digit = True
        else:
            take_byte(&text)
            scale += not seen_point
    if text.size and not (take_byte(&text) | 0x20 == c"e" and to_integer(text, &exponent)):
        return False
    scale = max(-300, min(300, scale + max(-1000, min(1000, exponent))))
    value[0] = digits
    if scale:
        value[0] = digits * pow(10, scale) if scale > 0 else digits / pow(10, -scale)
    if negative:
        value[0] = -value[0]
    return seen_digit
