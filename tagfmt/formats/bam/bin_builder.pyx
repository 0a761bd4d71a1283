"""Building the bins of a BAI or CSI index."""

from libc.stdint cimport int64_t, uint64_t
from libc.stdlib cimport qsort

from tagfmt.formats.bam.bins cimport BAI_SHIFT, bin_of, first_bin
from tagfmt.io.memory.buffer cimport (
    Buffer, Bytes, new_buffer, patch_u32, put, put_raw, put_u32, put_u64, written,
)
from tagfmt.io.memory.fail cimport fail
from tagfmt.io.memory.span cimport part, span_of
from tagfmt.model.alignment cimport UNMAPPED
from tagfmt.records.keys cimport OrderedKernel
from tagfmt.records.offsets cimport Locator, locator_for, virtual_offset
from tagfmt.records.syntax cimport WITH_PATH, Core

# Consecutive records in one bin.
ctypedef struct BinRun:
    int64_t bin
    uint64_t start, end


cdef class BinBuilder(OrderedKernel):
    """Unlike other kernels, one of these takes every chunk of a file in turn."""

    cdef int depth
    cdef bint is_csi
    cdef Locator locator
    cdef Bytes finished  # the index of the contigs before the current one
    cdef Bytes runs, windows  # of the current contig; a window has its first record's offset
    cdef int64_t contig, mapped, unmapped, unplaced

    def __init__(self, file_info, int depth, bint is_csi):
        super().__init__(file_info, "position")
        self.depth, self.is_csi = depth, is_csi
        self.finished, self.runs, self.windows = Bytes(), Bytes(), Bytes()

    def add(self, chunk, block_starts):
        self.locator = locator_for(span_of(chunk.data), span_of(block_starts))
        self.run(chunk)

    def finish(self):
        """All of the index that follows its count of contigs."""
        self.move_to(len(self.file_info.references))
        put_u64(&self.finished.buffer, self.unplaced)
        return memoryview(self.finished)

    cdef int handle(self) except -1 nogil:
        cdef Buffer key = new_buffer(self.context.arena)
        cdef Core core
        self.syntax.read_core(self.record.data, WITH_PATH, &core, &self.context)
        cdef Py_ssize_t prescribed = self.put_key(&key, &core, 0)
        self.check_order(part(written(&key), 0, prescribed))
        if core.start.sequence < 0:
            self.unplaced += 1
            return 0
        self.move_to(core.start.sequence)
        self.unmapped += core.flags & UNMAPPED != 0
        self.mapped += core.flags & UNMAPPED == 0
        cdef int64_t start = max(core.path.steps.offset, 0)
        return self.add_record(start, start + core.path.steps.length)

    cdef int add_record(self, int64_t start, int64_t end) except -1 nogil:
        if end > 1LL << (BAI_SHIFT + 3 * self.depth):
            fail("the record ends at {0}, far past its contig's end; correct the header's LN", end)
        cdef BinRun run = BinRun(bin_of(start, end, BAI_SHIFT, self.depth), 0, 0)
        run.start = virtual_offset(&self.locator, self.record.data.data)
        run.end = virtual_offset(&self.locator, self.cursor.rest.data)
        cdef BinRun* last = <BinRun*>(self.runs.buffer.data + self.runs.buffer.size) - 1
        if self.runs.buffer.size and last.bin == run.bin:
            last.end = run.end
        else:
            put_raw(&self.runs.buffer, &run, sizeof(BinRun))
        # Windows that no record touches get the next record's offset, which is as good.
        while self.windows.buffer.size // 8 <= (end - 1) >> BAI_SHIFT:
            put_u64(&self.windows.buffer, run.start)
        return 0

    cdef int move_to(self, int64_t contig) except -1 nogil:
        cdef Buffer* out = &self.finished.buffer
        while self.contig < contig:
            self.put_bins(out)
            if not self.is_csi:
                put_u32(out, self.windows.buffer.size // 8)
                put(out, written(&self.windows.buffer))
            self.runs.buffer.size = self.windows.buffer.size = self.mapped = self.unmapped = 0
            self.contig += 1
        return 0

    cdef int put_bins(self, Buffer* out) except -1 nogil:
        cdef BinRun* runs = <BinRun*>self.runs.buffer.data
        cdef Py_ssize_t first = 0, bins = 0, count_at = out.size
        cdef Py_ssize_t count = self.runs.buffer.size // sizeof(BinRun)
        put_u32(out, 0)
        if count == 0:
            return 0
        cdef uint64_t start = runs[0].start, end = runs[count - 1].end
        qsort(runs, count, sizeof(BinRun), compare_runs)
        while first < count:
            first += self.put_bin(out, runs + first, count - first)
            bins += 1
        self.put_metadata(out, start, end)
        patch_u32(out, count_at, bins + 1)
        return 0

    cdef Py_ssize_t put_bin(self, Buffer* out, BinRun* runs, Py_ssize_t most) except -1 nogil:
        """Write the runs of the first bin, joining those that meet in a block; count those used."""
        cdef Py_ssize_t index, used = 1, kept = 1
        while used < most and runs[used].bin == runs.bin:
            if runs[used].start >> 16 <= runs[kept - 1].end >> 16:
                runs[kept - 1].end = runs[used].end
            else:
                runs[kept] = runs[used]
                kept += 1
            used += 1
        put_u32(out, runs.bin)
        if self.is_csi:
            put_u64(out, (<uint64_t*>self.windows.buffer.data)[first_window(runs.bin, self.depth)])
        put_u32(out, kept)
        for index in range(kept):
            put_u64(out, runs[index].start)
            put_u64(out, runs[index].end)
        return used

    cdef int put_metadata(self, Buffer* out, uint64_t start, uint64_t end) except -1 nogil:
        """The pseudo-bin that samtools idxstats reads."""
        put_u32(out, first_bin(self.depth + 1) + 1)
        if self.is_csi:
            put_u64(out, 0)
        put_u32(out, 2)
        put_u64(out, start)
        put_u64(out, end)
        put_u64(out, self.mapped)
        return put_u64(out, self.unmapped)


cdef int64_t first_window(int64_t bin, int depth) noexcept nogil:
    cdef int level = depth
    while first_bin(level) > bin:
        level -= 1
    return (bin - first_bin(level)) << 3 * (depth - level)


cdef int compare_runs(const void* first, const void* second) noexcept nogil:
    cdef const BinRun* a = <const BinRun*>first
    cdef const BinRun* b = <const BinRun*>second
    if a.bin != b.bin:
        return -1 if a.bin < b.bin else 1
    return (a.start > b.start) - (a.start < b.start)


def level_start(int level):
    return first_bin(level)
