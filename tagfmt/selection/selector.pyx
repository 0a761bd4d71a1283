"""Telling whether a record, or an alignment, is one that the job takes."""

cimport cython
from libc.stdint cimport int64_t
from libc.stdlib cimport rand, srand

from tagfmt.io.memory.buffer cimport new_buffer, put_u64, written
from tagfmt.io.memory.span cimport is_star
from tagfmt.model.alignment cimport PAIRED, READS_AFTER, READS_BEFORE, is_mapped, mapq_number
from tagfmt.model.copies cimport Copies, Copy, find_passed_copies
from tagfmt.model.fragment cimport Fragment
from tagfmt.model.linear cimport without_place
from tagfmt.model.sequences cimport id_at
from tagfmt.records.codec cimport Encoder
from tagfmt.records.read_names cimport put_mate_name
from tagfmt.records.syntax cimport WITH_FLAGS, WITH_PATH

ctypedef struct Range:
    int64_t sequence, start, end


@cython.final
cdef class Intervals:
    """Sorted and apart; sequence -1 is the unplaced.

    They `need_alignment` if they are on the graph, and the records on contigs. On a `graph`
    that has overlaps, a path also lies on the other copies of its bases.
    """

    def __init__(self, intervals, bint need_alignment=False, Sequences graph=None):
        self.overlapping = graph if graph is not None and graph.links is not None else None
        self.ranges, self.need_alignment = Bytes(), need_alignment
        for interval in intervals:
            for number in interval:
                put_u64(&self.ranges.buffer, <int64_t>number)

    cdef bint overlaps(self, Step step) noexcept nogil:
        cdef const Range* ranges = <const Range*>self.ranges.buffer.data
        cdef Py_ssize_t count = self.ranges.buffer.size // sizeof(Range)
        cdef Py_ssize_t low = 0, high = count, middle
        while low < high:
            middle = (low + high) // 2
            if ranges[middle].sequence < step.sequence or (
                ranges[middle].sequence == step.sequence and ranges[middle].end <= step.offset
            ):
                low = middle + 1
            else:
                high = middle
        return (
            low < count
            and ranges[low].sequence == step.sequence
            and ranges[low].start < step.offset + step.length
        )

    cdef int has_copy_of(self, const Path* path, Arena* arena) except -1 nogil:
        cdef Copies copies
        cdef Copy copy
        find_passed_copies(&self.overlapping.table, path, &copies, arena)
        for copy in copies.items[:copies.count]:
            copy.step.sequence = id_at(&self.overlapping.table, copy.step.sequence)
            if self.overlaps(copy.step):
                return True
        return False


@cython.final
cdef class Selector:
    """A Selection, made for one input. If it `is_inverted`, it takes those that do not pass."""

    def __init__(
        self, selection, Vocabulary words=None, Intervals regions=None, Intervals targets=None,
        bint is_inverted=False,
    ):
        self.words, self.regions, self.targets = words, regions, targets
        self.required, self.excluded = selection.require_flags, selection.exclude_flags
        self.min_mapq, self.share = selection.min_mapq, selection.share
        self.names, self.leaves_names_out = selection.names, selection.leaves_names_out
        self.test = Program(selection.test) if selection.test else None
        if selection.columns and not is_inverted:
            self.columns = Program(selection.columns)
        self.is_inverted = is_inverted
        self.has_only_flags = self.share >= 1 and (
            regions is targets is self.names is self.test is None
        )
        if selection.seed:  # samtools scrambles it so, and we want the same reads
            srand(selection.seed % 2**32)
            self.seed = rand()

    cdef int read(self, Span data, Subject* subject, Context* context) except -1 nogil:
        """Make a subject of one of the input's records."""
        cdef bint has_places = self.regions is not None or self.targets is not None
        subject.data, subject.alignment, subject.context = data, NULL, context
        subject.has_record = subject.has_fields = False
        return self.words.syntax.read_core(
            data, WITH_PATH if has_places else WITH_FLAGS, &subject.core, context
        )

    cdef int passes(self, Subject* subject) except -1 nogil:
        return self.accepts(subject.core.flags, subject.core.mapq) and (self.has_only_flags or (
            self.is_sampled(subject.core.name)
            and (self.names is None or self.leaves_names_out != self.is_listed(
                subject.core.name, subject.core.flags, subject.context
            ))
            and (self.regions is None or self.lies_in(self.regions, subject))
            and (self.targets is None or self.lies_in(self.targets, subject))
            and (self.test is None or self.test.holds(self.words, subject))
        ))

    cdef int takes(self, Subject* subject) except -1 nogil:
        return self.passes(subject) != self.is_inverted

    cdef int put_row(self, Subject* subject, Buffer* out) except -1 nogil:
        return self.columns.put_row(self.words, subject, out)

    cdef bint accepts(self, int flags, double mapq) noexcept nogil:
        return (
            flags & self.required == self.required and not flags & self.excluded
            and mapq >= self.min_mapq
        )

    cdef int rules_out(self, Span name, Context* context) except -1 nogil:
        """Whether its name alone shows that none of a fragment is taken, to spare decoding it."""
        if self.is_inverted or is_star(name):
            return False
        return not self.is_sampled(name) or (
            self.names is not None and not self.leaves_names_out
            and not self.is_listed(name, PAIRED | READS_AFTER, context)
            and not self.is_listed(name, PAIRED | READS_BEFORE, context)
        )

    cdef int is_listed(self, Span name, int flags, Context* context) except -1 nogil:
        """Outside SAM, a read also goes by its name in FASTQ, with /1 or /2."""
        cdef Buffer own = new_buffer(context.arena)
        if self.names.find(name) >= 0:
            return True
        if self.words.is_linear or not flags & PAIRED:
            return False
        put_mate_name(&own, name, flags & READS_BEFORE != 0)
        return self.names.find(written(&own)) >= 0

    cdef bint is_sampled(self, Span name) noexcept nogil:
        """By samtools' hash, which is X31 and then Wang's."""
        cdef uint32_t key = 0
        cdef Py_ssize_t index
        if self.share >= 1:
            return True
        for index in range(name.size):
            key = 31 * key + name.data[index]
        key ^= self.seed
        key += ~(key << 15)
        key ^= key >> 10
        key += key << 3
        key ^= key >> 6
        key += ~(key << 11)
        key ^= key >> 16
        return key & 0xffffff < self.share * 0x1000000

    cdef int lies_in(self, Intervals intervals, Subject* subject) except -1 nogil:
        cdef const Path* path = &subject.core.path
        cdef Step step
        if intervals.need_alignment:
            path = &self.words.alignment_of(subject).path
        if path.count == 0:
            return subject.core.start.sequence < 0 and intervals.overlaps(Step(-1, 0, 1, False))
        for step in path.steps[:path.count]:
            if step.length and intervals.overlaps(step):
                return True
        return intervals.overlapping is not None and (
            intervals.has_copy_of(path, subject.context.arena)
        )


cdef void make_subject(
    Subject* subject, const Alignment* alignment, const Linear* projected, Context* context
) noexcept nogil:
    """Make a subject of an alignment, or of a record that it has been `projected` to."""
    subject.data, subject.alignment, subject.context = alignment.record, alignment, context
    subject.record = projected[0] if projected else without_place(alignment)
    subject.has_record = subject.has_fields = True
    subject.core.name, subject.core.flags = alignment.name, subject.record.flags
    subject.core.mapq = (
        projected.mapq if projected else mapq_number(alignment.mapq, is_mapped(alignment))
    )
    subject.core.path, subject.core.start.sequence = alignment.path, -1


cdef class AlignmentJudge(Encoder):
    """Marks the alignments that are not taken; and of the others writes the columns, if any."""

    cdef Selector selector

    def __init__(self, Selector selector):
        self.selector = selector

    cdef int encode(self, Fragment* fragment, Buffer* out, Context* context) except -1 nogil:
        cdef Py_ssize_t index, taken = 0
        cdef Subject subject
        for index in range(fragment.count):
            make_subject(&subject, &fragment.alignments[index], NULL, context)
            fragment.alignments[index].is_unselected = not self.selector.takes(&subject)
            if not fragment.alignments[index].is_unselected:
                taken += 1
                if self.selector.columns is not None:
                    self.selector.put_row(&subject, out)
        return taken

    cdef int comment(self, Span line, Buffer* out, Context* context) except -1 nogil:
        return 0
