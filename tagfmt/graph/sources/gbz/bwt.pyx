"""The GBWT's records, which have the graph's edges and the way that each path goes on.

They are read through a small cache and never held, as they grow with the number of haplotypes. A
GBWT node is twice an ID, plus one on the reverse strand; 0 is where all paths start and end.
"""

cimport cython
from posix.unistd cimport pread
from libc.stdint cimport int64_t, uint32_t, uint64_t

from tagfmt.graph.sides cimport end_side
from tagfmt.graph.sources.gbz.vectors cimport SparseVector, refuse_gbz
from tagfmt.io.memory.buffer cimport (
    Buffer, Bytes, Scratch, extend, new_buffer, put_byte, put_raw, put_u32, put_u64,
)
from tagfmt.io.memory.span cimport Span, take_byte, take_varint
from tagfmt.model.sequences cimport SequenceTable, Sequences, id_at, index_of, length_at

cdef enum:
    WINDOWS = 16
    WINDOW_BYTES = 1 << 15
    NEAR_RECORDS = 8

# A path's visit to a GBWT node: which of the visits in that node's record it is.
ctypedef struct PathVisit:
    uint64_t node, rank

# The body of a record: for each visit, the number of the edge that it leaves by, in runs.
ctypedef struct Runs:
    Span rest
    uint64_t edges


@cython.final
cdef class Bwt:
    """One thread's way to the records, which are `size` bytes from `start` in a KeptFile."""

    cdef object file
    cdef int descriptor
    cdef int64_t start, size
    cdef uint64_t node_offset
    cdef SparseVector index
    cdef int64_t last_number, last_bit  # the record last looked up, and its high bit in the index
    cdef Sequences sequences
    cdef Scratch scratch
    cdef Buffer windows[WINDOWS]
    cdef int64_t window_starts[WINDOWS]

    def __init__(self, file, start, size, SparseVector index, node_offset, Sequences sequences):
        cdef int slot
        file.check_unchanged()
        self.file, self.descriptor, self.start, self.size = file, file.descriptor, start, size
        self.index, self.node_offset, self.sequences = index, node_offset, sequences
        self.last_number = self.last_bit = -1
        self.scratch = Scratch()
        for slot in range(WINDOWS):
            self.windows[slot] = new_buffer(&self.scratch.arena)

    def first_visits(self, int64_t count):
        """Of the first GBWT paths, as pairs of 64-bit numbers."""
        cdef Bytes edges = Bytes(), visits = Bytes()
        cdef PathVisit edge = PathVisit(0, 0)
        cdef uint64_t number, length
        cdef Runs runs
        self.open_record(0, &runs)
        for _ in range(runs.edges):
            take_edge(&runs.rest, &edge)
            put_raw(&edges.buffer, &edge, sizeof(PathVisit))
        cdef PathVisit* following = <PathVisit*>edges.buffer.data
        while count:
            take_run(&runs, &number, &length)
            for _ in range(min(length, <uint64_t>count)):
                put_raw(&visits.buffer, &following[number], sizeof(PathVisit))
                following[number].rank += 1
                count -= 1
        return memoryview(visits)

    def walk(self, uint64_t node, uint64_t rank, int64_t most):
        """A path's steps from a visit on, but no more than `most`, and their length in bases."""
        cdef PathVisit visit = PathVisit(node, rank)
        cdef Bytes steps = Bytes()
        cdef int64_t index, length = 0
        with nogil:
            while visit.node and steps.buffer.size < 4 * most:
                index = self.sequence_index(visit.node)
                put_u32(&steps.buffer, 2 * index + (visit.node & 1))
                length += length_at(&self.sequences.table, index)
                self.follow(&visit)
            steps.trim()
        return memoryview(steps), length

    def joins(self, int64_t most):
        """Each edge is in the records of both its ends, and is taken from one."""
        cdef const SequenceTable* table = &self.sequences.table
        cdef Bytes joins = Bytes()
        cdef int64_t handle = 0
        with nogil:
            while handle < 2 * table.count and joins.buffer.size // 16 < most:
                self.put_joins(handle, &joins.buffer)
                handle += 1
            joins.trim()
        return memoryview(joins)

    def count_joins(self, int64_t first, int64_t end):
        """Of those that `joins` takes from a range of sequences."""
        cdef Bytes joins = Bytes()
        cdef int64_t handle, count = 0
        with nogil:
            for handle in range(2 * first, 2 * min(end, self.sequences.table.count)):
                joins.buffer.size = 0
                self.put_joins(handle, &joins.buffer)
                count += joins.buffer.size // 16
        return count

    def visited(self, int64_t first_id, int64_t count):
        """A byte for each of some consecutive IDs: whether any path visits its node."""
        cdef Bytes marks = Bytes(count)
        cdef int64_t index
        cdef Runs runs
        for index in range(count):
            self.open_record(2 * (first_id + index), &runs)
            put_byte(&marks.buffer, runs.edges > 0)
        return memoryview(marks)

    cdef int put_joins(self, int64_t handle, Buffer* out) except -1 nogil:
        cdef const SequenceTable* table = &self.sequences.table
        cdef uint64_t entry, leaving = end_side(table, handle >> 1, not handle & 1)
        cdef PathVisit edge = PathVisit(0, 0)
        cdef Runs runs
        self.open_record(2 * id_at(table, handle >> 1) + (handle & 1), &runs)
        for _ in range(runs.edges):
            take_edge(&runs.rest, &edge)
            if edge.node:
                entry = end_side(table, self.sequence_index(edge.node), edge.node & 1)
                if leaving <= entry:
                    put_u64(out, leaving)
                    put_u64(out, entry)
        return 0

    cdef inline int64_t sequence_index(self, uint64_t node) except -1 nogil:
        cdef int64_t index = index_of(&self.sequences.table, node >> 1)
        return index if index >= 0 else refuse_gbz("an edge to a node that has no bases")

    cdef int follow(self, PathVisit* visit) except -1 nogil:
        """Go on to the path's next visit."""
        cdef PathVisit edge = PathVisit(0, 0)
        cdef uint64_t number = 0, earlier = visit.rank
        cdef Runs runs
        self.open_record(visit.node, &runs)
        cdef Span edges = runs.rest
        if runs.edges != 1:
            for _ in range(runs.edges):
                take_edge(&runs.rest, &edge)
            find_edge(runs, visit.rank, &number, &earlier)
        edge.node = 0
        for _ in range(number + 1):
            take_edge(&edges, &edge)
        visit[0] = PathVisit(edge.node, edge.rank + earlier)
        return 0

    cdef int open_record(self, uint64_t node, Runs* runs) except -1 nogil:
        """Leaves `runs` before the record's edges."""
        cdef uint64_t number = node - self.node_offset if node else 0, end = self.size
        if 0 < node <= self.node_offset or number >= <uint64_t>self.index.count:
            refuse_gbz("a node that has no record")
        cdef uint64_t start = self.record_start(number)
        if number + 1 < <uint64_t>self.index.count:
            end = self.record_start(number + 1)
        if not start < end <= <uint64_t>self.size:
            refuse_gbz("an index is out of order")
        self.fetch(start, end, &runs.rest)
        if not take_varint(&runs.rest, &runs.edges) or runs.edges > <uint64_t>runs.rest.size:
            refuse_gbz("a record's edges")
        return 0

    cdef inline uint64_t record_start(self, int64_t number) noexcept nogil:
        """Scans and most paths go on to a record just ahead, where stepping beats searching."""
        if 0 <= number - self.last_number <= NEAR_RECORDS:
            for _ in range(number - self.last_number):
                self.last_bit = self.index.next_high_bit(self.last_bit)
        else:
            self.last_bit = self.index.high_bit(number)
        self.last_number = number
        return self.index.value(number, self.last_bit)

    cdef int fetch(self, int64_t start, int64_t end, Span* record) except -1 nogil:
        cdef int64_t got, first = start - start % WINDOW_BYTES
        cdef int slot = start // WINDOW_BYTES % WINDOWS
        cdef Buffer* window = &self.windows[slot]
        if self.window_starts[slot] != first or first + window.size < end:
            # A little more, for the record that lies across the window's end.
            window.size, self.window_starts[slot] = 0, first
            extend(window, min(max(end, first + WINDOW_BYTES + 1024), self.size) - first)
            got = pread(self.descriptor, window.data, window.size, self.start + first)
            if got != window.size:
                window.size = 0
                refuse_gbz("its records could not be read")
        record[0] = Span(window.data + (start - first), end - start)
        return 0


cdef inline int take_edge(Span* rest, PathVisit* edge) except -1 nogil:
    """An edge is the visit that the first path along it goes on to. Each counts from the last."""
    cdef uint64_t distance
    if not (take_varint(rest, &distance) and take_varint(rest, &edge.rank)):
        refuse_gbz("a record's edges")
    edge.node += distance
    return 0


cdef inline int take_run(Runs* runs, uint64_t* number, uint64_t* length) except -1 nogil:
    cdef uint64_t more = 0
    cdef uint32_t code, edges = runs.edges
    cdef bint is_whole = runs.rest.size > 0 and runs.edges > 0
    number[0] = length[0] = 0
    if runs.edges >= 255:
        is_whole = take_varint(&runs.rest, number) and take_varint(&runs.rest, length)
    elif is_whole:
        code = take_byte(&runs.rest)
        length[0] = code >> 1 if edges == 2 else code // edges  # two is usual, and dividing slow
        number[0] = code - length[0] * edges
        if (length[0] + 2) * edges > 256:  # the longest that one byte can say
            is_whole = take_varint(&runs.rest, &more)
    length[0] += 1 + more
    if not is_whole or number[0] >= runs.edges:
        refuse_gbz("a record's runs")
    return 0


cdef int find_edge(Runs runs, uint64_t rank, uint64_t* number, uint64_t* earlier) except -1 nogil:
    """The edge that a visit leaves by, and how many earlier visits leave by it."""
    cdef uint64_t other, length, passed = 0, by_first = 0
    cdef Runs again = runs
    while True:
        take_run(&runs, number, &length)
        if length > rank - passed:
            break
        passed += length
        by_first += 0 if number[0] else length
    earlier[0] = rank - passed
    if number[0] == 0 or runs.edges == 2:
        earlier[0] += passed - by_first if number[0] else by_first
        return 0
    while passed:
        take_run(&again, &other, &length)
        earlier[0] += length if other == number[0] else 0
        passed -= length
    return 0
