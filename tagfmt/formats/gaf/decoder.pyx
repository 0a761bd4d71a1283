"""GAF to alignments."""

from tagfmt.formats.gaf.line cimport parse_line
from tagfmt.formats.gaf.paths cimport PathReader
from tagfmt.formats.gaf_gam.claim cimport claim_of
from tagfmt.formats.gaf_gam.decoder cimport ClaimDecoder
from tagfmt.formats.gaf_gam.fit cimport turn_edits
from tagfmt.formats.gaf_gam.numbering cimport check_finds_its_read
from tagfmt.io.memory.span cimport Span, equal, nothing
from tagfmt.model.alignment cimport PAIRED, READS_AFTER, READS_BEFORE, Alignment
from tagfmt.model.binary_fields cimport check_fields
from tagfmt.model.context cimport Context
from tagfmt.model.fields cimport value_of
from tagfmt.model.fragment cimport Fragment
from tagfmt.records.read_names cimport first_word


cdef class GafDecoder(ClaimDecoder):
    cdef PathReader paths

    def __init__(self, PathReader paths, settings):
        super().__init__(settings)
        self.paths = paths

    cdef int decode(self, Span text, Alignment* alignment, Context* context) except -1 nogil:
        parse_line(text, self.paths, self.needs.needs_edits, alignment, context)
        self.fields.keep(&alignment.fields, context)
        check_fields(alignment.fields, context.arena)
        return check_finds_its_read(alignment, first_word(text)) if self.needs.has_reads else 0

    cdef int assemble(self, Fragment* fragment, Context* context) except -1 nogil:
        answer_links(fragment)
        if not self.needs.has_reads:
            turn_after_minus(fragment, context)
        return ClaimDecoder.assemble(self, fragment, context)


cdef void turn_after_minus(Fragment* fragment, Context* context) noexcept nogil:
    """Where no letters tell, go by minigraph's habit: after a read's - line, + lines are turned."""
    cdef const Alignment* minus = NULL
    cdef Alignment* line
    cdef Py_ssize_t index
    for index in range(fragment.count):
        line = &fragment.alignments[index]
        if claim_of(line).is_on_minus:
            minus = line
        elif minus and claim_of(line).fits_either_way and line.read_number == minus.read_number:
            context.place = line.place
            turn_edits(claim_of(line), context)


cdef void answer_links(Fragment* fragment) noexcept nogil:
    """An fn of an unrelated name is a link if the line that it names is here, with an fp."""
    cdef Span answer = nothing()
    cdef Alignment* line
    cdef Py_ssize_t index
    for index in range(fragment.count):
        if fragment.alignments[index].flags & READS_BEFORE:
            answer = first_word(fragment.alignments[index].record)
    for index in range(fragment.count if answer.size else 0):
        line = &fragment.alignments[index]
        if equal(first_word(value_of(claim_of(line).doubtful_link)), answer):
            claim_of(line).doubtful_link = nothing()
            line.flags |= PAIRED | READS_AFTER
            line.read_number = 0
