"""Which whole sequences can follow which, by the joins at their ends."""

cimport cython
from libc.stdint cimport UINT32_MAX, uint64_t
from libc.string cimport memset

from tagfmt.graph.sides cimport end_side, is_end, is_right, sequence_of
from tagfmt.io.memory.buffer cimport Bytes, extend, put_raw, put_u64
from tagfmt.io.memory.fail cimport fail
from tagfmt.io.memory.span cimport Span, span_of, take_u32, take_u64
from tagfmt.model.sequences cimport SequenceTable, length_at

from tagfmt.graph.stored import AdjacencyArrays

ctypedef struct Explored:
    uint32_t handle
    int previous
    int64_t bases  # passed over by the time it has been


@cython.final
cdef class Adjacency:
    def __init__(self, Sequences sequences, arrays):
        cdef Span starts = span_of(arrays.starts), followers = span_of(arrays.followers)
        self.sequences, self.arrays = sequences, arrays
        self.starts, self.followers = <const uint32_t*>starts.data, <const uint32_t*>followers.data
        self.follower_count = followers.size // 4
        if starts.size != 4 * (2 * sequences.table.count + 2):
            sequences.refuse_damage()

    def joins_at(self, indexes):
        """The joins at the ends of some sequences; twice, those between two of them."""
        cdef const SequenceTable* table = &self.sequences.table
        cdef Bytes joins = Bytes()
        cdef uint32_t here, handle
        cdef uint64_t a, b
        for here in [2 * index + strand for index in indexes for strand in (0, 1)]:
            self.check(here)
            for handle in self.followers[self.starts[here]:self.starts[here + 1]]:
                a, b = side_leaving(table, here), side_leaving(table, handle ^ 1)
                put_u64(&joins.buffer, min(a, b))
                put_u64(&joins.buffer, max(a, b))
        return memoryview(joins)

    cdef int check(self, uint32_t here) except -1 nogil:
        cdef uint32_t handle
        if not self.starts[here] <= self.starts[here + 1] <= self.follower_count:
            self.sequences.refuse_damage()
        for handle in self.followers[self.starts[here]:self.starts[here + 1]]:
            check_handle(self.sequences, handle)
        return 0

    cdef int find_route(
        self, uint32_t start, uint32_t goal, int64_t longest, Route* route
    ) except -1 nogil:
        """The fewest sequences that lead from one to another, if a short search finds any."""
        cdef Explored queue[MOST_EXPLORED]
        cdef int current = 0, count = 1
        cdef int64_t bases
        cdef uint32_t here, handle
        queue[0] = Explored(start, -1, 0)
        while current < count:
            here = queue[current].handle
            self.check(here)
            for handle in self.followers[self.starts[here]:self.starts[here + 1]]:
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


def list_followers(Sequences sequences, joins):
    """A counting sort of the joins, each both ways, by the handle that leaves by it."""
    cdef const SequenceTable* table = &sequences.table
    cdef Span rest, whole = span_of(joins)
    cdef Py_ssize_t index, size = 4 * (2 * table.count + 2)
    cdef Bytes starts = Bytes(), listed = Bytes()
    cdef uint32_t a, b
    if whole.size // 8 > UINT32_MAX:
        fail("the graph has over 2^31 joins, which is the limit")
    cdef uint32_t* ends = <uint32_t*>memset(extend(&starts.buffer, size), 0, size)
    with nogil:
        rest = whole
        while take_end_join(&rest, table, &a, &b):
            ends[a + 2] += 1
            ends[b + 2] += 1
        for index in range(2 * table.count):
            ends[index + 2] += ends[index + 1]
    cdef uint32_t* followers = <uint32_t*>extend(
        &listed.buffer, 4 * <int64_t>ends[2 * table.count + 1]
    )
    with nogil:
        rest = whole
        while take_end_join(&rest, table, &a, &b):
            followers[ends[a + 1]] = b ^ 1
            ends[a + 1] += 1
            followers[ends[b + 1]] = a ^ 1
            ends[b + 1] += 1
    return AdjacencyArrays(memoryview(starts), memoryview(listed))


def as_handles(Sequences sequences, joins):
    """Joins in half the bytes, as two handles each; None unless all are between ends."""
    cdef Span rest = span_of(joins)
    cdef Bytes links = Bytes(rest.size // 2)
    cdef uint32_t handles[2]
    with nogil:
        while take_end_join(&rest, &sequences.table, handles, handles + 1):
            put_raw(&links.buffer, handles, sizeof(handles))
    return memoryview(links) if 2 * len(links) == len(joins) else None


def as_joins(Sequences sequences, links):
    cdef Span rest = span_of(links)
    cdef Bytes joins = Bytes(2 * rest.size)
    cdef uint32_t handle
    with nogil:
        while rest.size:
            handle = take_u32(&rest)
            check_handle(sequences, handle)
            put_u64(&joins.buffer, side_leaving(&sequences.table, handle))
    return memoryview(joins)


cdef inline int check_handle(Sequences sequences, uint32_t handle) except -1 nogil:
    if handle >> 1 >= sequences.table.count or length_at(&sequences.table, handle >> 1) < 0:
        sequences.refuse_damage()
    return 0


cdef inline uint64_t side_leaving(const SequenceTable* table, uint32_t handle) noexcept nogil:
    return end_side(table, handle >> 1, not handle & 1)


cdef bint take_end_join(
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
