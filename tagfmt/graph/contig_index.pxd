from libc.stdint cimport int32_t, int64_t, uint32_t

from tagfmt.io.memory.buffer cimport Arena, Bytes
from tagfmt.io.memory.simd cimport prefetch_bytes
from tagfmt.io.memory.span cimport Span
from tagfmt.model.path cimport Base, Path, Step
from tagfmt.model.sequences cimport SequenceTable, Sequences

# One step of a contig. Sequences are given by index.
ctypedef struct Placement:
    uint32_t position, length
    uint32_t sequence, offset
    int32_t contig
    bint reverse

# Where a contig's placements are, and a coarse table of them: entry i is the first placement that
# ends after `origin + (i << shift)`. A search of all of them would miss the cache at every step.
ctypedef struct Extent:
    int64_t first, end
    int64_t origin, shortcuts, shortcut_count
    int shift
    bint is_unbroken
    int64_t circumference  # 0 unless positions past the end go on from the start

# A letter that a contig has in its FASTA and not in the graph.
ctypedef struct Spelling:
    int64_t place  # the contig's number times 2^32, plus the position
    char letter

# Numbers of placements.
ctypedef struct Visits:
    const uint32_t* numbers
    Py_ssize_t count


cdef class ContigIndex:
    cdef Sequences sequences
    cdef const SequenceTable* table
    cdef Bytes placement_bytes, extent_bytes, shortcut_bytes, visit_bytes, visit_start_bytes
    cdef const Placement* placements  # by contig, then by position
    cdef const Extent* extents
    cdef const uint32_t* visits  # numbers of placements, by sequence
    cdef const uint32_t* visit_starts
    cdef Bytes spelling_bytes
    cdef const Spelling* spellings  # by place
    cdef int64_t spelling_count
    cdef int add_extent(self, int64_t first) except -1
    cdef int add_walk(self, int32_t contig, int64_t contig_length, object walk) except -1
    cdef int64_t last_end(self, int32_t contig) noexcept
    cdef int index_sequences(self) except -1 nogil
    cdef const Placement* search(self, int32_t contig, int64_t position) noexcept nogil
    cdef const Placement* end_of(self, int32_t contig) noexcept nogil
    cdef Base base_at(self, int32_t contig, int64_t position) noexcept nogil
    cdef int64_t reach(self, int32_t contig, int64_t position, int64_t distance) noexcept nogil
    cdef bint knows(self, int32_t contig, int64_t start, int64_t end) noexcept nogil
    cdef bint starts_step(self, int32_t contig, int64_t position) noexcept nogil
    cdef bint runs_backwards(self, int32_t contig, int64_t position) noexcept nogil
    cdef int fetch_round(
        self, int32_t contig, int64_t start, int64_t end, Span* bases, Arena* arena
    ) except -1 nogil
    cdef int lift(
        self, int32_t contig, int64_t start, int64_t end, Path* path, Arena* arena
    ) except -1 nogil
    cdef int respell(self, int64_t place, Span* bases, Arena* arena) except -1 nogil
    cdef int fetch_own(
        self, int32_t contig, int64_t start, int64_t end, Span* bases, Arena* arena
    ) except -1 nogil
    cdef int fetch(
        self, int32_t contig, int64_t start, int64_t end, Span* bases, Arena* arena
    ) except -1 nogil


cdef inline Visits visits_to(ContigIndex contigs, int64_t sequence) noexcept nogil:
    """The placements of the sequence with an index, of which -1 has none."""
    if sequence < 0:
        return Visits(NULL, 0)
    cdef const uint32_t* starts = contigs.visit_starts + sequence
    return Visits(contigs.visits + starts[0], starts[1] - starts[0])


cdef inline void prefetch_search(
    ContigIndex contigs, int32_t contig, int64_t position
) noexcept nogil:
    cdef const Extent* extent = &contigs.extents[contig]
    cdef int64_t entry = extent.shortcuts + ((position - extent.origin) >> extent.shift)
    prefetch_bytes(contigs.shortcut_bytes.buffer.data + 4 * entry, 8)


cdef inline bint holds(const Placement* placement, int64_t offset) noexcept nogil:
    return 0 <= offset - placement.offset < placement.length


cdef inline const Placement* only_placement(
    ContigIndex contigs, Visits visits, Step step
) noexcept nogil:
    """NULL unless the step's sequence has one visit, and that holds all of the step."""
    if visits.count != 1:
        return NULL
    cdef const Placement* placement = &contigs.placements[visits.numbers[0]]
    if holds(placement, step.offset) and holds(placement, step.offset + step.length - 1):
        return placement
    return NULL


cdef inline int64_t position_of(
    const Placement* placement, int64_t offset, int64_t length
) noexcept nogil:
    """Where some bases of the placed sequence begin on the contig."""
    if placement.reverse:
        return placement.position + (<int64_t>placement.offset + placement.length - offset - length)
    return placement.position + (offset - placement.offset)
