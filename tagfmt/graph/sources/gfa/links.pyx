"""The L lines of a GFA file."""

from libc.stdint cimport int64_t

from tagfmt.graph.link_joins cimport Join, blunt_link, find_join
from tagfmt.graph.segment_names cimport SegmentNames
from tagfmt.graph.sources.gfa.columns cimport take_kind, take_link
from tagfmt.io.files.line_reader cimport LineReader
from tagfmt.io.memory.buffer cimport Bytes, put_raw
from tagfmt.io.memory.fail cimport fail
from tagfmt.io.memory.span cimport Span, span_of
from tagfmt.model.sequences cimport Link, SequenceTable, length_at


cdef class LinkReader(LineReader):
    """Blunt links are made `joins` at once, as most graphs have no others."""

    cdef SegmentNames names
    cdef readonly Bytes joins, overlapping
    cdef readonly bint states_overlaps  # rather than leave them open, with *
    cdef readonly int64_t lines_with_fields

    def __init__(self, SegmentNames names):
        self.names, self.joins, self.overlapping = names, Bytes(), Bytes()

    cdef int handle(self, Span rest) except -1 nogil:
        cdef const SequenceTable* table = &self.names.sequences.table
        cdef Link link
        cdef Join join
        cdef Span stated
        if take_kind(&rest) != c"L":
            return 0
        take_link(&rest, self.names, &link, &stated)
        self.states_overlaps |= stated.size > 1
        self.lines_with_fields += rest.size > 0
        if link.overlap == 0:
            find_join(table, link, &join)
            return put_raw(&self.joins.buffer, &join, sizeof(Join))
        cdef int64_t a = length_at(table, link.source >> 1), b = length_at(table, link.target >> 1)
        if link.overlap > min(a, b) or link.overlap == max(a, b):
            fail(
                "the link overlaps by {0} bases, but its segments have only {1} and {2}; "
                "correct the line, or take it out", link.overlap, a, b,
            )
        return put_raw(&self.overlapping.buffer, &link, sizeof(Link))


def blunt_links(joins):
    """A LinkReader's `joins`, in the form of its `overlapping`."""
    cdef Span given = span_of(joins)
    cdef Bytes links = Bytes()
    cdef Join join
    cdef Link link
    for join in (<const Join*>given.data)[:given.size // sizeof(Join)]:
        link = blunt_link(join)
        put_raw(&links.buffer, &link, sizeof(Link))
    return memoryview(links)
