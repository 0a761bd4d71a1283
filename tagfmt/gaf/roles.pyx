"""Telling which of a read's lines is primary, which are pieces of it, and which are secondary."""

from libc.stdint cimport int64_t
from libc.stdlib cimport qsort
from libc.string cimport memset

from tagfmt.gaf.line cimport Line, line_of
from tagfmt.io.buffer cimport allocate
from tagfmt.io.simd cimport count_byte
from tagfmt.io.span cimport compare
from tagfmt.model.alignment cimport SECONDARY, SUPPLEMENTARY, Alignment, is_mapped, linear_mapq
from tagfmt.model.path cimport Base, is_before, smallest_base
from tagfmt.model.pieces cimport check_same_read, join


cdef int assign_roles(Read read, Context* context) except -1 nogil:
    """Flag the lines, and join those that are marked as pieces of one secondary alignment."""
    cdef Py_ssize_t end, first = 0
    cdef Alignment* alignment
    for alignment in read.alignments[:read.count]:
        if not is_mapped(alignment):
            return 0  # for link_mates to refuse
        check_same_read(alignment, read.alignments[0], context)
    qsort(read.alignments, read.count, sizeof(Alignment*), compare_lines)
    while first < read.count and not read.alignments[first].flags & SECONDARY:
        first += 1
    flag_by_overlap(Read(read.alignments, first), context)
    while first < read.count:
        end = first + 1
        while end < read.count and is_same_whole(read.alignments[first], read.alignments[end]):
            end += 1
        if end - first > 1:
            join(read.alignments[first], read.alignments + first + 1, end - first - 1, context)
        first = end
    return 0


cdef inline bint is_same_whole(const Alignment* a, const Alignment* b) noexcept nogil:
    return line_of(a).whole == line_of(b).whole >= 0


cdef int flag_by_overlap(Read best_first, Context* context) except -1 nogil:
    """A line joins the best one, unless better lines have already aligned most of its bases."""
    if best_first.count < 2:
        return 0
    cdef int64_t size, length = line_of(best_first.alignments[0]).read_length
    cdef char* covered = <char*>memset(allocate(context.arena, length), 0, length)
    cdef const Line* line
    cdef Py_ssize_t index
    for index in range(best_first.count):
        line = line_of(best_first.alignments[index])
        size = line.end - line.start
        if line.piece < 0 and 2 * count_byte(covered + line.start, size, 1) > size:
            best_first.alignments[index].flags |= SECONDARY
        else:
            best_first.alignments[index].flags |= SUPPLEMENTARY if index else 0
            memset(covered + line.start, 1, size)
    return 0


cdef int compare_lines(const void* first, const void* second) noexcept nogil:
    """Best first. The lines' bytes come last, as they depend on the kind of coordinates."""
    cdef const Alignment* a = (<const Alignment**>first)[0]
    cdef const Alignment* b = (<const Alignment**>second)[0]
    cdef Base base = smallest_base(&a.path), other = smallest_base(&b.path)
    return (
        ordered(a.flags & SECONDARY, b.flags & SECONDARY)
        or ordered(line_of(a).whole, line_of(b).whole)
        or ordered(line_of(b).matches, line_of(a).matches)
        or ordered(linear_mapq(b.mapq), linear_mapq(a.mapq))
        or ordered(line_of(a).start, line_of(b).start)
        or ordered(is_before(other, base), is_before(base, other))
        or compare(a.record, b.record)
    )


cdef inline int ordered(int64_t a, int64_t b) noexcept nogil:
    return (a > b) - (a < b)
