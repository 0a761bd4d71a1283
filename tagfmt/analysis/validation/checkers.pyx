"""The kernels that take a chunk through the rules."""

from libc.stdint cimport int64_t

from tagfmt.analysis.validation.column_rules cimport Legible, check_syntax
from tagfmt.analysis.validation.fragment_rules cimport check_fragment
from tagfmt.analysis.validation.log cimport REPAIRED, Log, Rule
from tagfmt.analysis.validation.placement_rules cimport check_alignment, is_placed_as_flagged
from tagfmt.formats.tag.syntax cimport (
    FLAGS, FRAGNAME, PATH, READNUM, TAG_COLUMNS, is_fragment_name, lacks_read_number, parse_flags,
    parse_read_number,
)
from tagfmt.io.memory.buffer cimport Arena, reset
from tagfmt.io.memory.span cimport Span, compare, equal, nothing, take_columns, to_bytes
from tagfmt.model.alignment cimport Alignment, clear
from tagfmt.model.fragment cimport Fragment, add_alignment, no_fragment, read_index
from tagfmt.model.path cimport Base, is_before, no_base, parse_path, smallest_base
from tagfmt.model.sequences cimport Sequences
from tagfmt.records.kernel cimport Kernel
from tagfmt.records.syntax cimport Record, next_record

# A record's place in an order. Those with no `start` come after the others, by read.
ctypedef struct Rank:
    Base start
    Span name
    int64_t read
    Record record


cdef class Checker(Kernel):
    """Leaves the `counts` of a chunk's findings, and the first `examples` of each rule."""

    cdef Log log
    cdef readonly object counts, findings

    def __init__(self, file_info, examples):
        super().__init__(file_info)
        self.log = Log(examples)

    def run(self, chunk):
        super().run(chunk)
        self.counts, self.findings = self.log.counts(), self.log.findings()
        self.log = self.output = None
        return self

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
        self.records += 1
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


cdef class OrderChecker(Checker):
    """Holds each record to the one before it, so that one stray record is one finding.

    `ends` has the first and the last that could be ranked, for comparing with other chunks.
    """

    cdef bint by_position
    cdef Record first
    cdef Rank previous
    cdef readonly list ends

    def __init__(self, file_info, examples):
        super().__init__(file_info, examples)
        self.by_position = file_info.header.sort_order == "position"

    def run(self, chunk):
        super().run(chunk)
        self.ends = [numbered(self.first), numbered(self.previous.record)] if self.records else []
        return self

    cdef int handle(self) except -1 nogil:
        cdef Alignment alignment
        self.start_line(&alignment)
        if self.record.is_aside or not read_key(&alignment, self.by_position, self.context.arena):
            return 0
        cdef Rank rank = Rank(
            smallest_base(&alignment.path) if self.by_position else no_base(),
            alignment.name, read_index(&alignment), self.record,
        )
        if self.records == 0:
            self.first = self.record
        elif precedes(&rank, &self.previous):
            report_order(&alignment, &rank, &self.previous, self.log)
        self.previous = rank
        self.records += 1
        return 0


cdef tuple numbered(Record record):
    return record.number, to_bytes(record.data)


cdef int read_key(Alignment* alignment, bint by_position, Arena* arena) except -1 nogil:
    """Read what an order goes by, and tell whether it is sound; if not, another rule says so."""
    cdef Span columns[TAG_COLUMNS]
    cdef Span rest = alignment.record
    cdef int found = take_columns(&rest, columns, TAG_COLUMNS)
    alignment.name = columns[FRAGNAME]
    return (
        found == TAG_COLUMNS
        and is_fragment_name(alignment.name)
        and parse_read_number(columns[READNUM], &alignment.read_number)
        and parse_flags(columns[FLAGS], &alignment.flags)
        and not lacks_read_number(alignment)
        and (
            not by_position
            or parse_path(columns[PATH], &alignment.path, arena) and is_placed_as_flagged(alignment)
        )
    )


cdef bint precedes(const Rank* a, const Rank* b) noexcept nogil:
    if a.start.sequence >= 0:
        return b.start.sequence < 0 or is_before(a.start, b.start)
    if b.start.sequence >= 0:
        return False
    cdef int order = compare(a.name, b.name)
    return order < 0 or (order == 0 and a.read < b.read)


cdef int report_order(
    Alignment* alignment, const Rank* rank, const Rank* previous, Log log
) except -1 nogil:
    """Normalize repairs this by making no claim of order, or with --sort by keeping it."""
    if rank.start.sequence < 0:
        return log.add_quoting(
            previous.name, Rule.SORT_ORDER, REPAIRED, alignment,
            "{FRAGNAME} (READNUM {READNUM}) after a record of {text}",
            "order by the bytes of FRAGNAME and then by READNUM, as the header's SO claims",
        )
    return log.add(
        Rule.SORT_ORDER, REPAIRED, alignment,
        "position {0}:{1} after {2}:{3}" if previous.start.sequence >= 0
        else "position {0}:{1} after an unmapped read",
        "order by smallest base with unmapped reads last, as the header's SO claims",
        rank.start.sequence, rank.start.offset, previous.start.sequence, previous.start.offset,
    )
