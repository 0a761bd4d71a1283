"""Whether an alignment that was made on one graph holds on another.

A haplotype-sampled graph keeps the IDs of the graph that it is from, so all of its alignments hold
there. No digest can show that, but each alignment's own bases can.
"""

from libc.stdint cimport int64_t

from tagfmt.io.memory.buffer cimport Arena
from tagfmt.io.memory.span cimport Span, take
from tagfmt.model.canonical cimport add_matches
from tagfmt.model.cigar cimport Cigar, Op, has_op, is_aligned, is_in_seq, is_skip, measure, no_cigar
from tagfmt.model.path cimport Step, path_length
from tagfmt.model.sequences cimport index_of, overruns, spell


cdef int belongs_to_graph(const Alignment* alignment, Context* context) except -1 nogil:
    """The graph, which must have bases, has the path; and = and X are true of any SEQ."""
    cdef Span graph_bases
    cdef int64_t index
    cdef Step step
    for step in alignment.path.steps[:alignment.path.count]:
        index = index_of(context.graph, step.sequence)
        if index < 0 or overruns(context.graph, index, step):
            return False
    if path_length(&alignment.path) != measure(&alignment.cigar).on_path:
        return False
    if alignment.path.count == 0 or alignment.seq.size == 0:
        return True
    spell(context.graph, &alignment.path, &graph_bases, context.arena)
    return measure(&alignment.cigar).in_seq == alignment.seq.size and are_edits_true(
        &alignment.cigar, alignment.seq, graph_bases, context.arena
    )


cdef int are_edits_true(
    const Cigar* cigar, Span seq, Span graph_bases, Arena* arena
) except -1 nogil:
    cdef Cigar found = no_cigar()
    cdef Span read, under
    cdef Op op
    for op in cigar.ops[:cigar.count]:
        read = take(&seq, op.length if is_in_seq(op.code) else 0)
        under = take(&graph_bases, op.length if is_aligned(op.code) or is_skip(op.code) else 0)
        if op.code in b"=X":
            found.count = 0
            add_matches(&found, read, under, arena)
            if has_op(&found, c"X" if op.code == c"=" else c"="):
                return False
    return True
