"""What the sequences off the contigs stand in for, which a read wholly on them cannot tell.

A bubble is a group of such sequences that are joined to each other. It replaces the stretch of a
contig between the outermost places that it is joined to.
"""

cimport cython

from tagfmt.graph.contig_index cimport Placement, Visits, holds, position_of, visits_to
from tagfmt.graph.off_contig cimport group_off_sequences
from tagfmt.graph.sides cimport offset_of, sequence_of
from tagfmt.io.memory.buffer cimport put_raw
from tagfmt.io.memory.span cimport take_u64
from tagfmt.model.sequences cimport index_of
from tagfmt.projection.locus cimport nowhere, spanning
from tagfmt.projection.piece cimport PLACING_BASES

cdef enum:
    NO_BUBBLE = -1
    SEVERAL_CONTIGS = -2


@cython.final
cdef class Bubbles(FromJoins):
    """A root among the `parents` has NO_BUBBLE, less one and the number of its Locus, if any."""

    def __init__(self, contigs, read_joins):
        FromJoins.__init__(self, contigs, read_joins)
        self.leaps = Leaps(contigs, read_joins)

    cdef int find(self, int64_t sequence, Locus* replaced) except -1 nogil:
        """Tell whether the sequence with an ID is in a bubble on one contig."""
        self.need()
        cdef const Locus* locus = self.locus_at(index_of(self.contigs.table, sequence))
        replaced[0] = locus[0] if locus else nowhere()
        return replaced.contig >= 0

    cdef int gather(self, Span joins) except -1:
        cdef uint64_t a, b
        self.parent_bytes, self.locus_bytes = Bytes(), Bytes()
        with nogil:
            self.parents = group_off_sequences(self.contigs, joins, &self.parent_bytes.buffer)
            self.number_roots()
            while joins.size:
                a, b = take_u64(&joins), take_u64(&joins)
                self.attach(a, b)
                self.attach(b, a)
        return 0

    cdef int number_roots(self) except -1 nogil:
        cdef Locus none = nowhere()
        cdef int64_t index
        for index in range(self.contigs.table.count):
            if self.parents[index] >= 0:
                continue
            if -self.parents[index] < PLACING_BASES or visits_to(self.contigs, index).count:
                self.parents[index] = NO_BUBBLE
            else:
                put_raw(&self.locus_bytes.buffer, &none, sizeof(Locus))
                self.parents[index] = NO_BUBBLE - self.locus_bytes.buffer.size // sizeof(Locus)
        return 0

    cdef void attach(self, uint64_t off, uint64_t on) noexcept nogil:
        cdef Locus* locus = self.locus_at(sequence_of(off))
        if locus == NULL or sequence_of(on) >= self.contigs.table.count:
            return
        cdef Visits visits = visits_to(self.contigs, sequence_of(on))
        cdef int64_t position, offset = offset_of(on)
        cdef const Placement* placement
        cdef Py_ssize_t index
        for index in range(visits.count):
            placement = &self.contigs.placements[visits.numbers[index]]
            if not holds(placement, offset):
                continue
            position = position_of(placement, offset, 1)
            if locus.contig == nowhere().contig:
                locus[0] = Locus(placement.contig, position, position + 1, False)
            elif locus.contig == placement.contig:
                locus[0] = spanning(locus[0], Locus(0, position, position + 1, False))
            else:
                locus.contig = SEVERAL_CONTIGS

    cdef Locus* locus_at(self, int64_t index) noexcept nogil:
        if not 0 <= index < self.contigs.table.count:
            return NULL
        cdef int32_t root = self.parents[index if self.parents[index] < 0 else self.parents[index]]
        if root == NO_BUBBLE:
            return NULL
        return <Locus*>self.locus_bytes.buffer.data + (NO_BUBBLE - root - 1)
