"""The steps of a P or W line."""

from libc.stdint cimport int64_t, uint32_t

from tagfmt.graph.segment_names cimport SegmentNames, take_oriented_name
from tagfmt.graph.sources.gfa.columns cimport is_minus, overlap_of, segment_index, take_kind
from tagfmt.io.files.line_reader cimport LineReader
from tagfmt.io.memory.buffer cimport Bytes, put_u32, written
from tagfmt.io.memory.fail cimport fail, fail_on
from tagfmt.io.memory.simd cimport count_byte
from tagfmt.io.memory.span cimport (
    Span, after, at, find, is_star, nothing, part, take_byte, take_columns, take_u32, take_until,
)
from tagfmt.model.overlaps cimport Links, handle_of, links_between, whole_step
from tagfmt.model.path cimport Step, part_of
from tagfmt.model.sequences cimport Link, SequenceTable, length_at


cdef class PathLineReader(LineReader):
    cdef SegmentNames names
    cdef bint links_decide  # the overlaps, as they do unless all leave them open
    cdef Bytes step_bytes, range_bytes
    cdef readonly int64_t length

    def __init__(self, SegmentNames names, bint links_decide):
        self.names, self.links_decide = names, links_decide
        self.step_bytes, self.range_bytes = Bytes(), Bytes()

    def steps(self):
        self.step_bytes.trim()
        return memoryview(self.step_bytes)

    def ranges(self):
        return memoryview(self.range_bytes) if len(self.range_bytes) else None

    cdef int handle(self, Span rest) except -1 nogil:
        cdef char kind = take_kind(&rest)
        if kind == c"Z":
            fail("Z lines, which are walks compressed by a grammar, cannot be read; write W lines")
        return self.add_path(rest) if kind == c"P" else self.add_walk(rest)

    cdef int add_path(self, Span rest) except -1 nogil:
        cdef Span step, steps
        take_until(&rest, c"\t")
        steps = take_until(&rest, c"\t")
        if steps.size == 0:
            fail("a path needs a name and a list of segments")
        while steps.size and not is_star(steps):
            step = take_until(&steps, c",")
            if self.names.index(part(step, 0, step.size - 1)) < 0 and find(step, c";") < step.size:
                fail("the path has a jump (;), which a contig cannot; write each side as a W line")
            self.add_step(part(step, 0, step.size - 1), is_minus(after(step, step.size - 1)))
        cdef Span stated = take_until(&rest, c"\t")
        return self.trim_overlaps(stated) if self.links_decide else self.check_blunt(stated)

    cdef int check_blunt(self, Span stated) except -1 nogil:
        """Old vg wrote each segment's length there, and so one more than there are links."""
        cdef Span overlap
        if count_byte(stated.data, stated.size, c",") + 1 == self.step_bytes.buffer.size // 4:
            return 0
        while stated.size:
            overlap = take_until(&stated, c",")
            if overlap_of(overlap):
                fail_on(
                    overlap,
                    "the path has the overlap {text}, but the links state none; give them theirs",
                )
        return 0

    cdef int add_walk(self, Span rest) except -1 nogil:
        cdef Span columns[6]
        take_columns(&rest, columns, 6)
        if at(columns[5], 0) not in b"<>*":
            fail("a walk's steps are written like >1<2")
        cdef bint reverse
        while columns[5].size and not is_star(columns[5]):
            reverse = take_byte(&columns[5]) == c"<"
            self.add_step(take_oriented_name(&columns[5]), reverse)
        return self.trim_overlaps(nothing())

    cdef int add_step(self, Span name, bint reverse) except -1 nogil:
        cdef int64_t index = segment_index(self.names, name)
        self.length += length_at(&self.names.sequences.table, index)
        return put_u32(&self.step_bytes.buffer, 2 * index + reverse)

    cdef int trim_overlaps(self, Span stated) except -1 nogil:
        """Each step gives up its overlap with the next, as it does in a read's path.

        Paths often have stale overlaps, so those only choose among a link's own.
        """
        cdef const SequenceTable* table = &self.names.sequences.table
        cdef Span steps = written(&self.step_bytes.buffer)
        cdef int64_t overlap
        cdef Step step
        if table.link_count == 0 or steps.size <= 4:
            return 0
        while steps.size:
            step, overlap = whole_step(table, take_u32(&steps)), 0
            if steps.size:
                overlap = overlap_meant(
                    links_between(table, handle_of(step), (<const uint32_t*>steps.data)[0]),
                    overlap_of(take_until(&stated, c",")),
                )
            step = part_of(step, 0, step.length - overlap)
            put_u32(&self.range_bytes.buffer, step.offset)
            put_u32(&self.range_bytes.buffer, step.length)
            self.length -= overlap
        return 0


cdef int64_t overlap_meant(Links links, int64_t stated) noexcept nogil:
    cdef Link link
    for link in links.items[:links.count]:
        if link.overlap == stated:
            return stated
    return links.items[links.count - 1].overlap if links.count else 0
