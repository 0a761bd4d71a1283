"""Whether the lines in a record's gp field can be trusted.

The seal tells, on the graph that it was made on. On any other it fails, even on the one that the
first was sampled from. So where a file's first seals fail, lines are judged by what they say.
"""

cimport cython
from libc.stdint cimport int64_t

from tagfmt.formats.sam.graph_path cimport parse_original, seal_of, take_seal
from tagfmt.graph.belonging cimport belongs_to_graph
from tagfmt.io.memory.buffer cimport Arena
from tagfmt.io.memory.span cimport nothing, take, take_until
from tagfmt.model.alignment cimport REVERSE, SECONDARY, UNMAPPED, Alignment, clear
from tagfmt.model.canonical cimport add_matches
from tagfmt.model.cigar cimport (
    Cigar, Op, count_op, is_aligned, is_in_seq, is_skip, measure, no_cigar,
)
from tagfmt.model.context cimport STALE_PATH, tally
from tagfmt.model.fields cimport find_own_field, value_of
from tagfmt.model.path cimport Base, Step, part_of
from tagfmt.records.kernel cimport Kernel
from tagfmt.records.linear cimport LinearSyntax


@cython.final
cdef class Seals:
    def __init__(self, ContigIndex contigs, graph, source):
        self.contigs, self.layout = contigs, graph.layout_digest
        if contigs.table.bases != NULL and not graph.is_linear_reference:
            poll = SealPoll(source, self)
            poll.run(source.first_records)
            self.may_be_foreign = poll.lead <= 0

    cdef int trusts(self, Span* value, const Linear* record, Context* context) except -1 nogil:
        """Consumes the field's start, and leaves its lines."""
        cdef int64_t seal = take_seal(value)
        if seal == <int64_t>seal_of(record, self.contigs, self.layout) or (
            seal >= 0 and self.may_be_foreign
            and are_borne_out(value[0], record, self.contigs, context)
        ):
            return True
        tally(context, STALE_PATH)
        return False

    cdef int holds(self, Span* value, const Linear* record) except -1 nogil:
        return take_seal(value) == <int64_t>seal_of(record, self.contigs, self.layout)


cdef class SealPoll(Kernel):
    cdef Seals seals
    cdef readonly int64_t lead  # of the seals that hold over those that fail

    def __init__(self, source, Seals seals):
        Kernel.__init__(self, source, True)
        self.seals = seals

    cdef int handle(self) except -1 nogil:
        cdef Linear record
        (<LinearSyntax>self.syntax).parse(self.record.data, &record, &self.context)
        cdef Span value = value_of(find_own_field(record.fields, "gp"))
        if value.size:
            self.lead += 1 if self.seals.holds(&value, &record) else -1
        return 0

    cdef int keeps_aside(self) except -1 nogil:
        return False


cdef int are_borne_out(
    Span lines, const Linear* record, ContigIndex contigs, Context* context
) except -1 nogil:
    """All hold on the graph, and the record shows no sign of having been moved or clipped."""
    cdef Alignment line
    cdef bint is_placed = record.contig >= 0 and not record.flags & UNMAPPED, is_own = True
    while lines.size:
        if not take_sound_line(&lines, record, &line, context) or (
            is_own and is_placed and is_cut_short(record, &line, contigs)
        ):
            return False
        is_own = False
    return not (is_placed and is_misplaced(record, contigs, context.arena))


cdef int take_sound_line(
    Span* lines, const Linear* record, Alignment* line, Context* context
) except -1 nogil:
    clear(line)
    line.flags, line.seq = record.flags, record.seq
    cdef int64_t flags = parse_original(take_until(lines, c"|"), line, context)
    if flags & SECONDARY and measure(&line.cigar).in_seq != line.seq.size:
        line.seq = nothing()  # it is clipped otherwise than the record that carries it
    return flags >= 0 and belongs_to_graph(line, context)


cdef int is_misplaced(const Linear* record, ContigIndex contigs, Arena* arena) except -1 nogil:
    """Most of its bases are not the contig's."""
    cdef Span read, under, seq = record.seq
    cdef int64_t position = record.position
    cdef Cigar found = no_cigar()
    cdef Op op
    for op in record.cigar.ops[:record.cigar.count]:
        read = take(&seq, op.length if is_in_seq(op.code) else 0)
        if is_aligned(op.code):
            contigs.fetch(record.contig, position, position + read.size, &under, arena)
            add_matches(&found, read, under, arena)
        position += op.length if is_aligned(op.code) or is_skip(op.code) else 0
    return count_op(&found, c"X") > count_op(&found, c"=")


cdef bint is_cut_short(
    const Linear* record, const Alignment* line, ContigIndex contigs
) noexcept nogil:
    """It clips a match that the line has straight on along the contig; projection never does."""
    cdef int64_t last = record.seq.size - 1, end = record.position + measure(&record.cigar).on_path
    cdef int64_t left = clipped(&record.cigar, 0, 1) - 1
    cdef int64_t right = last + 1 - clipped(&record.cigar, record.cigar.count - 1, -1)
    if (line.flags ^ record.flags) & REVERSE:
        left, right = last - left, last - right
    return (
        aligns_to(line, left, contigs.base_at(record.contig, record.position - 1))
        or aligns_to(line, right, contigs.base_at(record.contig, end))
    )


cdef int64_t clipped(const Cigar* cigar, Py_ssize_t index, int direction) noexcept nogil:
    while 0 <= index < cigar.count and cigar.ops[index].code == c"H":
        index += direction
    if 0 <= index < cigar.count and cigar.ops[index].code == c"S":
        return cigar.ops[index].length
    return 0


cdef bint aligns_to(const Alignment* line, int64_t index, Base base) noexcept nogil:
    """Whether a base of SEQ is on that of the graph, and matches it."""
    cdef int64_t along = 0
    cdef Op op
    for op in line.cigar.ops[:line.cigar.count if index >= 0 else 0]:
        if is_in_seq(op.code) and index < op.length:
            return op.code == c"=" and is_on_path_at(line, along + index, base)
        index -= op.length if is_in_seq(op.code) else 0
        along += op.length if is_aligned(op.code) else 0
    return False


cdef bint is_on_path_at(const Alignment* line, int64_t along, Base base) noexcept nogil:
    cdef Step step
    for step in line.path.steps[:line.path.count]:
        if along < step.length:
            step = part_of(step, along, 1)
            return step.sequence == base.sequence and step.offset == base.offset
        along -= step.length
    return False
