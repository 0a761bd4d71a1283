"""Which whole sequences can follow which, by the joins at their ends."""

cimport cython
from libc.stdint cimport uint64_t
from libc.string cimport memset

from tagfmt.graph.sides cimport end_side, is_right, sequence_of
from tagfmt.io.memory.buffer cimport extend
from tagfmt.io.memory.span cimport Span, span_of, take_u64
from tagfmt.model.sequences cimport SequenceTable, length_at

ctypedef struct Explored:
    uint32_t handle
    int previous
    int64_t bases  # passed over by the time it has been


@cython.final
cdef class Adjacency:
    def __init__(self, Sequences sequences, joins):
        cdef const SequenceTable* table = &sequences.table
        cdef Span rest, whole = span_of(joins)
        cdef Py_ssize_t index, size = 8 * (2 * table.count + 2)
        cdef uint32_t a, b
        self.sequences, self.start_bytes, self.follower_bytes = sequences, Bytes(), Bytes()
        cdef int64_t* ends = <int64_t*>memset(extend(&self.start_bytes.buffer, size), 0, size)
        cdef uint32_t* followers = <uint32_t*>extend(&self.follower_bytes.buffer, whole.size // 2)
        with nogil:
            rest = whole
            while take_link(&rest, table, &a, &b):
                ends[a + 2] += 1
                ends[b + 2] += 1
            for index in range(2 * table.count):
                ends[index + 2] += ends[index + 1]
            rest = whole
            while take_link(&rest, table, &a, &b):
                followers[ends[a + 1]] = b ^ 1
                ends[a + 1] += 1
                followers[ends[b + 1]] = a ^ 1
                ends[b + 1] += 1

    cdef bint find_route(
        self, uint32_t start, uint32_t goal, int64_t longest, Route* route
    ) noexcept nogil:
        """The fewest sequences that lead from one to another, if a short search finds any."""
        cdef const int64_t* starts = <const int64_t*>self.start_bytes.buffer.data
        cdef const uint32_t* followers = <const uint32_t*>self.follower_bytes.buffer.data
        cdef Explored queue[MOST_EXPLORED]
        cdef int current = 0, count = 1
        cdef int64_t bases
        cdef uint32_t here, handle
        queue[0] = Explored(start, -1, 0)
        while current < count:
            here = queue[current].handle
            for handle in followers[starts[here]:starts[here + 1]]:
                if handle == goal:
                    trace_route(queue, current, route)
                    return True
                bases = queue[current].bases + length_at(&self.sequences.table, handle >> 1)
                if bases > longest or count == MOST_EXPLORED:
                    continue
                if not is_queued(queue, count, handle):
                    queue[count] = Explored(handle, current, bases)
                    count += 1
            current += 1
        return False


cdef bint take_link(
    Span* joins, const SequenceTable* table, uint32_t* a, uint32_t* b
) noexcept nogil:
    """The next join between two ends, as the handles that leave their sequences by it."""
    cdef uint64_t first, second
    while joins.size:
        first, second = take_u64(joins), take_u64(joins)
        if is_end(table, first) and is_end(table, second):
            a[0] = 2 * sequence_of(first) + (not is_right(first))
            b[0] = 2 * sequence_of(second) + (not is_right(second))
            return True
    return False


cdef inline bint is_end(const SequenceTable* table, uint64_t side) noexcept nogil:
    return sequence_of(side) < table.count and side == end_side(
        table, sequence_of(side), is_right(side)
    )


cdef inline bint is_queued(const Explored* queue, int count, uint32_t handle) noexcept nogil:
    cdef int index
    for index in range(count):
        if queue[index].handle == handle:
            return True
    return False


cdef void trace_route(const Explored* queue, int last, Route* route) noexcept nogil:
    cdef int index, place = last
    route.count = 0
    while place > 0:
        route.count += 1
        place = queue[place].previous
    for index in range(route.count - 1, -1, -1):
        route.handles[index] = queue[last].handle
        last = queue[last].previous
