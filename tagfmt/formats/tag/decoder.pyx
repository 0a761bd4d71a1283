"""Any spelling of TAG to alignments."""

from libc.stdint cimport int64_t

from tagfmt.formats.tag.syntax cimport infer_read_number, lacks_read_number, parse_tag
from tagfmt.graph.belonging cimport belongs_to_graph
from tagfmt.io.memory.fail cimport fail
from tagfmt.io.memory.span cimport Span
from tagfmt.model.alignment cimport SUPPLEMENTARY, Alignment, clear
from tagfmt.model.canonical cimport finish_tidied, make_maximal, tidy
from tagfmt.model.context cimport Context
from tagfmt.model.fragment cimport Fragment
from tagfmt.model.sequences cimport Sequences
from tagfmt.records.kernel cimport Kernel


cdef class TagDecoder(Decoder):
    """If the file `is_foreign`, made on another graph, each line must show that it holds here."""

    def __init__(self, bint is_foreign=False):
        self.is_foreign = is_foreign

    cdef int decode(self, Span line, Alignment* alignment, Context* context) except -1 nogil:
        parse_tag(line, alignment, context.arena)
        alignment.flags &= ~SUPPLEMENTARY
        alignment.hides_seams = True
        if lacks_read_number(alignment) and not infer_read_number(alignment):
            fail("FLAGS has 0x1 (several reads) but READNUM is *; number the reads from 0")
        tidy(alignment, context)
        if self.is_foreign and not belongs_to_graph(alignment, context):
            fail(
                "the file was made on a graph with another digest, and other bases on this PATH; "
                "pass -g with the graph that the reads were aligned to"
            )
        return 0

    cdef int assemble(self, Fragment* fragment, Context* context) except -1 nogil:
        cdef Py_ssize_t index
        for index in range(fragment.count):
            finish_tidied(&fragment.alignments[index], context)
        return 0


cdef class MisfitFinder(Kernel):
    """Passes over lines that would be wrong on any graph."""

    cdef Sequences sequences
    cdef readonly int64_t first_misfit  # the number of its line, or 0

    def __init__(self, source, Sequences sequences):
        Kernel.__init__(self, source, True)
        self.sequences, self.context.graph = sequences, &sequences.table

    cdef int handle(self) except -1 nogil:
        cdef Alignment alignment
        clear(&alignment)
        parse_tag(self.record.data, &alignment, self.context.arena)
        make_maximal(&alignment, &self.context)
        if not (self.first_misfit or belongs_to_graph(&alignment, &self.context)):
            self.first_misfit = self.record.number
        return 0
