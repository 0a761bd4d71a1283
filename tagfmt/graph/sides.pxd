# A join is two sides of bases. A side is 64 bits: its sequence's index, its base's offset, and 1
# for the right (3') side. store.py has the same for Python.

from libc.stdint cimport int64_t, uint64_t

from tagfmt.model.sequences cimport SequenceTable, length_at


cdef inline uint64_t side_at(int64_t index, int64_t offset, bint right) noexcept nogil:
    return <uint64_t>index << 32 | <uint64_t>offset << 1 | right


cdef inline uint64_t end_side(const SequenceTable* table, int64_t index, bint right) noexcept nogil:
    return side_at(index, length_at(table, index) - 1 if right else 0, right)


cdef inline int64_t sequence_of(uint64_t side) noexcept nogil:
    return side >> 32


cdef inline bint is_right(uint64_t side) noexcept nogil:
    return side & 1


cdef inline int64_t offset_of(uint64_t side) noexcept nogil:
    return (side & 0xffffffffULL) >> 1


cdef inline bint is_end(const SequenceTable* table, uint64_t side) noexcept nogil:
    return sequence_of(side) < table.count and side == end_side(
        table, sequence_of(side), is_right(side)
    )
