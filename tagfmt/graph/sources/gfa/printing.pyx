"""The lines of GFA for a graph whose joins are all at the ends of sequences, or of overlaps."""

from libc.stdint cimport int64_t, uint32_t

from tagfmt.graph.link_joins cimport Join, blunt_link, is_listed_first
from tagfmt.graph.segment_names cimport SegmentNames
from tagfmt.io.memory.buffer cimport (
    Buffer, Bytes, put_byte, put_number, put_number_then, put_text, put_then,
)
from tagfmt.io.memory.span cimport Span, span_of, take_u32, take_u64
from tagfmt.model.sequences cimport Link, SequenceTable, bases_at, checked_length

cdef enum:
    PIECE_BYTES = 1 << 20


def segment_lines(SegmentNames names):
    cdef const SequenceTable* table = &names.sequences.table
    cdef Bytes text = Bytes()
    cdef int64_t index, length
    for index in range(table.count):
        put_text(&text.buffer, "S\t")
        names.write(&text.buffer, index)
        length = checked_length(table, index)
        if table.bases == NULL:
            put_text(&text.buffer, "\t*\tLN:i:")
            put_number(&text.buffer, length)
            put_byte(&text.buffer, c"\n")
        else:
            put_byte(&text.buffer, c"\t")
            put_then(&text.buffer, bases_at(table, index, 0, length), c"\n")
        if text.buffer.size >= PIECE_BYTES:
            yield memoryview(text)
            text = Bytes()
    yield memoryview(text)


def link_lines(SegmentNames names, joins):
    """Of some joins between ends; and of the graph's links, if any of those overlap."""
    cdef const SequenceTable* table = &names.sequences.table
    cdef Span rest = span_of(joins)
    cdef Py_ssize_t index = 0
    cdef Bytes text
    cdef Join join
    while rest.size or index < table.link_count:
        text = Bytes()
        while rest.size and text.buffer.size < PIECE_BYTES:
            join.lesser, join.greater = take_u64(&rest), take_u64(&rest)
            put_link_line(&text.buffer, names, blunt_link(join))
        while index < table.link_count and text.buffer.size < PIECE_BYTES:
            if is_listed_first(table.links[index]):
                put_link_line(&text.buffer, names, table.links[index])
            index += 1
        yield memoryview(text)


cdef int put_link_line(Buffer* out, SegmentNames names, Link link) except -1 nogil:
    put_text(out, "L\t")
    names.write(out, link.source >> 1)
    put_text(out, "\t-\t" if link.source & 1 else "\t+\t")
    names.write(out, link.target >> 1)
    put_text(out, "\t-\t" if link.target & 1 else "\t+\t")
    put_number_then(out, link.overlap, c"M")
    return put_byte(out, c"\n")


def steps_text(SegmentNames names, steps, bint as_walk):
    """Steps as a W line or a P line has them, and how many bases they have."""
    cdef Span rest = span_of(steps)
    cdef Bytes text = Bytes()
    cdef int64_t length = 0
    cdef uint32_t step
    while rest.size:
        step = take_u32(&rest)
        length += checked_length(&names.sequences.table, step >> 1)
        if as_walk:
            put_byte(&text.buffer, c"<" if step & 1 else c">")
        elif text.buffer.size:
            put_byte(&text.buffer, c",")
        names.write(&text.buffer, step >> 1)
        if not as_walk:
            put_byte(&text.buffer, c"-" if step & 1 else c"+")
    return bytes(text) or b"*", length
