"""The lines of GFA for a graph whose joins are all at the ends of sequences."""

from libc.stdint cimport int64_t, uint32_t, uint64_t

from tagfmt.graph.segment_names cimport SegmentNames
from tagfmt.graph.sides cimport is_right, sequence_of
from tagfmt.io.memory.buffer cimport Bytes, put_byte, put_text, put_then
from tagfmt.io.memory.span cimport Span, span_of, take_u32, take_u64
from tagfmt.model.sequences cimport SequenceTable, bases_at, checked_length

cdef enum:
    PIECE_BYTES = 1 << 20


def segment_lines(SegmentNames names):
    cdef const SequenceTable* table = &names.sequences.table
    cdef Bytes text = Bytes()
    cdef int64_t index
    for index in range(table.count):
        put_text(&text.buffer, "S\t")
        names.write(&text.buffer, index)
        put_byte(&text.buffer, c"\t")
        put_then(&text.buffer, bases_at(table, index, 0, checked_length(table, index)), c"\n")
        if text.buffer.size >= PIECE_BYTES:
            yield memoryview(text)
            text = Bytes()
    yield memoryview(text)


def link_lines(SegmentNames names, joins):
    cdef Span rest = span_of(joins)
    cdef uint64_t a, b
    cdef Bytes text
    while rest.size:
        text = Bytes()
        while rest.size and text.buffer.size < PIECE_BYTES:
            a, b = take_u64(&rest), take_u64(&rest)
            put_text(&text.buffer, "L\t")
            names.write(&text.buffer, sequence_of(a))
            put_text(&text.buffer, "\t+\t" if is_right(a) else "\t-\t")
            names.write(&text.buffer, sequence_of(b))
            put_text(&text.buffer, "\t-\t0M\n" if is_right(b) else "\t+\t0M\n")
        yield memoryview(text)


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
