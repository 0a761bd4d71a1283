"""Canonical form: the one spelling of an alignment. No read base changes its graph base."""

from libc.stdint cimport int64_t

from tagfmt.io.memory.fail cimport fail
from tagfmt.io.memory.simd cimport is_acgt, matching_run, prefetch_bytes
from tagfmt.io.memory.span cimport nothing, take
from tagfmt.model.alignment cimport REVERSE, UNMAPPED, is_mapped, turn
from tagfmt.model.bases cimport is_all_acgt
from tagfmt.model.cigar cimport (
    Lengths, Op, add_op, cuts_seq, has_op, is_aligned, is_in_seq, is_skip, measure, no_cigar,
)
from tagfmt.model.context cimport MADE_UNMAPPED, has_bases, tally
from tagfmt.model.path cimport (
    Path, Step, Walker, compare_with_reverse, continues, copy_bases, no_path, path_length, walk,
)
from tagfmt.model.sequences cimport bases_at, checked_index, require_bases, spell


cdef int tidy(Alignment* alignment, Context* context) except -1 nogil:
    """The first half of making an alignment canonical. It needs no SEQ, and alone finds fault."""
    make_maximal(alignment, context)
    return check_against_graph(alignment, context)


cdef int make_maximal(Alignment* alignment, Context* context) except -1 nogil:
    """Leave a maximal path and CIGAR, with no D, N or P."""
    cdef Lengths lengths = measure(&alignment.cigar)
    if is_mapped(alignment):
        check_lengths(alignment, lengths)
        if lengths.aligned:
            return 0 if is_plainly_maximal(alignment) else rebuild(
                alignment, lengths, context.arena
            )
        alignment.flags |= UNMAPPED
        tally(context, MADE_UNMAPPED)
    alignment.path, alignment.cigar, alignment.mapq = no_path(), no_cigar(), nothing()
    return 0


cdef int finish_tidied(Alignment* alignment, Context* context) except -1 nogil:
    """The other half: orient the alignment, and settle which of its bases match."""
    return finish_spelled(alignment, nothing(), context)


cdef int finish_spelled(Alignment* alignment, Span graph_bases, Context* context) except -1 nogil:
    """The same, for one who has the bases of the path already; or else gives none."""
    cdef int order = compare_with_reverse(&alignment.path)
    if is_mapped(alignment) and has_bases(context):
        if graph_bases.size == 0:
            spell(context.graph, &alignment.path, &graph_bases, context.arena)
        compare_bases(alignment, graph_bases, context.arena)
    if order > 0 or (order == 0 and alignment.flags & REVERSE):
        turn(alignment, context)
    return 0


cdef int check_lengths(const Alignment* alignment, Lengths lengths) except -1 nogil:
    cdef int64_t on_path = path_length(&alignment.path)
    if lengths.on_path != on_path:
        fail(
            "PATH has {0} bases but CIGAR accounts for {1} ({2} in =, X or M and {3} in D or N); "
            "the two must agree",
            on_path, lengths.on_path, lengths.aligned, lengths.on_path - lengths.aligned,
        )
    if alignment.cigar.count and alignment.seq.size and lengths.in_seq != alignment.seq.size:
        fail(
            "SEQ has {0} bases but CIGAR accounts for {1} ({2} in =, X or M and {3} in I or S); "
            "the two must agree",
            alignment.seq.size, lengths.in_seq, lengths.aligned, lengths.in_seq - lengths.aligned,
        )
    return 0


cdef inline bint is_plainly_maximal(const Alignment* alignment) noexcept nogil:
    """True of most alignments, which then need no rebuilding."""
    cdef const Op* ops = alignment.cigar.ops
    cdef const Step* steps = alignment.path.steps
    cdef Py_ssize_t index
    for index in range(alignment.cigar.count):
        if not (is_aligned(ops[index].code) and ops[index].length) or (
            index and ops[index].code == ops[index - 1].code
        ):
            return False
    for index in range(alignment.path.count):
        if steps[index].length == 0 or (index and continues(steps[index - 1], steps[index])):
            return False
    return True


cdef int rebuild(Alignment* alignment, Lengths lengths, Arena* arena) except -1 nogil:
    cdef Walker walker = walk(&alignment.path)
    cdef Path path = no_path()
    cdef Cigar cigar = no_cigar()
    cdef int64_t aligned = 0, in_seq = 0
    cdef Op op
    for op in alignment.cigar.ops[:alignment.cigar.count]:
        if is_aligned(op.code):
            copy_bases(&walker, op.length, &path, arena)
            aligned += op.length
        elif is_in_seq(op.code):
            op.code = c"I" if 0 < aligned < lengths.aligned else c"S"
        elif is_skip(op.code):
            copy_bases(&walker, op.length, NULL, arena)
        elif cuts_seq(op, in_seq, lengths):
            fail("CIGAR has H in its middle; hard clips belong at the ends")
        if is_in_seq(op.code):
            in_seq += op.length
        if is_in_seq(op.code) or op.code == c"H":
            add_op(&cigar, op.length, op.code, arena)
    alignment.path, alignment.cigar = path, cigar
    return 0


cdef int check_against_graph(const Alignment* alignment, Context* context) except -1 nogil:
    """Also sends for the path's bases, which are seldom in cache and will be wanted soon."""
    cdef int64_t index
    cdef Span bases
    cdef Step step
    if not has_bases(context) and has_op(&alignment.cigar, c"M"):
        require_bases(context.graph, "telling = from X under M")
        fail("CIGAR has M, and only the graph can tell = from X; pass it with -g")
    for step in alignment.path.steps[:alignment.path.count if context.graph else 0]:
        index = checked_index(context.graph, step)
        if has_bases(context):
            bases = bases_at(context.graph, index, step.offset, step.length)
            prefetch_bytes(bases.data, bases.size)
    return 0


cdef int compare_bases(Alignment* alignment, Span graph_bases, Arena* arena) except -1 nogil:
    cdef Cigar cigar = no_cigar()
    cdef Span read, seq = alignment.seq
    cdef Op op
    for op in alignment.cigar.ops[:alignment.cigar.count]:
        read = take(&seq, op.length if is_in_seq(op.code) else 0)
        if is_aligned(op.code):
            add_matches(&cigar, read, take(&graph_bases, op.length), arena)
        else:
            add_op(&cigar, op.length, op.code, arena)
    alignment.cigar = cigar
    return 0


cdef int add_matches(Cigar* cigar, Span read, Span other, Arena* arena) except -1 nogil:
    """Add = and X for two equally long stretches. Only A, C, G and T can match."""
    cdef Py_ssize_t run, done = 0, size = min(read.size, other.size)
    while done < size:
        run = matching_run(read.data + done, other.data + done, size - done)
        add_op(cigar, run, c"=", arena)
        done += run
        run = 0
        while done < size and not (
            read.data[done] == other.data[done] and is_acgt(read.data[done])
        ):
            run += 1
            done += 1
        add_op(cigar, run, c"X", arena)
    return 0


cdef int demote_ambiguous_matches(Alignment* alignment, Context* context) except -1 nogil:
    """Make X of any = that is not on A, C, G or T, as a graph would have."""
    cdef Cigar cigar = no_cigar()
    cdef Span read, seq = alignment.seq
    cdef Op op
    if is_all_acgt(seq):
        return 0
    for op in alignment.cigar.ops[:alignment.cigar.count]:
        read = take(&seq, op.length if is_in_seq(op.code) else 0)
        if op.code == c"=":
            add_matches(&cigar, read, read, context.arena)
        else:
            add_op(&cigar, op.length, op.code, context.arena)
    alignment.cigar = cigar
    return 0
