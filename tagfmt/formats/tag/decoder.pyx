"""Any spelling of TAG to alignments."""

from tagfmt.formats.tag.syntax cimport infer_read_number, lacks_read_number, parse_tag
from tagfmt.io.memory.fail cimport fail
from tagfmt.io.memory.span cimport Span
from tagfmt.model.alignment cimport SUPPLEMENTARY, Alignment
from tagfmt.model.canonical cimport finish_tidied, tidy
from tagfmt.model.context cimport Context
from tagfmt.model.fragment cimport Fragment


cdef class TagDecoder(Decoder):
    cdef int decode(self, Span line, Alignment* alignment, Context* context) except -1 nogil:
        parse_tag(line, alignment, context.arena)
        alignment.flags &= ~SUPPLEMENTARY
        if lacks_read_number(alignment) and not infer_read_number(alignment):
            fail("FLAGS has 0x1 (several reads) but READNUM is *; number the reads from 0")
        return tidy(alignment, context)

    cdef int assemble(self, Fragment* fragment, Context* context) except -1 nogil:
        cdef Py_ssize_t index
        for index in range(fragment.count):
            finish_tidied(&fragment.alignments[index], context)
        return 0
