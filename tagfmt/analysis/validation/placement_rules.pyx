"""The rules for PATH and CIGAR: by themselves, against each other and SEQ, and on the graph."""

from libc.stdint cimport int64_t

from tagfmt.analysis.validation.log cimport REFUSED, REPAIRED, Fate, Rule, refused_if
from tagfmt.io.memory.buffer cimport Arena
from tagfmt.io.memory.span cimport Span, at, take
from tagfmt.model.canonical cimport add_matches, make_maximal
from tagfmt.model.cigar cimport (
    Cigar, Lengths, Op, add_op, cuts_seq, is_aligned, is_in_seq, is_skip, measure, no_cigar,
)
from tagfmt.model.context cimport has_bases
from tagfmt.model.path cimport (
    Path, Step, add_step, compare_with_reverse, continues, no_path, path_length,
)
from tagfmt.model.sequences cimport SequenceTable, index_of, length_at, overruns, spell


cdef int check_alignment(
    Alignment* alignment, Legible legible, Log log, Context* context
) except -1 nogil:
    cdef bint has_path = alignment.path.count > 0, has_cigar = alignment.cigar.count > 0
    cdef bint lines_up = False
    if legible.flags and not is_mapped(alignment):
        return check_unmapped(alignment, log)
    if legible.flags and ((legible.path and not has_path) or (legible.cigar and not has_cigar)):
        report_unplaced(alignment, log)
    if has_path:
        check_path(alignment, log, context.arena)
    if has_cigar:
        check_cigar(alignment, log, context)
        lines_up = check_cigar_lengths(alignment, log)
    if has_path and context.graph and check_bounds(alignment, log, context):
        if lines_up and has_bases(context):
            check_matches(alignment, log, context)
    return 0


cdef int check_unmapped(Alignment* alignment, Log log) except -1 nogil:
    if alignment.path.count or alignment.cigar.count:
        log.add(
            Rule.UNMAPPED_PLACED, REPAIRED, alignment,
            "PATH {PATH} and CIGAR {CIGAR}, with 0x4 (unmapped) in FLAGS {FLAGS}", "* for both",
        )
    return 0


cdef int report_unplaced(Alignment* alignment, Log log) except -1 nogil:
    """Normalize makes the record an unmapped one, if neither column claims a graph base."""
    cdef int64_t claimed = path_length(&alignment.path) + measure(&alignment.cigar).on_path
    return log.add(
        Rule.MAPPED_UNPLACED, refused_if(claimed > 0), alignment,
        "PATH {PATH} and CIGAR {CIGAR}, without 0x4 (unmapped) in FLAGS {FLAGS}",
        "both a PATH and a CIGAR, or else 0x4",
    )


cdef int check_path(Alignment* alignment, Log log, Arena* arena) except -1 nogil:
    """Merging tuples can change which side is smaller, and that is not a second breach."""
    cdef Path merged = no_path()
    cdef Step step
    cdef bint is_maximal = check_path_maximal(alignment, log)
    if compare_with_reverse(&alignment.path) <= 0:
        return 0
    if not is_maximal:
        for step in alignment.path.steps[:alignment.path.count]:
            add_step(&merged, step, arena)
        if compare_with_reverse(&merged) <= 0:
            return 0
    step = alignment.path.steps[alignment.path.count - 1]
    return log.add(
        Rule.PATH_ORIENTATION, REPAIRED, alignment,
        "PATH {PATH}", "its reverse, which starts with {0}:{1}:{2}:{3:c} and is smaller",
        step.sequence, step.offset, step.length, c"+" if step.reverse else c"-",
    )


cdef int check_path_maximal(Alignment* alignment, Log log) except -1 nogil:
    cdef const Step* steps = alignment.path.steps
    cdef Py_ssize_t index
    for index in range(alignment.path.count):
        if steps[index].length == 0:
            log.add(
                Rule.PATH_MAXIMAL, REPAIRED, alignment,
                "no bases in tuple {0} of PATH {PATH}", "the tuple left out", index + 1,
            )
            return False
        if index and continues(steps[index - 1], steps[index]):
            log.add(
                Rule.PATH_MAXIMAL, REPAIRED, alignment,
                "tuple {1} continuing tuple {0} in PATH {PATH}", "the two as one", index, index + 1,
            )
            return False
    return True


cdef int check_cigar(Alignment* alignment, Log log, Context* context) except -1 nogil:
    """Clips are judged once merged, so that 2S3S is one breach and not two."""
    cdef Cigar merged = no_cigar()
    cdef Op op
    for op in alignment.cigar.ops[:alignment.cigar.count]:
        add_op(&merged, op.length, op.code, context.arena)
    if merged.count < alignment.cigar.count:
        log.add(
            Rule.CIGAR_MAXIMAL, REPAIRED, alignment,
            "CIGAR {CIGAR}", "no empty operation, and no two of a kind side by side",
        )
    check_operations(alignment, log, has_bases(context))
    check_soft_clips(alignment, &merged, log)
    return check_hard_clips(alignment, &merged, log)


cdef int check_operations(Alignment* alignment, Log log, bint can_resolve) except -1 nogil:
    cdef char code = 0
    cdef Op op
    for op in alignment.cigar.ops[:alignment.cigar.count]:
        if op.code == c"M" and op.length and not can_resolve:
            return log.add(
                Rule.CIGAR_OPERATION, REFUSED, alignment,
                "M in CIGAR {CIGAR}", "= or X, which normalize can work out if given the graph",
            )
        if not code and op.code not in b"=XISH":
            code = op.code
    if code:
        log.add(
            Rule.CIGAR_OPERATION, REPAIRED, alignment,
            "{0:c} in CIGAR {CIGAR}", "only =, X, I, S and H; a deletion is a jump in PATH", code,
        )
    return 0


cdef int check_soft_clips(Alignment* alignment, const Cigar* cigar, Log log) except -1 nogil:
    cdef const Op* ops = cigar.ops
    cdef Py_ssize_t index
    for index in range(1, cigar.count - 1):
        if ops[index].code == c"S" and c"H" not in (ops[index - 1].code, ops[index + 1].code):
            return log.add(
                Rule.SOFT_CLIP, REPAIRED, alignment,
                "{0}S inside CIGAR {CIGAR}", "S only at an end or next to H", ops[index].length,
            )
    return 0


cdef int check_hard_clips(Alignment* alignment, const Cigar* cigar, Log log) except -1 nogil:
    cdef Py_ssize_t index
    for index in range(1, cigar.count - 1):
        if cigar.ops[index].code == c"H":
            return log.add(
                Rule.HARD_CLIP, refused_if(is_cut_by_hard_clip(cigar)), alignment,
                "{0}H inside CIGAR {CIGAR}", "H only at an end", cigar.ops[index].length,
            )
    return 0


cdef bint is_cut_by_hard_clip(const Cigar* cigar) noexcept nogil:
    cdef Lengths lengths = measure(cigar)
    cdef int64_t seq_before = 0
    cdef Op op
    for op in cigar.ops[:cigar.count]:
        if cuts_seq(op, seq_before, lengths):
            return lengths.aligned > 0  # else normalize drops the whole CIGAR
        seq_before += op.length if is_in_seq(op.code) else 0
    return False


cdef int check_cigar_lengths(Alignment* alignment, Log log) except -1 nogil:
    """Tell whether CIGAR lays all of SEQ along all of PATH."""
    cdef Lengths lengths = measure(&alignment.cigar)
    cdef int64_t on_path = path_length(&alignment.path), in_seq = alignment.seq.size
    if alignment.path.count and lengths.on_path != on_path:
        log.add(
            Rule.CIGAR_PATH_LENGTH, REFUSED, alignment,
            "CIGAR {CIGAR}, which covers {0} of the path's bases", "{1}, the length of PATH {PATH}",
            lengths.on_path, on_path,
        )
    if in_seq and lengths.in_seq != in_seq:
        log.add(
            Rule.CIGAR_SEQ_LENGTH, REFUSED, alignment,
            "CIGAR {CIGAR}, which covers {0} of the read's bases", "{1}, the length of SEQ",
            lengths.in_seq, in_seq,
        )
    return lengths.on_path == on_path and lengths.in_seq == in_seq


cdef int check_bounds(Alignment* alignment, Log log, Context* context) except -1 nogil:
    """Tell whether the graph has all the bases of the path."""
    cdef const Step* step = first_stray(&alignment.path, context.graph)
    if step == NULL:
        return True
    cdef int64_t index = index_of(context.graph, step.sequence)
    cdef Fate fate = refused_if(stays_stray(alignment[0], context))
    if index < 0:
        log.add(
            Rule.PATH_BOUNDS, fate, alignment,
            "sequence {0} in PATH {PATH}", "a sequence that the graph has", step.sequence,
        )
    else:
        log.add(
            Rule.PATH_BOUNDS, fate, alignment,
            "bases {1} to {2} of sequence {0} in PATH {PATH}", "offsets below {3}, its length",
            step.sequence, step.offset, step.offset + step.length - 1,
            length_at(context.graph, index),
        )
    return False


cdef const Step* first_stray(const Path* path, const SequenceTable* graph) noexcept nogil:
    cdef Py_ssize_t number
    cdef int64_t index
    for number in range(path.count):
        index = index_of(graph, path.steps[number].sequence)
        if index < 0 or overruns(graph, index, path.steps[number]):
            return &path.steps[number]
    return NULL


cdef int stays_stray(Alignment copy, Context* context) except -1 nogil:
    """Empty tuples and deleted bases are gone before normalize looks at the graph."""
    if copy.rejected:
        return True
    make_maximal(&copy, context)
    return first_stray(&copy.path, context.graph) != NULL


cdef int check_matches(Alignment* alignment, Log log, Context* context) except -1 nogil:
    cdef Span read, bases, spelled, seq = alignment.seq
    cdef Cigar truth = no_cigar()
    cdef int64_t agreed
    cdef Op op
    spell(context.graph, &alignment.path, &spelled, context.arena)
    for op in alignment.cigar.ops[:alignment.cigar.count]:
        read = take(&seq, op.length if is_in_seq(op.code) else 0)
        bases = take(&spelled, op.length if is_aligned(op.code) or is_skip(op.code) else 0)
        if op.code not in b"=X" or op.length == 0:
            continue
        truth.count = 0
        add_matches(&truth, read, bases, context.arena)
        agreed = truth.ops[0].length if truth.ops[0].code == op.code else 0
        if agreed < op.length:
            return log.add(
                Rule.CIGAR_MATCH, REPAIRED, alignment,
                "{0:c} at offset {1} of SEQ, where the read has {2:c} and the path {3:c}",
                "X, as only the same A, C, G or T is a match" if op.code == c"=" else "=",
                op.code, read.data - alignment.seq.data + agreed, at(read, agreed),
                at(bases, agreed),
            )
    return 0
