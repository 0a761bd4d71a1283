"""A fragment's alignments, and their division into reads."""

from libc.stdlib cimport qsort

from tagfmt.io.memory.buffer cimport allocate, doubled
from tagfmt.io.memory.fail cimport fail
from tagfmt.io.memory.limits cimport MAX_FRAGMENT_RECORDS
from tagfmt.model.alignment cimport SECONDARY, SUPPLEMENTARY


cdef int add_alignment(
    Fragment* fragment, const Alignment* alignment, Arena* arena
) except -1 nogil:
    if fragment.count == MAX_FRAGMENT_RECORDS:
        fail(
            "more than the limit of {0} records have this name; give each fragment its own",
            MAX_FRAGMENT_RECORDS,
        )
    if fragment.count == fragment.capacity:
        fragment.alignments = <Alignment*>doubled(
            arena, fragment.alignments, &fragment.capacity, sizeof(Alignment)
        )
    fragment.alignments[fragment.count] = alignment[0]
    fragment.count += 1
    return 0


cdef void remove_dropped(Fragment* fragment) noexcept nogil:
    cdef Py_ssize_t index, kept = 0
    for index in range(fragment.count):
        if not fragment.alignments[index].dropped:
            if kept < index:
                fragment.alignments[kept] = fragment.alignments[index]
            kept += 1
    fragment.count = kept


cdef int sort_by_read(Fragment* fragment, Arena* arena) except -1 nogil:
    cdef Alignment** order = <Alignment**>allocate(arena, fragment.count * sizeof(Alignment*))
    cdef Py_ssize_t index
    cdef bint is_sorted = True
    for index in range(fragment.count):
        order[index] = &fragment.alignments[index]
        is_sorted &= index == 0 or compare_by_read(&order[index - 1], &order[index]) < 0
    if not is_sorted:
        qsort(order, fragment.count, sizeof(Alignment*), compare_by_read)
    fragment.by_read = order
    return 0


cdef int compare_by_read(const void* first, const void* second) noexcept nogil:
    cdef const Alignment* a = (<const Alignment**>first)[0]
    cdef const Alignment* b = (<const Alignment**>second)[0]
    if read_index(a) != read_index(b):
        return -1 if read_index(a) < read_index(b) else 1
    return rank(a) - rank(b) or (a > b) - (a < b)


cdef inline int rank(const Alignment* alignment) noexcept nogil:
    if alignment.flags & SECONDARY:
        return 2
    return 1 if alignment.flags & SUPPLEMENTARY else 0
