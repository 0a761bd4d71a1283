"""Finding whether any of billions of names occurs twice, in a few megabytes of memory."""

from libc.stdint cimport uint64_t
from libc.string cimport memset

from tagfmt.io.buffer cimport Bytes, extend, put, put_u64
from tagfmt.io.span cimport Span, after, span_of, take_u64

cdef extern from *:
    """
    /* Under AddressSanitizer megabytes are slow to allocate, and small pages get to spill. */
    #ifdef __SANITIZE_ADDRESS__
    enum { BUCKETS = 4, PAGE_WORDS = 8 };
    #else
    /* Pages a power of two apart would all compete for the same lines of the cache. */
    enum { BUCKETS = 1024, PAGE_WORDS = 2040 };
    #endif
    """
    enum: BUCKETS, PAGE_WORDS

# A bucket's newest hashes. Its older pages are on disk, each pointing to the one before it.
ctypedef struct Page:
    uint64_t previous  # that page's offset plus one, or 0
    uint64_t count
    uint64_t hashes[PAGE_WORDS - 2]


cdef class RepeatFinder:
    """Takes two 64-bit hashes for each name: one picks a bucket, the other is kept in it.

    That tells names apart by 74 bits, so a billion names give a false alarm in one file of 40,000.
    """

    cdef Bytes memory
    cdef Page* pages
    cdef object directory, spill

    def __init__(self, directory):
        cdef int bucket
        self.directory = directory
        self.memory = Bytes(BUCKETS * sizeof(Page))
        self.pages = <Page*>self.memory.buffer.data
        for bucket in range(BUCKETS):
            self.pages[bucket].previous = self.pages[bucket].count = 0

    def add(self, hashes):
        cdef Span rest = span_of(hashes)
        cdef Page* page
        with nogil:
            while rest.size:
                page = &self.pages[take_u64(&rest) % BUCKETS]
                page.hashes[page.count] = take_u64(&rest) or 1  # 0 marks an empty slot
                page.count += 1
                if page.count == PAGE_WORDS - 2:
                    self.write_out(page)

    def has_repeat(self):
        cdef Bytes table = Bytes(), hashes = Bytes()
        cdef int bucket
        for bucket in range(BUCKETS):
            if repeats(self.gather(&self.pages[bucket], hashes), table):
                return True
        return False

    def close(self):
        if self.spill is not None:
            self.spill.close()

    cdef int write_out(self, Page* page) except -1 with gil:
        if self.spill is None:
            from tagfmt.io.spill import SpillFile

            self.spill = SpillFile(self.directory)
        offset = self.spill.size
        self.spill.append((<char*>page)[:sizeof(Page)])
        page.previous, page.count = offset + 1, 0
        return 0

    cdef Bytes gather(self, const Page* newest, Bytes hashes):
        cdef uint64_t index, previous = newest.previous
        cdef Span page
        hashes.buffer.size = 0
        for index in range(newest.count):
            put_u64(&hashes.buffer, newest.hashes[index])
        while previous:
            stored = self.spill.read(previous - 1, sizeof(Page))
            page = span_of(stored)
            put(&hashes.buffer, after(page, 16))
            previous = take_u64(&page)
        return hashes


cdef int repeats(Bytes hashes, Bytes table) except -1:
    cdef uint64_t* values = <uint64_t*>hashes.buffer.data
    cdef Py_ssize_t index, slot, size = 4, count = hashes.buffer.size // 8
    while size < 2 * count:
        size *= 2
    table.buffer.size = 0
    cdef uint64_t* slots = <uint64_t*>memset(extend(&table.buffer, 8 * size), 0, 8 * size)
    for index in range(count):
        slot = values[index] & (size - 1)
        while slots[slot]:
            if slots[slot] == values[index]:
                return True
            slot = (slot + 1) & (size - 1)
        slots[slot] = values[index]
    return False
