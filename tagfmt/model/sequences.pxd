from libc.stdint cimport int64_t, uint32_t, uint64_t

from tagfmt.io.memory.buffer cimport Arena
from tagfmt.io.memory.limits cimport MAX_LENGTH
from tagfmt.io.memory.simd cimport count_ones
from tagfmt.io.memory.span cimport Span
from tagfmt.model.path cimport Path, Step

# Which of 64 consecutive IDs the graph has, and how many it has before them.
ctypedef struct IdBlock:
    uint64_t present
    int64_t before

# From the end of one sequence to the start of another, each as a handle. overlaps.pxd has the rest.
ctypedef struct Link:
    uint32_t source, target
    uint32_t overlap  # bases at those ends that stand for each other

# A graph's sequences in order of ID. A sequence's place in that order is its index.
ctypedef struct SequenceTable:
    int64_t count
    int64_t total  # bases
    int64_t first_id
    const int64_t* ids  # NULL when they are consecutive
    const IdBlock* id_blocks  # from `first_id` on; NULL if the IDs are to be searched
    int64_t id_block_count
    const int64_t* starts  # of each sequence in `bases`, and the end of the last
    const char* bases  # in upper case; NULL when only the lengths are known
    const Link* links
    int64_t link_count  # 0 unless some overlap, and then all are here
    void* owner  # its Sequences


cdef class Sequences:
    cdef SequenceTable table
    cdef readonly object ids, id_blocks, starts, bases, links
    cdef public object file  # that it is from; None if only a header implies it
    cdef bytes checked_bases(self, Span bases)
    cdef int refuse_damage(self) except -1 with gil


cdef int64_t search_id(const SequenceTable* table, int64_t sequence) noexcept nogil
cdef int64_t checked_length(const SequenceTable* table, int64_t index) except -1 nogil
cdef int refuse_step(const SequenceTable* table, Step step) except -1 nogil
cdef int require_bases(const SequenceTable* table, const char* purpose) except -1 with gil
cdef int spell(
    const SequenceTable* table, const Path* path, Span* bases, Arena* arena
) except -1 nogil


cdef inline int64_t rank_of(const SequenceTable* table, int64_t sequence) noexcept nogil:
    cdef uint64_t offset = sequence - table.first_id, bit = 1ULL << (offset & 63)
    if offset >> 6 >= table.id_block_count or not table.id_blocks[offset >> 6].present & bit:
        return -1
    cdef IdBlock block = table.id_blocks[offset >> 6]
    cdef uint64_t index = <uint64_t>block.before + count_ones(block.present & (bit - 1))
    return index if index < table.count else -1


cdef inline int64_t index_of(const SequenceTable* table, int64_t sequence) noexcept nogil:
    """The index of the sequence with an ID, or -1."""
    if sequence < table.first_id:
        return -1
    if table.ids:
        return rank_of(table, sequence) if table.id_blocks else search_id(table, sequence)
    return sequence - table.first_id if sequence - table.first_id < table.count else -1


cdef inline int64_t id_at(const SequenceTable* table, int64_t index) noexcept nogil:
    return table.ids[index] if table.ids else table.first_id + index


cdef inline int64_t length_at(const SequenceTable* table, int64_t index) noexcept nogil:
    """-1 where the table is corrupt: one that is mapped from a file is not checked in advance."""
    cdef int64_t start = table.starts[index], end = table.starts[index + 1]
    return end - start if 0 <= start <= end <= table.total and end - start <= MAX_LENGTH else -1


cdef inline bint overruns(const SequenceTable* table, int64_t index, Step step) noexcept nogil:
    return step.offset + step.length > length_at(table, index)


cdef inline int64_t checked_index(const SequenceTable* table, Step step) except -1 nogil:
    """The index of a step's sequence, given that the step lies within it."""
    cdef int64_t index = index_of(table, step.sequence)
    if index < 0 or overruns(table, index, step):
        refuse_step(table, step)
    return index


cdef inline Span bases_at(
    const SequenceTable* table, int64_t index, int64_t offset, int64_t length
) noexcept nogil:
    return Span(table.bases + table.starts[index] + offset, length)


cdef inline int64_t index_holding(
    const SequenceTable* table, int64_t base, int64_t first, int64_t last
) noexcept nogil:
    """Which of the sequences `first` to `last` has a base, counted along all of them in a row."""
    cdef int64_t middle
    while first < last:
        middle = (first + last + 1) // 2
        if table.starts[middle] <= base:
            first = middle
        else:
            last = middle - 1
    return first
