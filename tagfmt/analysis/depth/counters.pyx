"""Adding alignments to a Coverage. What these write is its carries."""

cimport cython
from libc.stdint cimport int64_t

from tagfmt.analysis.depth.coverage cimport Coverage
from tagfmt.graph.bubbles cimport Bubbles
from tagfmt.graph.contig_index cimport ContigIndex
from tagfmt.io.memory.buffer cimport Buffer, Bytes, new_buffer, put_raw, put_u64, written
from tagfmt.io.memory.span cimport Span
from tagfmt.model.alignment cimport UNMAPPED, is_mapped, mapq_number
from tagfmt.model.cigar cimport Cigar, Interval, Op, is_aligned, is_skip
from tagfmt.model.context cimport Context
from tagfmt.model.copies cimport Copies, Copy, find_passed_copies
from tagfmt.model.fragment cimport Fragment
from tagfmt.model.linear cimport Linear
from tagfmt.model.path cimport Step, Walker, next_stretch, part_of, walk
from tagfmt.model.sequences cimport SequenceTable, index_of
from tagfmt.projection.piece cimport Piece, Rules
from tagfmt.projection.project cimport usual_rules
from tagfmt.projection.template cimport Projected, Template, fill_mate, lay_out, piece_flags
from tagfmt.records.codec cimport Encoder
from tagfmt.records.kernel cimport Kernel
from tagfmt.records.linear cimport LinearSyntax
from tagfmt.selection.words cimport Subject


cdef bint is_counted(Selector chosen, const Alignment* alignment) noexcept nogil:
    return is_mapped(alignment) and not alignment.is_unselected and (
        chosen.accepts(alignment.flags, mapq_number(alignment.mapq, True))
    )


cdef class BaseCounter(Encoder):
    """On the graph's sequences, laid end to end."""

    cdef Coverage coverage
    cdef Selector chosen
    cdef bint matches_only

    def __init__(self, Coverage coverage, Selector chosen, matches_only):
        self.coverage, self.chosen, self.matches_only = coverage, chosen, matches_only

    cdef int encode(self, Fragment* fragment, Buffer* out, Context* context) except -1 nogil:
        cdef Py_ssize_t index, counted = 0
        for index in range(fragment.count):
            if is_counted(self.chosen, &fragment.alignments[index]):
                self.count(&fragment.alignments[index], out, context.graph)
                if context.graph.link_count:
                    self.count_copies(&fragment.alignments[index], out, context)
                counted += 1
        return counted

    cdef int count(
        self, const Alignment* alignment, Buffer* out, const SequenceTable* graph
    ) except -1 nogil:
        """Steps on neighbouring sequences often make one stretch."""
        cdef Walker walker = walk(&alignment.path)
        cdef int64_t left, first, start = 0, end = 0
        cdef Step step
        cdef Op op
        for op in alignment.cigar.ops[:alignment.cigar.count]:
            left = op.length if is_aligned(op.code) else 0
            while left:
                step = next_stretch(&walker, left)
                left -= step.length
                if self.matches_only and op.code != c"=":
                    continue
                first = graph.starts[index_of(graph, step.sequence)] + step.offset
                if first != end and first + step.length != start:
                    self.coverage.add(start, end, out)
                    start = end = first
                start, end = min(start, first), max(end, first + step.length)
        return self.coverage.add(start, end, out)

    cdef int count_copies(
        self, const Alignment* alignment, Buffer* out, Context* context
    ) except -1 nogil:
        cdef Copies copies
        cdef Copy copy
        find_passed_copies(context.graph, &alignment.path, &copies, context.arena)
        cdef Buffer runs = new_buffer(context.arena)
        list_counted(&alignment.cigar, self.matches_only, &runs)
        for copy in copies.items[:copies.count]:
            self.count_copy(copy, written(&runs), out, context.graph)
        return 0

    cdef int count_copy(
        self, Copy copy, Span listed, Buffer* out, const SequenceTable* graph
    ) except -1 nogil:
        cdef const Interval* runs = <const Interval*>listed.data
        cdef Py_ssize_t middle, low = 0, count = listed.size // sizeof(Interval), high = count
        cdef int64_t first, end
        while low < high:
            middle = (low + high) // 2
            if runs[middle].end <= copy.start:
                low = middle + 1
            else:
                high = middle
        while low < count and runs[low].start < copy.start + copy.step.length:
            first = max(runs[low].start - copy.start, 0)
            end = min(runs[low].end - copy.start, copy.step.length)
            self.add(part_of(copy.step, first, end - first), out, graph)
            low += 1
        return 0

    cdef int add(self, Step step, Buffer* out, const SequenceTable* graph) except -1 nogil:
        cdef int64_t start = graph.starts[step.sequence] + step.offset
        return self.coverage.add(start, start + step.length, out)


cdef int list_counted(const Cigar* cigar, bint matches_only, Buffer* runs) except -1 nogil:
    """As Intervals along the path."""
    cdef Interval run = Interval(0, 0)
    cdef Op op
    for op in cigar.ops[:cigar.count]:
        run = Interval(run.end, run.end + (op.length if is_aligned(op.code) else 0))
        if op.code == c"=" or (is_aligned(op.code) and not matches_only):
            put_raw(runs, &run, sizeof(Interval))
    return 0


cdef class BothCounters(Encoder):
    cdef Encoder first, second

    def __init__(self, Encoder first, Encoder second):
        self.first, self.second = first, second

    cdef int encode(self, Fragment* fragment, Buffer* out, Context* context) except -1 nogil:
        self.first.encode(fragment, out, context)
        return self.second.encode(fragment, out, context)


@cython.final
cdef class Row:
    """Where each of some contigs starts among a Coverage's bases. One of no length is left out."""

    cdef Bytes places

    def __init__(self, starts, lengths):
        self.places = Bytes()
        for start, length in zip(starts, lengths, strict=True):
            put_u64(&self.places.buffer, start)
            put_u64(&self.places.buffer, length)

    cdef int add(
        self, Coverage coverage, int contig, int64_t position, const Cigar* cigar,
        bint matches_only, Buffer* out,
    ) except -1 nogil:
        cdef const int64_t* place = <const int64_t*>self.places.buffer.data + 2 * contig
        cdef Op op
        for op in cigar.ops[:cigar.count]:
            if op.code == c"=" or (is_aligned(op.code) and not matches_only):
                coverage.add(
                    place[0] + position, place[0] + min(position + op.length, place[1]), out
                )
            position += op.length if is_aligned(op.code) or is_skip(op.code) else 0
        return 0


cdef class ProjectedCounter(Encoder):
    """On contigs, with the flags and MAPQ that each record would have in SAM."""

    cdef Coverage coverage
    cdef Selector chosen
    cdef Row row
    cdef ContigIndex contigs
    cdef Bubbles bubbles
    cdef Rules rules

    def __init__(self, coverage, chosen, matches_only, row, contigs, Bubbles bubbles):
        self.coverage, self.chosen, self.row = coverage, chosen, row
        self.contigs, self.bubbles, self.rules = contigs, bubbles, usual_rules(bubbles)
        self.rules.eqx = matches_only

    cdef int encode(self, Fragment* fragment, Buffer* out, Context* context) except -1 nogil:
        cdef Template template
        cdef Py_ssize_t index, counted = 0
        if fragment.count:
            lay_out(self.contigs, &self.rules, fragment, &template, context)
        for index in range(fragment.count):
            if not fragment.alignments[index].is_unselected:
                counted += self.count(&template, &template.reads[index], out)
        return counted

    cdef int count(
        self, const Template* template, const Projected* read, Buffer* out
    ) except -1 nogil:
        cdef Py_ssize_t index, counted = 0
        cdef const Piece* piece
        cdef Linear record
        for index in range(read.projection.count):
            piece = &read.projection.pieces[index]
            record.flags = piece_flags(read, index)
            fill_mate(self.contigs, template, read, index, &record)
            if self.chosen.accepts(record.flags, piece.mapq):
                self.row.add(
                    self.coverage, piece.contig, piece.position, &piece.body, self.rules.eqx, out
                )
                counted += 1
        return counted


cdef class LinearCounter(Kernel):
    """SAM and BAM records where they lie, without decoding them."""

    cdef LinearSyntax linear
    cdef Coverage coverage
    cdef Selector chosen, selector
    cdef Row row

    def __init__(self, file_info, selector, skip_invalid, *, coverage, chosen, row):
        super().__init__(file_info, skip_invalid)
        self.selector = selector
        self.linear, self.coverage, self.chosen, self.row = self.syntax, coverage, chosen, row

    cdef int handle(self) except -1 nogil:
        cdef Linear record
        cdef Subject subject
        if self.selector is not None:
            self.selector.read(self.record.data, &subject, &self.trial)
            if not self.selector.takes(&subject):
                return 0
        self.linear.parse_place(self.record.data, &record, &self.context)
        if record.contig >= 0 <= record.position and not record.flags & UNMAPPED and (
            self.chosen.accepts(record.flags, record.mapq)
        ):
            self.row.add(
                self.coverage, record.contig, record.position, &record.cigar, False, self.out
            )
            self.records += 1
        return 0
