from tagfmt.io.buffer cimport Arena, Buffer
from tagfmt.io.span cimport Span


cdef int put_binary_field(Buffer* out, Span field) except -1 nogil
cdef int put_binary_fields(Buffer* out, Span fields) except -1 nogil
cdef int check_fields(Span fields, Arena* arena) except -1 nogil
cdef int take_binary_field(Span* fields, Span* field) except -1 nogil
cdef int put_text_field(Buffer* out, Span field, bint exact) except -1 nogil
