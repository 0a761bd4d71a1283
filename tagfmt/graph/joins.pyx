"""Scans over all of a graph's joins."""

from libc.stdint cimport uint64_t
from libc.stdlib cimport qsort

from tagfmt.graph.link_joins cimport Join, find_join, is_listed_first
from tagfmt.graph.sides cimport end_side, is_right, sequence_of
from tagfmt.io.memory.buffer cimport Bytes, put, put_raw, put_u64
from tagfmt.io.memory.span cimport Span, at, span_of, take_u64
from tagfmt.model.sequences cimport Link, Sequences, length_at

from tagfmt.errors import DataError


def inner_sides(Sequences sequences, joins):
    """The joined sides that are not the end of a sequence. Raises for any that are in none."""
    cdef Span rest = span_of(joins)
    cdef uint64_t side
    found = []
    while rest.size:
        side = take_u64(&rest)
        if sequence_of(side) >= sequences.table.count or (
            (side & 0xffffffffULL) >> 1 >= <uint64_t>max(
                length_at(&sequences.table, sequence_of(side)), 0
            )
        ):
            raise DataError("a join lies outside the graph, which is corrupt")
        if side != end_side(&sequences.table, sequence_of(side), is_right(side)):
            found.append(side)
    return found


def distinct_joins(joins):
    """Some GFA writers list each link from both ends. Loading does not stop to find that out."""
    cdef Bytes result = Bytes()
    put(&result.buffer, span_of(joins))
    cdef Join* items = <Join*>result.buffer.data
    cdef Py_ssize_t index, kept = 0, count = result.buffer.size // sizeof(Join)
    qsort(items, count, sizeof(Join), compare_joins)
    for index in range(count):
        if kept == 0 or compare_joins(&items[index], &items[kept - 1]):
            items[kept] = items[index]
            kept += 1
    result.buffer.size = kept * sizeof(Join)
    return memoryview(result)


cdef int compare_joins(const void* first, const void* second) noexcept nogil:
    cdef const Join* x = <const Join*>first
    cdef const Join* y = <const Join*>second
    return (x.lesser > y.lesser) - (x.lesser < y.lesser) or (
        (x.greater > y.greater) - (x.greater < y.greater)
    )


def joins_touching(joins, marks):
    """The joins with a side on a sequence whose index is marked by a byte that is not 0."""
    cdef Span rest = span_of(joins), marked = span_of(marks)
    cdef Bytes found = Bytes()
    cdef uint64_t a, b
    while rest.size:
        a, b = take_u64(&rest), take_u64(&rest)
        if at(marked, sequence_of(a)) or at(marked, sequence_of(b)):
            put_u64(&found.buffer, a)
            put_u64(&found.buffer, b)
    return memoryview(found)


def joins_of_links(Sequences sequences, bint as_blunt):
    """Of a graph with overlaps; or those that it would have without them."""
    cdef Bytes joins = Bytes()
    cdef Link link
    cdef Join join
    for link in sequences.table.links[:sequences.table.link_count]:
        link.overlap = 0 if as_blunt else link.overlap
        if (link.overlap or is_listed_first(link)) and find_join(&sequences.table, link, &join):
            put_raw(&joins.buffer, &join, sizeof(Join))
    return memoryview(joins)
