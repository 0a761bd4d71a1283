"""Telling whether a jump in a path is one of the graph's joins."""

cimport cython
from libc.string cimport memset

from tagfmt.graph.sides cimport side_at
from tagfmt.io.memory.buffer cimport extend
from tagfmt.io.memory.hashing cimport mix
from tagfmt.io.memory.span cimport Span, span_of, take_u64
from tagfmt.model.sequences cimport SequenceTable, index_of


@cython.final
cdef class JoinSet:
    """Keeps a 64-bit hash of each join, which is as good as the join for counting."""

    def __init__(self, Sequences sequences, joins):
        cdef Span rest = span_of(joins)
        cdef Py_ssize_t size = 16
        cdef uint64_t a, b, mark
        cdef uint64_t* slot
        while size < rest.size * 3 // 4:
            size *= 2
        self.sequences, self.slots = sequences, Bytes(size)
        memset(extend(&self.slots.buffer, size), 0, size)
        with nogil:
            while rest.size:
                a, b = take_u64(&rest), take_u64(&rest)
                slot = self.slot_for(a, b, &mark)
                slot[0] = mark

    cdef uint64_t* slot_for(self, uint64_t a, uint64_t b, uint64_t* mark) noexcept nogil:
        cdef uint64_t* slots = <uint64_t*>self.slots.buffer.data
        cdef uint64_t mask = self.slots.buffer.size // 8 - 1
        mark[0] = mix(mix(1, min(a, b)), max(a, b)) | 1
        cdef uint64_t index = mark[0] >> 1 & mask
        while slots[index] and slots[index] != mark[0]:
            index = (index + 1) & mask
        return &slots[index]

    cdef int64_t number_of(self, uint64_t a, uint64_t b) noexcept nogil:
        """That of a join's slot; -1 if the sides have none."""
        cdef uint64_t mark
        cdef const uint64_t* slot = self.slot_for(a, b, &mark)
        return slot - <const uint64_t*>self.slots.buffer.data if slot[0] else -1

    cdef int64_t number_between(self, Step step, Step following) noexcept nogil:
        cdef const SequenceTable* table = &self.sequences.table
        return self.number_of(
            side(table, step, not step.reverse), side(table, following, following.reverse)
        )

    cdef bint connects(self, Step step, Step following) noexcept nogil:
        return self.number_between(step, following) >= 0


cdef inline uint64_t side(const SequenceTable* table, Step step, bint right) noexcept nogil:
    return side_at(
        index_of(table, step.sequence), step.offset + (step.length - 1 if right else 0), right
    )
