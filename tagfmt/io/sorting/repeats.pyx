"""Finding whether any of billions of names occurs twice, in a few megabytes of memory."""

from libc.string cimport memset

from tagfmt.io.memory.buffer cimport Bytes, extend, put, written
from tagfmt.io.memory.span cimport span_of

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

cdef enum:
    HASHES_PER_VISIT = 64

# A bucket's newest hashes. Its older pages are on disk, each pointing to the one before it.
ctypedef struct Page:
    uint64_t previous  # that page's offset plus one, or 0
    uint64_t hashes[PAGE_WORDS - 1]


cdef class RepeatFinder:
    """Takes two hashes for each name: one picks a bucket, the other is kept in it.

    That tells names apart by 73 bits, so a billion names give a false alarm in one file of 20,000.
    """

    cdef Bytes memory, waiting
    cdef Page* pages
    cdef uint64_t previous[BUCKETS]  # apart from the pages, so that they stay in cache
    cdef int counts[BUCKETS]
    cdef object directory, spill

    def __init__(self, directory):
        self.directory = directory
        self.memory, self.waiting = Bytes(BUCKETS * sizeof(Page)), Bytes()
        self.pages = <Page*>self.memory.buffer.data

    def add(self, hashes):
        """They wait until each bucket is due many, as reaching one costs a miss of the cache."""
        put(&self.waiting.buffer, span_of(hashes))
        if self.waiting.buffer.size >= BUCKETS * HASHES_PER_VISIT * sizeof(NameHash):
            with nogil:
                self.deal_out()

    def count_repeats(self):
        cdef Bytes table = Bytes(), hashes = Bytes()
        self.deal_out()
        return sum([repeats(self.gather(bucket, hashes), table) for bucket in range(BUCKETS)])

    def close(self):
        if self.spill is not None:
            self.spill.close()

    cdef int deal_out(self) except -1 nogil:
        cdef Span rest = written(&self.waiting.buffer)
        cdef int bucket
        self.waiting.buffer.size = 0
        while rest.size:
            bucket = take_u64(&rest) % BUCKETS
            self.pages[bucket].hashes[self.counts[bucket]] = take_u64(&rest)
            self.counts[bucket] += 1
            if self.counts[bucket] == PAGE_WORDS - 1:
                self.write_out(bucket)
        return 0

    cdef int write_out(self, int bucket) except -1 with gil:
        if self.spill is None:
            from tagfmt.io.files.spill import SpillFile

            self.spill = SpillFile(self.directory)
        self.pages[bucket].previous = self.previous[bucket]
        self.previous[bucket], self.counts[bucket] = self.spill.size + 1, 0
        self.spill.append((<char*>&self.pages[bucket])[:sizeof(Page)])
        return 0

    cdef Bytes gather(self, int bucket, Bytes hashes):
        cdef uint64_t previous = self.previous[bucket]
        cdef Span page
        hashes.buffer.size = 0
        put_raw(&hashes.buffer, self.pages[bucket].hashes, 8 * self.counts[bucket])
        while previous:
            stored = self.spill.read(previous - 1, sizeof(Page))
            page = span_of(stored)
            previous = take_u64(&page)
            put(&hashes.buffer, page)
        return hashes


cdef Py_ssize_t repeats(Bytes hashes, Bytes table) except -1:
    cdef uint64_t* values = <uint64_t*>hashes.buffer.data
    cdef Py_ssize_t index, slot, found = 0, size = 4, count = hashes.buffer.size // 8
    while size < 2 * count:
        size *= 2
    table.buffer.size = 0
    cdef uint64_t* slots = <uint64_t*>memset(extend(&table.buffer, 8 * size), 0, 8 * size)
    for index in range(count):
        slot = values[index] >> 1 & (size - 1)
        while slots[slot] and slots[slot] >> 1 != values[index] >> 1:
            slot = (slot + 1) & (size - 1)
        found += slots[slot] != 0 and not slots[slot] & values[index] & 1
        slots[slot] = values[index]
    return found
