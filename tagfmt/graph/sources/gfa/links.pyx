"""The second pass over a GFA file: its links, paths and walks."""

from libc.stdint cimport int64_t, uint64_t

from tagfmt.graph.segment_names cimport SegmentNames, take_oriented_name
from tagfmt.graph.sides cimport end_side
from tagfmt.graph.sources.gfa.line_kind cimport take_kind
from tagfmt.io.buffer cimport Bytes, put_u32, put_u64, written
from tagfmt.io.fail cimport fail, fail_on
from tagfmt.io.line_reader cimport LineReader
from tagfmt.io.span cimport (
    Span, at, equal, is_star, literal, part, take_byte, take_columns, take_until, to_bytes, to_str,
)
from tagfmt.model.sequences cimport length_at


cdef class LinkReader(LineReader):
    """Makes `joins`, and for each P or W line (line, columns before its steps, length, steps)."""

    cdef SegmentNames names
    cdef Bytes steps
    cdef int64_t length
    cdef readonly Bytes joins
    cdef readonly list paths

    def __init__(self, SegmentNames names):
        self.names, self.joins, self.steps, self.paths = names, Bytes(), Bytes(), []

    cdef int handle(self, Span rest) except -1 nogil:
        cdef char kind = take_kind(&rest)
        if kind == c"L":
            self.add_link(rest)
        elif kind == c"P":
            self.add_path(rest)
        elif kind == c"W":
            self.add_walk(rest)
        return 0

    cdef int add_link(self, Span rest) except -1 nogil:
        cdef Span columns[5]
        if take_columns(&rest, columns, 5) < 4:
            fail("a link needs two segments, each followed by + or -")
        if columns[4].size and not (is_star(columns[4]) or equal(columns[4], literal("0M"))):
            fail_on(
                columns[4],
                "the link has the overlap {text}, and only 0M or * can be read; "
                "make the graph blunt first, with a tool such as GetBlunted",
            )
        cdef uint64_t a = self.side(columns[0], not is_minus(columns[1]))
        cdef uint64_t b = self.side(columns[2], is_minus(columns[3]))
        put_u64(&self.joins.buffer, min(a, b))
        return put_u64(&self.joins.buffer, max(a, b))

    cdef uint64_t side(self, Span name, bint right) except? 0xffffffffffffffff nogil:
        return end_side(&self.names.sequences.table, self.index(name), right)

    cdef int64_t index(self, Span name) except -1 nogil:
        cdef int64_t index = self.names.index(name)
        if index < 0:
            fail_on(name, "the segment '{text}' has no S line; is the file cut short?")
        return index

    cdef int add_path(self, Span rest) except -1 nogil:
        cdef Span step, name = take_until(&rest, c"\t"), steps = take_until(&rest, c"\t")
        if name.size == 0 or steps.size == 0:
            fail("a path needs a name and a list of segments")
        while steps.size and not is_star(steps):
            step = take_until(&steps, c",")
            self.add_step(
                part(step, 0, step.size - 1), is_minus(part(step, step.size - 1, step.size))
            )
        return self.finish_path(&name, 1)

    cdef int add_walk(self, Span rest) except -1 nogil:
        cdef Span columns[6]
        if take_columns(&rest, columns, 6) < 6 or at(columns[5], 0) not in b"<>*":
            fail(
                "a walk needs a sample, a haplotype, a contig, a start, an end and steps like >1<2"
            )
        cdef bint reverse
        while columns[5].size and not is_star(columns[5]):
            reverse = take_byte(&columns[5]) == c"<"
            self.add_step(take_oriented_name(&columns[5]), reverse)
        return self.finish_path(columns, 5)

    cdef int add_step(self, Span name, bint reverse) except -1 nogil:
        cdef int64_t index = self.index(name)
        self.length += length_at(&self.names.sequences.table, index)
        return put_u32(&self.steps.buffer, 2 * index + reverse)

    cdef int finish_path(self, const Span* columns, int count) except -1 with gil:
        described = [to_str(columns[index]) for index in range(count)]
        self.paths.append(
            (self.line, described, self.length, to_bytes(written(&self.steps.buffer)))
        )
        self.steps.buffer.size = self.length = 0
        return 0


cdef inline int is_minus(Span sign) except -1 nogil:
    if sign.size != 1 or at(sign, 0) not in b"+-":
        fail_on(sign, "a segment's orientation must be + or -, not '{text}'")
    return at(sign, 0) == c"-"
