from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t

from tagfmt.graph.placements cimport Extent, Placement, end_position
from tagfmt.io.memory.buffer cimport Arena, Bytes
from tagfmt.io.memory.simd cimport prefetch_bytes
from tagfmt.io.memory.span cimport Span
from tagfmt.model.path cimport Base, Path, Step
from tagfmt.model.sequences cimport SequenceTable, Sequences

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
    cdef readonly object arrays, stored
    cdef Bytes extent_bytes, number_bytes
    cdef int64_t count, owner_count, placement_count
    cdef const Extent* extents
    cdef const int32_t* numbers  # of the contigs, by owner; -1 for one that is not among them
    cdef const Placement* placements  # by owner, then by position; and then a blank one
    cdef const uint32_t* shortcuts
    cdef const uint32_t* visits  # numbers of placements, by sequence
    cdef const uint32_t* visit_starts
    cdef bint is_stored, is_damaged
    cdef Bytes spelling_bytes
    cdef const Spelling* spellings  # by place
    cdef int64_t spelling_count
    cdef int adopt(self, list contigs, list owners) except -1
    cdef int check(self) except -1 nogil
    cdef bint is_sound(self, const Placement* placement) noexcept nogil
    cdef Visits checked_visits(self, int64_t sequence) noexcept nogil
    cdef int check_step(self, const Placement* placement, int64_t position) except -1 nogil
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
    if <uint64_t>sequence >= <uint64_t>contigs.table.count:
        return Visits(NULL, 0)
    if contigs.is_stored:
        return contigs.checked_visits(sequence)
    cdef const uint32_t* starts = contigs.visit_starts + sequence
    return Visits(contigs.visits + starts[0], starts[1] - starts[0])


cdef inline int32_t contig_of(ContigIndex contigs, const Placement* placement) noexcept nogil:
    return contigs.numbers[placement.owner]


cdef inline void prefetch_search(
    ContigIndex contigs, int32_t contig, int64_t position
) noexcept nogil:
    cdef const Extent* extent = &contigs.extents[contig]
    cdef int64_t entry = extent.shortcuts + ((position - extent.origin) >> extent.shift)
    prefetch_bytes(<const char*>(contigs.shortcuts + entry), 8)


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


cdef inline bint passes_over(
    const SequenceTable* table, const Placement* placement, int64_t offset
) noexcept nogil:
    """A contig has one copy of an overlap, but the other lies at the same positions."""
    return holds(placement, offset) or table.link_count
