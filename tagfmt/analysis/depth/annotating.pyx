"""A graph's lines of GFA, with depths in the fields that Bandage draws."""

from libc.stdint cimport int64_t

from tagfmt.analysis.depth.coverage cimport Coverage
from tagfmt.analysis.depth.joins cimport JoinCounter
from tagfmt.analysis.depth.printing cimport DepthPage, put_mean, summed_depth
from tagfmt.graph.link_joins cimport Join, find_join
from tagfmt.graph.segment_names cimport SegmentNames
from tagfmt.graph.sources.gfa.columns cimport segment_index, take_kind, take_link
from tagfmt.io.files.line_reader cimport LineReader
from tagfmt.io.memory.buffer cimport Bytes, put, put_byte, put_number_then, put_text, put_then
from tagfmt.io.memory.span cimport Span, at, part, starts_with, take_until
from tagfmt.model.overlaps cimport mirrored
from tagfmt.model.sequences cimport Link, SequenceTable, checked_length


cdef class Annotator(LineReader):
    cdef SegmentNames names
    cdef Coverage coverage
    cdef JoinCounter joins
    cdef DepthPage page
    cdef Bytes lines

    def __init__(self, SegmentNames names, Coverage coverage, JoinCounter joins):
        self.names, self.coverage, self.joins, self.lines = names, coverage, joins, Bytes()

    def text(self):
        return memoryview(self.lines)

    cdef int handle(self, Span line) except -1 nogil:
        cdef Span rest = line
        cdef char kind = take_kind(&rest)
        if kind == c"S":
            return self.put_segment(line, rest)
        if kind == c"L":
            return self.put_link(line, rest)
        return put_then(&self.lines.buffer, line, c"\n")

    cdef int put_segment(self, Span line, Span rest) except -1 nogil:
        cdef const SequenceTable* table = &self.names.sequences.table
        cdef int64_t index = segment_index(self.names, take_until(&rest, c"\t"))
        take_until(&rest, c"\t")
        self.put_without(line, rest, "DP:")
        put_text(&self.lines.buffer, "\tDP:f:")
        return put_mean(
            &self.lines.buffer, summed_depth(self.coverage, table, index, &self.page),
            checked_length(table, index),
        )

    cdef int put_link(self, Span line, Span rest) except -1 nogil:
        cdef Link link
        cdef Span stated
        take_link(&rest, self.names, &link, &stated)
        cdef int64_t reads = self.reads_over(link)
        if link.overlap and link.source != mirrored(link).source:
            reads += self.reads_over(mirrored(link))
        self.put_without(line, rest, "RC:")
        put_text(&self.lines.buffer, "\tRC:i:" if stated.size or rest.size else "\t*\tRC:i:")
        return put_number_then(&self.lines.buffer, reads, c"\n")

    cdef int64_t reads_over(self, Link link) noexcept nogil:
        cdef Join join
        if not find_join(&self.names.sequences.table, link, &join):
            return 0
        return self.joins.reads_over(join)

    cdef int put_without(self, Span line, Span fields, const char* tag) except -1 nogil:
        """A line that ends in some fields, but for one of them."""
        cdef Span field, columns = part(line, 0, line.size - fields.size)
        columns.size -= at(columns, columns.size - 1) == c"\t"
        put(&self.lines.buffer, columns)
        while fields.size:
            field = take_until(&fields, c"\t")
            if not starts_with(field, tag):
                put_byte(&self.lines.buffer, c"\t")
                put(&self.lines.buffer, field)
        return 0
