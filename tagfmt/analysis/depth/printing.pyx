"""A part of a Coverage as rows of text."""

from tagfmt.graph.segment_names cimport SegmentNames
from tagfmt.io.memory.buffer cimport Bytes, put_byte, put_number_then, put_then
from tagfmt.io.memory.span cimport Span, span_of
from tagfmt.model.sequences cimport checked_length, index_holding

ctypedef struct DepthRun:
    int64_t start, end, depth


def base_rows(Coverage coverage, SegmentNames names, int64_t start, int64_t end, bint with_zeros):
    """From `start` to `end` of all the graph's bases."""
    cdef const SequenceTable* graph = &names.sequences.table
    cdef int64_t depths[PAGE]
    cdef int64_t position, stop, index = index_holding(graph, start, 0, graph.count - 1)
    cdef Bytes text = Bytes()
    with nogil:
        while start < end:
            if coverage.is_blank(start) and not with_zeros:
                start += PAGE - start % PAGE
                continue
            stop = coverage.read(start, end, depths)
            for position in range(start, stop):
                while graph.starts[index + 1] <= position and index + 1 < graph.count:
                    index += 1
                if with_zeros or depths[position % PAGE]:
                    names.write(&text.buffer, index)
                    put_byte(&text.buffer, c"\t")
                    put_number_then(&text.buffer, position - graph.starts[index], c"\t")
                    put_number_then(&text.buffer, depths[position % PAGE], c"\n")
            start = stop
    return memoryview(text)


def sequence_rows(
    Coverage coverage, SegmentNames names, int64_t first, int64_t stop, bint with_zeros
):
    """Of the sequences with some indexes."""
    cdef const SequenceTable* graph = &names.sequences.table
    cdef int64_t index, bases, length
    cdef Bytes text = Bytes()
    cdef DepthPage page
    page.end = 0
    with nogil:
        for index in range(first, stop):
            length = checked_length(graph, index)
            bases = summed_depth(coverage, graph, index, &page)
            if bases or with_zeros:
                names.write(&text.buffer, index)
                put_byte(&text.buffer, c"\t")
                put_number_then(&text.buffer, length, c"\t")
                put_number_then(&text.buffer, bases, c"\t")
                put_mean(&text.buffer, bases, length)
    return memoryview(text)


cdef int64_t summed_depth(
    Coverage coverage, const SequenceTable* graph, int64_t index, DepthPage* page
) except -1 nogil:
    cdef int64_t bases = 0, position = graph.starts[index]
    cdef int64_t end = position + checked_length(graph, index)
    while position < end:
        if coverage.is_blank(position):
            position += PAGE - position % PAGE
            continue
        if not page.end - PAGE <= position < page.end:
            page.end = coverage.read(position, position + PAGE, page.depths)
        bases += page.depths[position % PAGE]
        position += 1
    return bases


cdef int put_mean(Buffer* out, int64_t total, int64_t count) except -1 nogil:
    """To four places; that of an empty sequence is 0."""
    count = max(count, 1)
    cdef int64_t parts = (total % count * 20000 + count) // (2 * count), place = 1000
    put_number_then(out, total // count + parts // 10000, c".")
    while place:
        put_byte(out, c"0" + parts // place % 10)
        place //= 10
    return put_byte(out, c"\n")


def run_rows(Coverage coverage, name, int64_t origin, int64_t start, int64_t end, bint with_zeros):
    """bedGraph of part of a contig that begins at `origin`.

    The first run and any last one may go on in the neighbouring parts, and are given as numbers.
    """
    cdef int64_t depths[PAGE]
    cdef int64_t stop, depth, position = origin + start
    cdef DepthRun first = DepthRun(0, 0, 0), run = DepthRun(start, start, -1)
    cdef Span contig = span_of(name)
    cdef Bytes text = Bytes()
    cdef bint is_blank
    with nogil:
        while position < origin + end:
            is_blank = coverage.is_blank(position)
            stop = min(position + PAGE - position % PAGE, origin + end)
            if not is_blank:
                coverage.read(position, stop, depths)
            while position < stop:
                depth = 0 if is_blank else depths[position % PAGE]
                if depth != run.depth:
                    run.end = position - origin
                    if run.start == start:
                        first = run
                    elif run.depth or with_zeros:
                        put_run(&text.buffer, contig, run)
                    run = DepthRun(run.end, 0, depth)
                position = stop if is_blank else position + 1
    if run.start == start:
        return (start, end, run.depth), memoryview(text), None
    return (first.start, first.end, first.depth), memoryview(text), (run.start, end, run.depth)


cdef inline int put_run(Buffer* out, Span contig, DepthRun run) except -1 nogil:
    put_then(out, contig, c"\t")
    put_number_then(out, run.start, c"\t")
    put_number_then(out, run.end, c"\t")
    return put_number_then(out, run.depth, c"\n")
