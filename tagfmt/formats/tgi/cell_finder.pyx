"""Finding which cells of the graph the lines of a chunk touch. index.py has the format."""

from libc.stdint cimport UINT64_MAX, int64_t, uint64_t
from libc.string cimport memset

from tagfmt.io.memory.buffer cimport Buffer, Bytes, new_buffer, put_raw, written
from tagfmt.io.memory.hashing cimport mix
from tagfmt.io.memory.simd cimport big_endian
from tagfmt.io.memory.span cimport part, span_of
from tagfmt.io.sorting.blocks cimport Entry, sorted_block
from tagfmt.io.sorting.ordering cimport BY_CONTENT
from tagfmt.model.path cimport Step
from tagfmt.records.keys cimport OrderedKernel
from tagfmt.records.offsets cimport Locator, locator_for, virtual_offset
from tagfmt.records.syntax cimport WITH_PATH, Core

cdef enum:
    WINDOW_BITS = 12
    GROUP_BITS = 6
    MOST_WINDOWS = 1024  # a tuple with more is listed once, as touching all of its sequence
    RECENT = 1024
    NEAR_BYTES = 1 << 15  # of the file; lines closer than this share an entry

WINDOW = 1 << WINDOW_BITS
GROUP = 1 << GROUP_BITS

ctypedef struct CellEntry:
    uint64_t sequence, window, start, end


cdef class CellFinder(OrderedKernel):
    """Makes a sorted `block` of index entries."""

    cdef Locator locator
    cdef uint64_t start, end  # of the current line
    cdef Py_ssize_t recent[RECENT]  # by a hash of the cell: its latest entry's number, plus one
    cdef readonly object block

    def __init__(self, file_info):
        super().__init__(file_info, "position")
        memset(self.recent, 0, sizeof(self.recent))

    def find(self, chunk, block_starts):
        self.locator = locator_for(span_of(chunk.data), span_of(block_starts))
        self.run(chunk)
        self.block = sorted_block(self.trimmed(), Bytes(), self.serialise(), BY_CONTENT)
        return self

    cdef int handle(self) except -1 nogil:
        cdef Buffer key = new_buffer(self.context.arena)
        cdef Core core
        cdef Step step
        if self.record.is_aside:
            return 0
        self.syntax.read_core(self.record.data, WITH_PATH, &core, &self.context)
        cdef Py_ssize_t prescribed = self.put_key(&key, &core, 0)
        self.check_order(part(written(&key), 0, prescribed))
        self.start = virtual_offset(&self.locator, self.record.data.data)
        self.end = virtual_offset(&self.locator, self.cursor.rest.data)
        if core.start.sequence < 0:
            self.add(UINT64_MAX, 0)
        for step in core.path.steps[:core.path.count]:
            if step.length:
                self.add_step(step)
        return 0

    cdef int add_step(self, Step step) except -1 nogil:
        cdef int64_t window, first = step.offset >> WINDOW_BITS
        cdef int64_t last = (step.offset + step.length - 1) >> WINDOW_BITS
        if last - first >= MOST_WINDOWS:
            return self.add(step.sequence, UINT64_MAX)
        for window in range(first, last + 1):
            self.add(step.sequence if window else step.sequence >> GROUP_BITS << GROUP_BITS, window)
        return 0

    cdef int add(self, uint64_t sequence, uint64_t window) except -1 nogil:
        cdef Py_ssize_t* slot = &self.recent[mix(sequence, window << 32) % RECENT]
        cdef CellEntry* latest = <CellEntry*>self.out.data + slot[0] - 1 if slot[0] else NULL
        cdef CellEntry entry = CellEntry(sequence, window, self.start, self.end)
        if latest and latest.sequence == sequence and latest.window == window and (
            self.start >> 16 <= (latest.end >> 16) + NEAR_BYTES
        ):
            latest.end = self.end
            return 0
        put_raw(self.out, &entry, sizeof(CellEntry))
        slot[0] = self.out.size // sizeof(CellEntry)
        return 0

    cdef Bytes serialise(self):
        """Make the entries big-endian, so that they sort as bytes, and list them for the sorter."""
        cdef uint64_t* words = <uint64_t*>self.out.data
        cdef Bytes listed = Bytes()
        cdef Py_ssize_t index
        cdef Entry entry
        for index in range(self.out.size // 8):
            words[index] = big_endian(words[index])
        for index in range(self.out.size // sizeof(CellEntry)):
            entry = Entry(0, 0, index * sizeof(CellEntry), sizeof(CellEntry), index)
            put_raw(&listed.buffer, &entry, sizeof(Entry))
        return listed
