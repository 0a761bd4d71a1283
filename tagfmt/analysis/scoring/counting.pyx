"""The counts behind stats. They are an Encoder's output: one Counts for each chunk."""

from libc.stdint cimport int64_t
from libc.string cimport memset

from tagfmt.graph.contig_index cimport ContigIndex
from tagfmt.graph.join_set cimport JoinSet
from tagfmt.io.memory.buffer cimport Buffer, extend
from tagfmt.io.memory.span cimport Span, span_of
from tagfmt.model.alignment cimport (
    DUPLICATE, PAIRED, PROPER, SECONDARY, Alignment, is_mapped, linear_mapq,
)
from tagfmt.model.context cimport Context
from tagfmt.model.fragment cimport Fragment
from tagfmt.model.matches cimport Matches, count_matches, identity_percent
from tagfmt.model.path cimport Step
from tagfmt.model.pieces cimport read_length
from tagfmt.projection.anchors cimport count_anchored
from tagfmt.records.codec cimport Encoder

cdef enum:
    EXACT_LENGTHS = 1000
    LENGTH_BINS = EXACT_LENGTHS + 90 * 8  # then 90 for each power of ten

ctypedef struct Counts:
    int64_t reads, mapped, paired, proper, duplicates, secondary, perfect, clipped
    int64_t bases, aligned_bases, matching_bases, inserted_bases, clipped_bases
    int64_t off_reference_bases, jumps, joins
    int64_t mapq[256]
    int64_t identities[101]
    int64_t lengths[LENGTH_BINS]


cdef class Counter(Encoder):
    """`reference` and `joins` are None where there is no graph."""

    cdef ContigIndex reference
    cdef JoinSet joins

    def __init__(self, ContigIndex reference, JoinSet joins):
        self.reference, self.joins = reference, joins

    cdef int encode(self, Fragment* fragment, Buffer* out, Context* context) except -1 nogil:
        if out.size == 0:
            memset(extend(out, sizeof(Counts)), 0, sizeof(Counts))
        cdef Counts* counts = <Counts*>out.data
        cdef Py_ssize_t index
        for index in range(fragment.count):
            if fragment.alignments[index].is_unselected:
                continue
            if fragment.alignments[index].flags & SECONDARY:
                counts.secondary += 1
            else:
                self.count_read(&fragment.alignments[index], counts, context)
        return fragment.count

    cdef int count_read(
        self, const Alignment* read, Counts* counts, Context* context
    ) except -1 nogil:
        counts.reads += 1
        counts.paired += read.flags & PAIRED != 0
        counts.duplicates += read.flags & DUPLICATE != 0
        counts.lengths[length_bin(read_length(read))] += 1
        if not is_mapped(read):
            return 0
        cdef Matches matches = count_matches(&read.cigar)
        cdef bint follows_graph = self.count_jumps(read, counts)
        counts.mapped += 1
        counts.proper += read.flags & PROPER != 0
        counts.mapq[linear_mapq(read.mapq)] += 1
        counts.identities[identity_percent(matches)] += 1
        counts.perfect += follows_graph and matches.matching == read_length(read)
        counts.clipped += matches.clipped > 0
        counts.bases += read_length(read)
        counts.aligned_bases += matches.aligned
        counts.matching_bases += matches.matching
        counts.inserted_bases += matches.inserted
        counts.clipped_bases += matches.clipped
        if self.reference is not None:
            counts.off_reference_bases += matches.aligned - count_anchored(
                read, self.reference, context.arena
            )
        return 0

    cdef bint count_jumps(self, const Alignment* read, Counts* counts) noexcept nogil:
        """Tell whether all are joins. With no graph, any jump to another sequence may be one."""
        cdef const Step* steps = read.path.steps
        cdef Py_ssize_t index, joins = 0
        for index in range(1, read.path.count):
            if self.joins is None:
                joins += steps[index - 1].sequence != steps[index].sequence
            else:
                joins += self.joins.connects(steps[index - 1], steps[index])
        counts.jumps += read.path.count - 1
        counts.joins += joins
        return joins == read.path.count - 1


cdef inline int length_bin(int64_t length) noexcept nogil:
    cdef int powers = 0
    if length < EXACT_LENGTHS:
        return length
    while length >= 100:
        length //= 10
        powers += 1
    return min(EXACT_LENGTHS + 90 * (powers - 2) + length - 10, LENGTH_BINS - 1)


cdef class Totals:
    """The sum of chunks' Counts."""

    cdef Counts counts

    def add(self, chunk_counts):
        cdef Span part = span_of(chunk_counts)
        cdef Py_ssize_t index
        for index in range(min(part.size, sizeof(Counts)) // 8):
            (<int64_t*>&self.counts)[index] += (<const int64_t*>part.data)[index]

    def figures(self):
        """By the names that Stats has for them."""
        figures = <dict>self.counts
        for name in ("mapq", "identities", "lengths"):
            figures[name] = {value: count for value, count in enumerate(figures[name]) if count}
        figures["lengths"] = {shortest_in(bin): count for bin, count in figures["lengths"].items()}
        return figures


def shortest_in(bin):
    powers, digits = divmod(bin - EXACT_LENGTHS, 90)
    return bin if bin < EXACT_LENGTHS else (digits + 10) * 10 ** (powers + 2)
