from libc.stdint cimport int64_t

from tagfmt.io.memory.buffer cimport Arena
from tagfmt.projection.anchors cimport Anchor, Anchors
from tagfmt.projection.ground cimport Ground
from tagfmt.projection.jumps cimport Jumps

# Anchors with only small gaps between them, which stay together.
ctypedef struct AnchorRun:
    Anchor* first
    Anchor* last
    int64_t before, through  # the read's anchored bases before it, and with it
    bint has_unique_bases  # which have one place on the contigs
    Py_ssize_t last_longer  # the latest run before it that has more bases, or -1
    int64_t cost  # of the best reading that ends with it
    Py_ssize_t previous  # the run kept before it in that reading, or -1
    bint goes_on  # in that run's record

ctypedef struct Chaining:
    AnchorRun* runs
    Py_ssize_t count
    Jumps jumps
    Ground ground


cdef Py_ssize_t mark_runs(const Jumps* jumps, Anchors* anchors) except -1 nogil
cdef int list_runs(Chaining* chaining, const Anchors* anchors, Arena* arena) except -1 nogil


cdef inline int64_t weight_of(const AnchorRun* run) noexcept nogil:
    return run.through - run.before
