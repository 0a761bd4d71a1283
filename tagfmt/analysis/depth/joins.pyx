"""How many times reads cross each of the graph's joins."""

from libc.stdint cimport int64_t, uint64_t
from libc.stdlib cimport qsort
from libc.string cimport memset

from tagfmt.analysis.depth.counters cimport is_counted
from tagfmt.graph.join_set cimport JoinSet
from tagfmt.graph.segment_names cimport SegmentNames
from tagfmt.graph.sides cimport is_right, offset_of, sequence_of
from tagfmt.io.memory.atomic cimport RELAXED, add_to_long
from tagfmt.io.memory.buffer cimport (
    Buffer, Bytes, extend, put_byte, put_number_then, put_raw, put_text,
)
from tagfmt.io.memory.fail cimport fail
from tagfmt.io.memory.span cimport Span, span_of, take_u64
from tagfmt.model.context cimport Context
from tagfmt.model.fragment cimport Fragment
from tagfmt.model.path cimport Path, Step
from tagfmt.model.sequences cimport id_at
from tagfmt.records.codec cimport Encoder
from tagfmt.selection.selector cimport Intervals, Selector

cdef enum:
    JOINS_PER_PIECE = 1 << 15

ctypedef struct SidePair:
    uint64_t lesser, greater


cdef class JoinCounter(Encoder):
    """The `intervals`, if any, say which joins are listed."""

    cdef JoinSet joins
    cdef Selector chosen
    cdef Intervals intervals
    cdef Bytes count_bytes
    cdef uint64_t* counts  # by the joins' numbers

    def __init__(self, JoinSet joins, Selector chosen, Intervals intervals):
        cdef Py_ssize_t size = joins.slots.buffer.size
        self.joins, self.chosen, self.count_bytes = joins, chosen, Bytes(size)
        self.intervals = intervals
        self.counts = <uint64_t*>memset(extend(&self.count_bytes.buffer, size), 0, size)

    cdef int encode(self, Fragment* fragment, Buffer* out, Context* context) except -1 nogil:
        cdef Py_ssize_t index, step, counted = 0
        cdef const Path* path
        cdef int64_t number
        for index in range(fragment.count):
            if not is_counted(self.chosen, &fragment.alignments[index]):
                continue
            path, counted = &fragment.alignments[index].path, counted + 1
            for step in range(1, path.count):
                number = self.joins.number_between(path.steps[step - 1], path.steps[step])
                if number >= 0:
                    add_to_long(self.counts + number, 1, RELAXED)
        return counted

    def rows(self, joins, SegmentNames names, bint with_zeros):
        listed = self.listed(span_of(joins), with_zeros)
        for first in range(0, len(listed) // sizeof(SidePair), JOINS_PER_PIECE):
            yield memoryview(self.printed(listed, first, names))

    cdef Bytes listed(self, Span joins, bint with_zeros):
        cdef Bytes listed = Bytes()
        cdef SidePair pair
        cdef uint64_t a, b
        while joins.size:
            a, b = take_u64(&joins), take_u64(&joins)
            pair = SidePair(min(a, b), max(a, b))
            if sequence_of(pair.greater) >= self.joins.sequences.table.count:
                fail("a join of the graph is to no sequence; it is corrupt")
            if (with_zeros or self.counts[self.joins.number_of(a, b)]) and (
                self.is_in_regions(a) or self.is_in_regions(b)
            ):
                put_raw(&listed.buffer, &pair, sizeof(SidePair))
        cdef Py_ssize_t count = listed.buffer.size // sizeof(SidePair)
        qsort(listed.buffer.data, count, sizeof(SidePair), compare_pairs)
        return listed

    cdef bint is_in_regions(self, uint64_t side) noexcept nogil:
        cdef int64_t sequence = id_at(&self.joins.sequences.table, sequence_of(side))
        return self.intervals is None or self.intervals.overlaps(
            Step(sequence, offset_of(side), 1, False)
        )

    cdef Bytes printed(self, Bytes listed, Py_ssize_t first, SegmentNames names):
        """A join that the graph lists twice is printed once."""
        cdef const SidePair* pairs = <const SidePair*>listed.buffer.data
        cdef Py_ssize_t index, count = listed.buffer.size // sizeof(SidePair)
        cdef Bytes text = Bytes()
        for index in range(first, min(first + JOINS_PER_PIECE, count)):
            if index == 0 or compare_pairs(pairs + index - 1, pairs + index):
                put_side(&text.buffer, names, pairs[index].lesser, is_right(pairs[index].lesser))
                put_side(
                    &text.buffer, names, pairs[index].greater, not is_right(pairs[index].greater)
                )
                number = self.joins.number_of(pairs[index].lesser, pairs[index].greater)
                put_number_then(&text.buffer, self.counts[number], c"\n")
        return text


cdef int put_side(Buffer* out, SegmentNames names, uint64_t side, bint is_forward) except -1 nogil:
    names.write(out, sequence_of(side))
    put_byte(out, c"\t")
    put_number_then(out, offset_of(side), c"\t")
    return put_text(out, "+\t" if is_forward else "-\t")


cdef int compare_pairs(const void* first, const void* second) noexcept nogil:
    cdef const SidePair* a = <const SidePair*>first
    cdef const SidePair* b = <const SidePair*>second
    if a.lesser != b.lesser:
        return -1 if a.lesser < b.lesser else 1
    return (a.greater > b.greater) - (a.greater < b.greater)
