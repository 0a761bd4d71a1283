from libc.stdint cimport int64_t

from tagfmt.io.memory.buffer cimport Arena, Buffer
from tagfmt.io.memory.span cimport Span
from tagfmt.model.sequences cimport SequenceTable
from tagfmt.model.tags cimport TagSet

# What is counted for the summary at the end of a job. summary.py has the wording.
cpdef enum Tally:
    SKIPPED
    MISSING_MATE
    MISSING_PRIMARY
    ORPHAN_SECONDARY
    LONE_SUPPLEMENTARY
    JOINED_PIECE
    COVERED_PIECE
    UNKNOWN_BASES
    PER_BASE_DROPPED
    MADE_UNMAPPED
    OFF_CONTIG
    OFF_CONTIG_SECONDARY
    LOST_SECONDARY
    STALE_PATH
    COMMENT_DROPPED
    HARD_CLIPPED
    EMPTY_READ
    UNNAMED
    ASSUMED_MATCHES
    UNEDITED
    NO_BASES
    WRONG_PATH_END
    BACKWARD_EDITS
    AMBIGUOUS_MATCH
    FEWER_MATCHES
    CLIPPED_LINE
    NEEDLESS_UNALIGNED
    SECONDARY_OF_UNMAPPED
    IMPROPER_PAIR
    SAME_NAME_PAIR
    UNJUDGED_PAIR
    EMPTY_RECORD
    RENAMED_MATE
    CLASHING_FIELD
    UNDECLARED_GROUP
    NO_GROUP
    OFF_GRAPH
    OFF_GRAPH_PIECE
    CAPPED_QUALITY
    TIED_COPY
    UNALIGNED_ALLELE
    NO_LONGER_PROPER
    INTRON_FORGOTTEN
    RESPELLED
    STALE_ORIGINALS
    TALLIES

# What one worker needs at hand while it processes records.
ctypedef struct Context:
    Arena* arena  # emptied after each fragment
    const SequenceTable* graph  # NULL if there is none
    Span synthesis_groups  # tab-separated read groups whose tp and t0 stay as sequenced
    int64_t place  # the line or record that an error would be about
    int64_t tallies[<int>TALLIES]
    int64_t tally_places[<int>TALLIES]  # where each was last counted
    Buffer* sides[2]  # outputs beside the main one
    bint has_mates  # some read's mate was in the input
    TagSet left_out  # optional fields that were not carried over


cdef inline bint has_bases(const Context* context) noexcept nogil:
    return context.graph != NULL and context.graph.bases != NULL


cdef inline void tally(Context* context, Tally what) noexcept nogil:
    context.tallies[<int>what] += 1
    context.tally_places[<int>what] = context.place
