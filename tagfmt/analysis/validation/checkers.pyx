"""The kernel that takes a chunk of TAG through the rules, and what all checkers share."""

from tagfmt.analysis.validation.column_rules cimport Legible, check_syntax
from tagfmt.analysis.validation.fragment_rules cimport check_fragment
from tagfmt.analysis.validation.placement_rules cimport check_alignment
from tagfmt.io.memory.buffer cimport reset
from tagfmt.io.memory.span cimport Span, equal, nothing
from tagfmt.model.alignment cimport clear
from tagfmt.model.fragment cimport Fragment, add_alignment, no_fragment
from tagfmt.model.sequences cimport Sequences
from tagfmt.records.syntax cimport next_record


cdef class Checker(Kernel):
    """Leaves the `counts` of a chunk's findings, and the first `examples` of each rule."""

    def __init__(self, file_info, examples):
        super().__init__(file_info)
        self.log = Log(self.syntax, examples)

    def run(self, chunk):
        self.check(chunk)
        self.counts, self.findings = self.log.counts(), self.log.findings()
        self.log = self.output = None
        return self

    def check(self, chunk):
        Kernel.run(self, chunk)

    cdef void count_record(self) noexcept nogil:
        self.records += 1
        self.last_number = max(self.last_number, self.record.number)

    cdef void start_line(self, Alignment* alignment) noexcept nogil:
        clear(alignment)
        alignment.record, alignment.place = self.record.data, self.record.number


cdef class FragmentChecker(Checker):
    """Holds a chunk of whole fragments to every rule but the sort order."""

    cdef Sequences graph
    cdef Span name
    cdef Fragment fragment
    cdef bint is_whole

    def __init__(self, file_info, examples, Sequences graph):
        super().__init__(file_info, examples)
        self.graph, self.name = graph, nothing()
        self.context.graph = &graph.table if graph is not None else NULL

    cdef int consume(self) except -1 nogil:
        while next_record(self.syntax, &self.cursor, &self.record):
            if self.record.is_aside:
                self.keeps_aside()
            else:
                self.handle()
        return self.flush()

    cdef int handle(self) except -1 nogil:
        cdef Span name = self.syntax.name_of(self.record.data)
        cdef Alignment alignment
        cdef Legible legible
        if not equal(name, self.name):
            self.flush()
            self.name = name
        self.count_record()
        self.start_line(&alignment)
        check_syntax(&alignment, &legible, self.log, self.context.arena)
        check_alignment(&alignment, legible, self.log, &self.context)
        if legible.name and legible.read_number and legible.flags:
            return add_alignment(&self.fragment, &alignment, self.context.arena)
        self.is_whole = False
        return 0

    cdef int flush(self) except -1 nogil:
        check_fragment(&self.fragment, self.is_whole, self.log, self.context.arena)
        reset(self.context.arena)
        self.fragment, self.is_whole = no_fragment(), True
        return 0
