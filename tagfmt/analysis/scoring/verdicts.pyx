"""Judging each read against the truth, once the sorter has brought its base maps together."""

from libc.stdint cimport int64_t
from libc.string cimport memset

from tagfmt.analysis.scoring.base_maps cimport Diagonal, Heading, step_along, take_diagonal
from tagfmt.io.memory.buffer cimport (
    Buffer, Bytes, Scratch, extend, put_number, put_number_then, put_text, put_then, reset,
)
from tagfmt.io.memory.fail cimport shown
from tagfmt.io.memory.span cimport Span, after, at, equal, find, nothing, part, span_of
from tagfmt.io.sorting.blocks cimport Block
from tagfmt.io.sorting.ordering cimport Item
from tagfmt.model.alignment cimport NO_MAPQ
from tagfmt.model.copies cimport count_copied
from tagfmt.model.sequences cimport Sequences

from tagfmt.errors import DataError

ctypedef struct Score:
    int64_t reads, correct, wrong, unmapped, missing, exact, extra
    int64_t mappable  # reads that the truth maps
    int64_t mapped_at[256]
    int64_t correct_at[256]
    int64_t identities[101]


cdef class Judge:
    """Scores the reads of some blocks. Input 0 is the truth.

    `inputs_by_run` tells whose each base map is, with -1 for a run that was given up and redone.
    """

    cdef Bytes inputs_by_run, score_bytes, found_bytes
    cdef readonly Bytes differences
    cdef Score* scores
    cdef Span* found  # each input's base map of the current read
    cdef list files, name_bytes
    cdef Span* names
    cdef Bytes name_spans
    cdef Py_ssize_t count
    cdef double min_overlap
    cdef bint lists_differences
    cdef Sequences overlapping  # the graph, if it has overlaps
    cdef Scratch scratch

    def __init__(
        self, inputs_by_run, files, names, double min_overlap, bint lists_differences,
        Sequences graph,
    ):
        self.files, self.count = files, len(files)
        self.overlapping = graph if graph is not None and graph.links is not None else None
        self.scratch = Scratch()
        self.min_overlap, self.lists_differences = min_overlap, lists_differences
        self.inputs_by_run = zeroed(8 * len(inputs_by_run))
        for run, input in enumerate(inputs_by_run):
            (<int64_t*>self.inputs_by_run.buffer.data)[run] = input
        self.score_bytes, self.found_bytes = zeroed(
            self.count * sizeof(Score)
        ), zeroed(self.count * sizeof(Span))
        self.scores = <Score*>self.score_bytes.buffer.data
        self.found = <Span*>self.found_bytes.buffer.data
        self.name_bytes, self.name_spans = names, zeroed(self.count * sizeof(Span))
        self.names = <Span*>self.name_spans.buffer.data
        for input, name in enumerate(names):
            self.names[input] = span_of(name)
        self.differences = Bytes()

    def judge(self, Block block):
        cdef Py_ssize_t index = 0
        with nogil:
            while index < block.count:
                index = self.judge_read(block, index)
        return self

    def add(self, Judge other):
        cdef Py_ssize_t index
        for index in range(self.score_bytes.buffer.size // 8):
            (<int64_t*>self.scores)[index] += (<int64_t*>other.scores)[index]

    def score(self, Py_ssize_t input):
        return self.scores[range(self.count)[input]]

    cdef Py_ssize_t judge_read(self, Block block, Py_ssize_t index) except -1 nogil:
        """Returns where the next read's base maps begin."""
        cdef Span read = block.item(index).key
        cdef int64_t input
        for input in range(self.count):
            self.found[input] = nothing()
        while index < block.count and equal(block.item(index).key, read):
            self.note(block.item(index))
            index += 1
        for input in range(1, self.count):
            if self.found[0].size:
                self.judge_input(input, read)
            else:
                self.scores[input].extra += self.found[input].size > 0
        return index

    cdef int note(self, Item item) except -1 nogil:
        cdef int64_t input = (<int64_t*>self.inputs_by_run.buffer.data)[item.number]
        if input >= 0 and self.found[input].size:
            with gil:
                raise DataError(
                    "this read has two primary alignments; flag all but one as secondary (0x100)",
                    self.files[input], read=shown(part(item.key, 0, find(item.key, c"\t"))),
                )
        if input >= 0:
            self.found[input] = item.record
        return 0

    cdef int judge_input(self, Py_ssize_t input, Span read) except -1 nogil:
        cdef Score* score = &self.scores[input]
        cdef Span truth = after(self.found[0], sizeof(Heading)), own = after(
            self.found[input], sizeof(Heading)
        )
        cdef int64_t needed = aligned_bases(truth), agreed = self.agreeing_bases(truth, own)
        # Not by multiplying: 0.55 * 100 comes to a little more than 55.
        cdef bint is_correct = agreed > 0 and <double>agreed / needed >= self.min_overlap
        if needed == 0:
            is_correct = own.size == 0
        cdef int mapq = at(self.found[input], 0) % NO_MAPQ  # an unknown MAPQ vouches for nothing
        score.reads += 1
        score.mappable += needed > 0
        if own.size:
            score.mapped_at[mapq] += 1
            score.correct_at[mapq] += is_correct
            score.identities[<int>at(self.found[input], 1)] += 1
        if is_correct:
            score.correct += 1
            score.exact += equal(truth, own) or (
                self.overlapping is not None and agreed == needed == aligned_bases(own)
            )
            return 0
        score.wrong += own.size > 0
        score.missing += self.found[input].size == 0
        score.unmapped += self.found[input].size == sizeof(Heading)
        return self.list_difference(input, read, agreed, needed) if self.lists_differences else 0

    cdef int64_t agreeing_bases(self, Span first, Span second) except -1 nogil:
        """The read's bases that two maps put on the same oriented base, or on copies of one."""
        cdef int64_t bases = 0, start, end, a_end, b_end
        cdef Diagonal a, b
        cdef bint has_both = take_diagonal(&first, &a) and take_diagonal(&second, &b)
        while has_both:
            a_end, b_end = <int64_t>a.start + a.length, <int64_t>b.start + b.length
            start, end = max(a.start, b.start), min(a_end, b_end)
            if a.sequence == b.sequence and a.diagonal == b.diagonal and a.reverse == b.reverse:
                bases += max(0, end - start)
            elif self.overlapping is not None and start < end:
                reset(&self.scratch.arena)
                bases += count_copied(
                    &self.overlapping.table, step_along(a, start, end), step_along(b, start, end),
                    &self.scratch.arena,
                )
            has_both = take_diagonal(&first, &a) if a_end <= b_end else take_diagonal(&second, &b)
        return bases

    cdef int list_difference(
        self, Py_ssize_t input, Span read, int64_t agreed, int64_t needed
    ) except -1 nogil:
        cdef Buffer* out = &self.differences.buffer
        cdef Span own = self.found[input]
        put_then(out, self.names[input], c"\t")
        put_then(out, read, c"\t")
        if own.size > <Py_ssize_t>sizeof(Heading):
            put_text(out, "wrong\t")
            put_mapq(out, at(own, 0))
        else:
            put_text(out, "unmapped\t*\t" if own.size else "missing\t*\t")
        put_number_then(out, agreed, c"\t")
        put_number_then(out, needed, c"\t")
        put_first_base(out, self.found[0], "\t")
        return put_first_base(out, own, "\n")


cdef Bytes zeroed(Py_ssize_t size):
    cdef Bytes memory = Bytes(size)
    memset(extend(&memory.buffer, size), 0, size)
    return memory


cdef int64_t aligned_bases(Span stretches) noexcept nogil:
    cdef int64_t bases = 0
    cdef Diagonal stretch
    while take_diagonal(&stretches, &stretch):
        bases += stretch.length
    return bases


cdef int put_mapq(Buffer* out, int mapq) except -1 nogil:
    return put_text(out, "*\t") if mapq == NO_MAPQ else put_number_then(out, mapq, c"\t")


cdef int put_first_base(Buffer* out, Span base_map, const char* ending) except -1 nogil:
    cdef Span stretches = after(base_map, sizeof(Heading))
    cdef Diagonal first
    if take_diagonal(&stretches, &first):
        put_number_then(out, first.sequence, c":")
        put_number(
            out, first.diagonal - first.start if first.reverse else first.diagonal + first.start
        )
        put_text(out, ":-" if first.reverse else ":+")
    else:
        put_text(out, "*")
    return put_text(out, ending)
