"""Alignments to TAG."""

from tagfmt.formats.tag.syntax cimport check_name, put_tag
from tagfmt.io.memory.buffer cimport Buffer, put_then
from tagfmt.io.memory.span cimport Span
from tagfmt.model.context cimport UNJUDGED_PAIR, Context, tally
from tagfmt.model.fragment cimport Fragment, first_of_aligned_pair
from tagfmt.records.codec cimport Encoder


cdef class TagEncoder(Encoder):
    cdef int encode(self, Fragment* fragment, Buffer* out, Context* context) except -1 nogil:
        cdef Py_ssize_t index, lines = 0
        if fragment.count:
            check_name(fragment.alignments[0].name)
        for index in range(fragment.count):
            if not fragment.alignments[index].is_unselected:
                put_tag(out, &fragment.alignments[index])
                lines += 1
        if lines and fragment.is_unjudged and first_of_aligned_pair(fragment):
            tally(context, UNJUDGED_PAIR)
        return lines

    cdef int comment(self, Span line, Buffer* out, Context* context) except -1 nogil:
        return put_then(out, line, c"\n")
