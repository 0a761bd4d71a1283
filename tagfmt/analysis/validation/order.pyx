"""The order that a header claims."""

from libc.stdint cimport int64_t

from tagfmt.analysis.validation.checkers cimport Checker
from tagfmt.analysis.validation.log cimport REPAIRED, UNREPAIRED, Log, Rule
from tagfmt.analysis.validation.placement_rules cimport is_placed_as_flagged
from tagfmt.formats.tag.syntax cimport (
    FLAGS, FRAGNAME, PATH, READNUM, TAG_COLUMNS, is_fragment_name, lacks_read_number, parse_flags,
    parse_read_number,
)
from tagfmt.io.memory.buffer cimport Arena
from tagfmt.io.memory.span cimport (
    Span, at, compare, is_digit, nothing, skip, take, take_byte, take_columns, to_bytes,
)
from tagfmt.model.alignment cimport Alignment
from tagfmt.model.fragment cimport read_index
from tagfmt.model.path cimport Base, is_before, no_base, parse_path, smallest_base
from tagfmt.records.syntax cimport FOR_ORDER, Core, Record

# A record's place in an order. Those with no `start` come after the others, by read.
ctypedef struct Rank:
    Base start
    Span name
    int64_t read
    Record record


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
        cdef Rank rank = Rank(no_base(), nothing(), 0, self.record)
        cdef Alignment alignment
        self.start_line(&alignment)
        if self.record.is_aside or not self.read_rank(&alignment, &rank):
            return 0
        if self.records == 0:
            self.first = self.record
        else:
            self.hold_to_previous(&alignment, &rank)
        self.previous = rank
        self.records += 1
        return 0

    cdef int read_rank(self, Alignment* alignment, Rank* rank) except -1 nogil:
        """Tell whether the record has one."""
        if not read_key(alignment, self.by_position, self.context.arena):
            return False
        rank.start = smallest_base(&alignment.path) if self.by_position else no_base()
        rank.name, rank.read = alignment.name, read_index(alignment)
        return True

    cdef int hold_to_previous(self, Alignment* alignment, const Rank* rank) except -1 nogil:
        if precedes(rank, &self.previous):
            report_order(alignment, rank, &self.previous, self.log)
        return 0


cdef class LinearOrderChecker(OrderChecker):
    """SAM leaves the order of names open, unless SS says which it is."""

    cdef bint may_be_natural, may_be_by_bytes

    def __init__(self, file_info, examples):
        super().__init__(file_info, examples)
        from tagfmt.records.header import order_within

        within = order_within(file_info.header).split(":")
        self.may_be_natural = "lexicographical" not in within
        self.may_be_by_bytes = "natural" not in within
        self.skip_invalid = True  # another rule reports them

    cdef int read_rank(self, Alignment* alignment, Rank* rank) except -1 nogil:
        cdef Core core
        self.syntax.read_core(self.record.data, FOR_ORDER, &core, &self.context)
        if self.by_position:
            rank.start = core.start
        else:
            rank.name = core.name
        return True

    cdef int hold_to_previous(self, Alignment* alignment, const Rank* rank) except -1 nogil:
        cdef Span name = self.previous.name
        if self.by_position and precedes(rank, &self.previous):
            self.log.add(
                Rule.SORT_ORDER, UNREPAIRED, alignment,
                "a place before that of the record above, at {0}",
                "order by contig and POS with unplaced reads last, as the header's SO claims",
                self.previous.record.number,
            )
        elif not self.by_position and not (
            self.may_be_by_bytes and compare(rank.name, name) >= 0
            or self.may_be_natural and compare_naturally(rank.name, name) >= 0
        ):
            self.log.add_quoting(
                name, Rule.SORT_ORDER, UNREPAIRED, alignment, "this name after {text}",
                "order by name, as the header's SO claims",
            )
        return 0


cdef int compare_naturally(Span a, Span b) noexcept nogil:
    """As samtools sort -n does: runs of digits go by their values."""
    cdef Span own, other
    cdef int order = 0
    while a.size and b.size and order == 0:
        if is_digit(at(a, 0)) and is_digit(at(b, 0)):
            own, other = take_significant_digits(&a), take_significant_digits(&b)
            order = own.size - other.size or compare(own, other)
        else:
            order = <int>take_byte(&a) - take_byte(&b)
    return order or a.size - b.size


cdef Span take_significant_digits(Span* text) noexcept nogil:
    cdef Py_ssize_t size = 0
    while skip(text, c"0"):
        pass
    while is_digit(at(text[0], size)):
        size += 1
    return take(text, size)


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
