from libc.stdint cimport int64_t

from tagfmt.io.memory.buffer cimport Arena
from tagfmt.model.alignment cimport Alignment, is_mapped

# All the alignments that share a name.
ctypedef struct Fragment:
    Alignment* alignments  # in input order
    Py_ssize_t count, capacity
    Alignment** by_read  # set by sort_by_read
    int64_t read_count  # set by link_mates; 0 if some are missing from the end, how many unknown
    bint is_unjudged  # the aligner has not said whether it is a proper pair

# The alignments of one read: primary, then supplementary, then secondary.
ctypedef struct Read:
    Alignment** alignments
    Py_ssize_t count


cdef int add_alignment(Fragment* fragment, const Alignment* alignment, Arena* arena) except -1 nogil
cdef void remove_dropped(Fragment* fragment) noexcept nogil
cdef int sort_by_read(Fragment* fragment, Arena* arena) except -1 nogil


cdef inline Fragment no_fragment() noexcept nogil:
    return Fragment(NULL, 0, 0, NULL, 0, False)


cdef inline int64_t read_index(const Alignment* alignment) noexcept nogil:
    return max(alignment.read_number, 0)


cdef inline Read before_first_read(const Fragment* fragment) noexcept nogil:
    return Read(fragment.by_read, 0)


cdef inline bint next_read(const Fragment* fragment, Read* read) noexcept nogil:
    read.alignments += read.count
    read.count = 0
    while read.alignments + read.count < fragment.by_read + fragment.count and (
        read_index(read.alignments[read.count]) == read_index(read.alignments[0])
    ):
        read.count += 1
    return read.count > 0


cdef inline const Alignment* first_of_aligned_pair(const Fragment* fragment) noexcept nogil:
    """Of a linked fragment; NULL unless it is two reads, whose primaries are here and mapped."""
    if fragment.count < 2 or fragment.read_count != 2:
        return NULL
    cdef const Alignment* first = fragment.by_read[0].primary
    return first if first and first.mate and is_mapped(first) and is_mapped(first.mate) else NULL
