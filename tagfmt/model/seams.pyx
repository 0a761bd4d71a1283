"""What a line remembers of the alignments that it was joined from, until it is written.

Positions are kept along the read as sequenced, so that they hold however the line is turned.
Those who ask use positions in SEQ.
"""

from libc.stdlib cimport qsort

from tagfmt.io.memory.buffer cimport allocate, new_buffer, put, put_raw, written
from tagfmt.model.alignment cimport REVERSE, Split
from tagfmt.model.cigar cimport Lengths, Op, aligned_interval, measure


cdef Split* split_of(Alignment* line, Arena* arena) except NULL nogil:
    if line.split == NULL:
        line.split = <Split*>allocate(arena, sizeof(Split))
        line.split[0] = Split(Interval(0, 0), new_buffer(arena))
    return line.split


cdef Interval aligned_as_sequenced(const Cigar* cigar, int flags) noexcept nogil:
    cdef Lengths lengths = measure(cigar)
    return turned_if(
        flags, aligned_interval(cigar), lengths.hard_start + lengths.in_seq + lengths.hard_end
    )


cdef inline Interval turned_if(int flags, Interval part, int64_t length) noexcept nogil:
    return Interval(length - part.end, length - part.start) if flags & REVERSE else part


cdef int note_primary(Alignment* line, const Cigar* cigar, int flags, Arena* arena) except -1 nogil:
    """The aligner's primary record had that CIGAR and those flags. The first word stands."""
    if split_of(line, arena).primary.end == 0:
        line.split.primary = aligned_as_sequenced(cigar, flags)
    return 0


cdef int note_seam(Alignment* line, int64_t position, int64_t length, Arena* arena) except -1 nogil:
    """At a position in the line's own orientation, of a read of that length."""
    position = turned_if(line.flags, Interval(position, position), length).start
    return put_raw(&split_of(line, arena).seams, &position, sizeof(int64_t))


cdef int adopt_seams(Alignment* line, const Alignment* piece, Arena* arena) except -1 nogil:
    return put(&split_of(line, arena).seams, written(&piece.split.seams)) if piece.split else 0


cdef void sort_seams(Alignment* line) noexcept nogil:
    if line.split:
        qsort(
            line.split.seams.data, line.split.seams.size // sizeof(int64_t), sizeof(int64_t),
            compare_seams,
        )


cdef int compare_seams(const void* first, const void* second) noexcept nogil:
    cdef int64_t ahead = (<const int64_t*>first)[0] - (<const int64_t*>second)[0]
    return (ahead > 0) - (ahead < 0)


cdef inline int64_t clipped_first(const Alignment* line) noexcept nogil:
    """The hard-clipped bases that were sequenced before SEQ."""
    cdef Op op = line.cigar.ops[line.cigar.count - 1 if line.flags & REVERSE else 0]
    return op.length if op.code == c"H" else 0


cdef Interval primary_part(const Alignment* line) noexcept nogil:
    """Empty unless the aligner named one among several."""
    if line.split == NULL or line.split.primary.end == 0:
        return Interval(0, 0)
    cdef int64_t clipped = clipped_first(line)
    cdef Interval part = line.split.primary
    return turned_if(line.flags, Interval(part.start - clipped, part.end - clipped), line.seq.size)


cdef bint has_seam_within(const Alignment* line, Interval part) noexcept nogil:
    """Or at either end."""
    if line.split == NULL:
        return False
    cdef const int64_t* seams = <const int64_t*>line.split.seams.data
    cdef Py_ssize_t count = line.split.seams.size // sizeof(int64_t), middle, low = 0, high = count
    cdef int64_t clipped = clipped_first(line)
    part = turned_if(line.flags, part, line.seq.size)
    while low < high:
        middle = (low + high) // 2
        if seams[middle] - clipped < part.start:
            low = middle + 1
        else:
            high = middle
    return low < count and seams[low] - clipped <= part.end
