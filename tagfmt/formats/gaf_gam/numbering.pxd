from tagfmt.io.memory.span cimport Span
from tagfmt.model.alignment cimport Alignment
from tagfmt.model.context cimport Context
from tagfmt.model.fragment cimport Fragment


cdef void link_to_mate(Alignment* line, Span name, Span mate, bint is_second) noexcept nogil
cdef int name_and_number(Alignment* line, Span read_name, Context* context) except -1 nogil
cdef int number_reads(Fragment* fragment, Context* context) except -1 nogil
cdef int check_finds_its_read(const Alignment* line, Span read_name) except -1 nogil
cdef int own_flags(Alignment* line, Span read_name) noexcept nogil
