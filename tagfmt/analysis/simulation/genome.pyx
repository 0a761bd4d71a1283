"""The places that a fragment can come from."""

cimport cython

from tagfmt.analysis.simulation.random_bits cimport draw_below
from tagfmt.graph.placements cimport Extent, Placement, end_position
from tagfmt.io.memory.buffer cimport put_raw
from tagfmt.io.memory.limits cimport MAX_LENGTH


@cython.final
cdef class Genome:
    """The parts of some contigs that the graph has."""

    def __init__(self, sequences, contigs):
        cdef UnbrokenPart stretch = UnbrokenPart(Site(0, 0), 0, 0)
        self.index, self.stretch_bytes = ContigIndex(sequences, contigs), Bytes()
        found = [each for contig in range(len(contigs)) for each in unbroken(self.index, contig)]
        for length, contig, start in [*sorted(found, reverse=True), (0, 0, 0)]:
            stretch = UnbrokenPart(
                Site(contig, start), length, stretch.bases_before + stretch.length
            )
            put_raw(&self.stretch_bytes.buffer, &stretch, sizeof(UnbrokenPart))
        self.stretches = <const UnbrokenPart*>self.stretch_bytes.buffer.data
        self.count, self.longest = len(found), self.stretches[0].length

    cdef Site draw_locus(self, int64_t length, Random* random) noexcept nogil:
        """Each place where so many bases fit is as likely as any other. There must be one."""
        cdef int64_t low = 0, high = self.count_fitting(length), middle
        cdef int64_t place = draw_below(random, self.places_before(high, length))
        while high - low > 1:
            middle = (low + high) // 2
            if self.places_before(middle, length) <= place:
                low = middle
            else:
                high = middle
        cdef Site start = self.stretches[low].start
        return Site(start.contig, start.position + place - self.places_before(low, length))

    cdef int64_t count_fitting(self, int64_t length) noexcept nogil:
        cdef int64_t low = 0, high = self.count, middle
        while low < high:
            middle = (low + high) // 2
            if self.stretches[middle].length >= length:
                low = middle + 1
            else:
                high = middle
        return low

    cdef int64_t places_before(self, int64_t number, int64_t length) noexcept nogil:
        return self.stretches[number].bases_before - number * (length - 1)


cdef list unbroken(ContigIndex index, int32_t contig):
    """The (length, contig, start) of each of a contig's stretches."""
    cdef Extent extent = index.extents[contig]
    if extent.is_unbroken:
        return [(extent.covered, contig, extent.origin)] if extent.covered else []
    cdef const Placement* first = index.search(contig, 0)
    cdef int64_t end = 0
    found = []
    while first < index.end_of(contig):
        index.check_step(first, end)
        end = max(index.reach(contig, first.position, MAX_LENGTH) + 1, end_position(first))
        found.append((end - first.position, contig, first.position))
        first = index.search(contig, end)
    index.check()
    return found
