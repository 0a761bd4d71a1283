"""How many times reads cross each of the graph's joins."""

from libc.stdlib cimport qsort
from libc.string cimport memset

from tagfmt.analysis.depth.counters cimport is_counted
from tagfmt.graph.joins cimport compare_joins
from tagfmt.graph.sides cimport is_right, offset_of, sequence_of
from tagfmt.io.memory.atomic cimport RELAXED, add_to_long
from tagfmt.io.memory.buffer cimport (
    Buffer, extend, put_byte, put_number_then, put_raw, put_text,
)
from tagfmt.io.memory.fail cimport fail
from tagfmt.io.memory.span cimport span_of, take_u64
from tagfmt.model.context cimport Context
from tagfmt.model.fragment cimport Fragment
from tagfmt.model.path cimport Path, Step
from tagfmt.model.sequences cimport id_at

cdef enum:
    JOINS_PER_PIECE = 1 << 15


cdef class JoinCounter(Encoder):
    """The `intervals`, if any, say which joins are listed."""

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

    cdef int64_t reads_over(self, Join join) noexcept nogil:
        cdef int64_t number = self.joins.number_of(join.lesser, join.greater)
        return self.counts[number] if number >= 0 else 0

    def rows(self, joins, SegmentNames names, bint with_zeros):
        listed = self.listed(span_of(joins), with_zeros)
        for first in range(0, len(listed) // sizeof(Join), JOINS_PER_PIECE):
            yield memoryview(self.printed(listed, first, names))

    cdef Bytes listed(self, Span joins, bint with_zeros):
        cdef Bytes listed = Bytes()
        cdef Join pair
        cdef uint64_t a, b
        while joins.size:
            a, b = take_u64(&joins), take_u64(&joins)
            pair = Join(min(a, b), max(a, b))
            if sequence_of(pair.greater) >= self.joins.sequences.table.count:
                fail("a join of the graph is to no sequence; it is corrupt")
            if (with_zeros or self.reads_over(pair)) and (
                self.is_in_regions(a) or self.is_in_regions(b)
            ):
                put_raw(&listed.buffer, &pair, sizeof(Join))
        cdef Py_ssize_t count = listed.buffer.size // sizeof(Join)
        qsort(listed.buffer.data, count, sizeof(Join), compare_joins)
        return listed

    cdef bint is_in_regions(self, uint64_t side) noexcept nogil:
        cdef int64_t sequence = id_at(&self.joins.sequences.table, sequence_of(side))
        return self.intervals is None or self.intervals.overlaps(
            Step(sequence, offset_of(side), 1, False)
        )

    cdef Bytes printed(self, Bytes listed, Py_ssize_t first, SegmentNames names):
        """A join that the graph lists twice is printed once."""
        cdef const Join* pairs = <const Join*>listed.buffer.data
        cdef Py_ssize_t index, count = listed.buffer.size // sizeof(Join)
        cdef Bytes text = Bytes()
        for index in range(first, min(first + JOINS_PER_PIECE, count)):
            if index == 0 or compare_joins(pairs + index - 1, pairs + index):
                put_side(&text.buffer, names, pairs[index].lesser, is_right(pairs[index].lesser))
                put_side(
                    &text.buffer, names, pairs[index].greater, not is_right(pairs[index].greater)
                )
                put_number_then(&text.buffer, self.reads_over(pairs[index]), c"\n")
        return text


cdef int put_side(Buffer* out, SegmentNames names, uint64_t side, bint is_forward) except -1 nogil:
    names.write(out, sequence_of(side))
    put_byte(out, c"\t")
    put_number_then(out, offset_of(side), c"\t")
    return put_text(out, "+\t" if is_forward else "-\t")
