"""The L lines of a GFA file."""

from libc.stdint cimport uint64_t

from tagfmt.graph.segment_names cimport SegmentNames
from tagfmt.graph.sides cimport end_side
from tagfmt.graph.sources.gfa.columns cimport is_blunt, is_minus, segment_index, take_kind
from tagfmt.io.files.line_reader cimport LineReader
from tagfmt.io.memory.buffer cimport Bytes, put_u64
from tagfmt.io.memory.fail cimport fail, fail_on
from tagfmt.io.memory.span cimport Span, take_columns


cdef class LinkReader(LineReader):
    cdef SegmentNames names
    cdef readonly Bytes joins

    def __init__(self, SegmentNames names):
        self.names, self.joins = names, Bytes()

    cdef int handle(self, Span rest) except -1 nogil:
        return self.add_link(rest) if take_kind(&rest) == c"L" else 0

    cdef int add_link(self, Span rest) except -1 nogil:
        cdef Span columns[5]
        if take_columns(&rest, columns, 5) < 4:
            fail("a link needs two segments, each followed by + or -")
        if not is_blunt(columns[4]):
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
        return end_side(&self.names.sequences.table, segment_index(self.names, name), right)
