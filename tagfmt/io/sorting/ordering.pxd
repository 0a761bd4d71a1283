from libc.stdint cimport int64_t, uint64_t

from tagfmt.io.memory.span cimport Span

cpdef enum Ties:
    BY_CONTENT  # records with equal keys are ordered by their bytes
    TOGETHER  # ... keep their input order, and are never parted between blocks

ctypedef struct Item:
    Span key
    Span record
    int64_t number

# An item's place in the order being built, with the eight bytes of its key now being sorted on.
ctypedef struct Ranked:
    uint64_t word
    const Item* item


cdef int compare_items(const Item* a, const Item* b, Ties ties) noexcept nogil
cdef void sort_items(
    const Item* items, Py_ssize_t count, Ties ties, Ranked* order, Ranked* spare
) noexcept nogil
