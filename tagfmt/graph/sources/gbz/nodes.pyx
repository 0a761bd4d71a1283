"""A GBZ's nodes as sequences, and the GFA segments that they were cut from."""

from libc.stdint cimport int64_t, uint64_t

from tagfmt.graph.segment_names cimport SegmentNames, as_id
from tagfmt.graph.sources.gbz.vectors cimport SparseVector, refuse_gbz
from tagfmt.graph.sources.letters cimport put_letters
from tagfmt.io.memory.buffer cimport (
    Bytes, put, put_byte, put_number, put_number_then, put_then, put_u64, written,
)
from tagfmt.io.memory.span cimport Span, at, part, span_of, take
from tagfmt.model.sequences cimport SequenceTable, Sequences, id_at


cdef class BaseCollector:
    cdef Bytes collected

    def __init__(self):
        self.collected = Bytes()

    def add(self, piece):
        cdef Span text = span_of(piece)
        with nogil:
            if not put_letters(&self.collected.buffer, text):
                refuse_gbz("a node has something other than bases")

    def bases(self):
        self.collected.trim()
        return memoryview(self.collected)


def count_filled(starts):
    """How many of the strings with these starts are not empty."""
    cdef const int64_t* start = <const int64_t*>span_of(starts).data
    cdef int64_t index, filled = 0
    for index in range(len(starts) // 8 - 1):
        filled += start[index + 1] > start[index]
    return filled


def present_nodes(int64_t first_id, starts, bases, visited):
    """The IDs, starts and bases of the nodes that have bases and, if that is given, are visited."""
    cdef const int64_t* start = <const int64_t*>span_of(starts).data
    cdef Span marks = span_of(visited or b""), old_bases = span_of(bases)
    cdef Bytes ids = Bytes(), new_starts = Bytes(), new_bases = Bytes()
    cdef int64_t index, total = 0
    for index in range(len(starts) // 8 - 1):
        if start[index + 1] > start[index] and (marks.size == 0 or at(marks, index)):
            put_u64(&ids.buffer, first_id + index)
            put_u64(&new_starts.buffer, total)
            total += start[index + 1] - start[index]
            if marks.size:
                put(&new_bases.buffer, part(old_bases, start[index], start[index + 1]))
    put_u64(&new_starts.buffer, total)
    ids.trim()
    new_starts.trim()
    return compacted(ids), memoryview(new_starts), memoryview(new_bases) if marks.size else bases


cdef object compacted(Bytes ids):
    """Ascending IDs as Sequences takes them."""
    cdef const int64_t* values = <const int64_t*>ids.buffer.data
    cdef int64_t count = ids.buffer.size // 8
    if count and values[count - 1] - values[0] != count - 1:
        return memoryview(ids)
    return values[0] if count else 1


cdef class SegmentCollector:
    """Takes the bytes of the segments' names, in pieces. Those with no node are left out.

    Names that are ascending integers, as they nearly always are, become IDs and are not kept.
    """

    cdef Sequences nodes
    cdef SparseVector name_starts, first_nodes
    cdef int64_t names_end, nodes_end
    cdef int64_t number, name_bit, node_bit  # of the segment whose name comes next
    cdef Bytes name, ids, lines, starts
    cdef int64_t passed  # bytes before `name`
    cdef int64_t next_node  # by index

    def __init__(
        self, Sequences nodes, SparseVector name_starts, names_end, SparseVector first_nodes,
        nodes_end,
    ):
        if name_starts.count != first_nodes.count:
            refuse_gbz("the table of segments")
        self.nodes, self.name_starts, self.first_nodes = nodes, name_starts, first_nodes
        self.names_end, self.nodes_end = names_end, nodes_end
        self.name, self.ids, self.starts = Bytes(), Bytes(), Bytes()
        self.name_bit, self.node_bit = name_starts.high_bit(0), first_nodes.high_bit(0)

    def add(self, piece):
        cdef Span text = span_of(piece)
        with nogil:
            while self.number < self.name_starts.count and self.take_name(&text):
                self.add_segment()

    def segments(self):
        self.add(b"")
        if self.next_node < self.nodes.table.count:
            refuse_gbz("a node is in no segment")
        put_u64(&self.starts.buffer, self.nodes.table.total)
        ids = compacted(self.ids) if self.lines is None else 1
        sequences = Sequences(ids, memoryview(self.starts), self.nodes.bases)
        return SegmentNames(sequences, None if self.lines is None else memoryview(self.lines))

    cdef int take_name(self, Span* text) except -1 nogil:
        """Tell whether it is whole."""
        cdef int64_t bit = 0, end = self.names_end
        if self.number + 1 < self.name_starts.count:
            bit = self.name_starts.next_high_bit(self.name_bit)
            end = min(self.name_starts.value(self.number + 1, bit), <uint64_t>self.names_end)
        put(&self.name.buffer, take(text, end - self.passed - self.name.buffer.size))
        if self.passed + self.name.buffer.size < end:
            return False
        self.name_bit = bit
        return True

    cdef int add_segment(self) except -1 nogil:
        cdef const SequenceTable* nodes = &self.nodes.table
        cdef int64_t first = self.next_node
        cdef uint64_t end = self.nodes_end
        self.number += 1
        if self.number < self.first_nodes.count:
            self.node_bit = self.first_nodes.next_high_bit(self.node_bit)
            end = self.first_nodes.value(self.number, self.node_bit)
        while self.next_node < nodes.count and <uint64_t>id_at(nodes, self.next_node) < end:
            self.next_node += 1
        if self.next_node > first:
            put_u64(&self.starts.buffer, nodes.starts[first])
            self.add_name(written(&self.name.buffer))
        self.passed += self.name.buffer.size
        self.name.buffer.size = 0
        return 0

    cdef int add_name(self, Span name) except -1 nogil:
        cdef const int64_t* ids = <const int64_t*>self.ids.buffer.data
        cdef int64_t index, count = self.ids.buffer.size // 8
        if self.lines is None and as_id(name) > (ids[count - 1] if count else -1):
            return put_u64(&self.ids.buffer, as_id(name))
        if self.lines is None:
            with gil:
                self.lines = Bytes()
            for index in range(count):
                put_number_then(&self.lines.buffer, ids[index], c"\n")
        if name.size == 0:  # so no line can name it, but it must differ from others
            put_byte(&self.lines.buffer, c"\t")
            put_number(&self.lines.buffer, self.number)
        return put_then(&self.lines.buffer, name, c"\n")
