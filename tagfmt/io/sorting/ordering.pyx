"""Sorting keyed records in memory.

Keys are bytes and often share long prefixes, as read names do. So the sort is a radix sort on
eight bytes at a time that jumps over whatever a group of keys has in common.
"""

from libc.string cimport memcpy, memset

from tagfmt.io.memory.simd cimport big_endian
from tagfmt.io.memory.span cimport after, compare, take_u64

cdef extern from *:
    int leading_zeros "__builtin_clzll"(uint64_t) nogil

cdef enum:
    FEW = 24  # below this, insertion beats counting
    DEEPEST = 256  # key bytes that radix sort looks at, which bounds its recursion


cdef int compare_items(const Item* a, const Item* b, Ties ties) noexcept nogil:
    cdef int order = compare(a.key, b.key)
    if order == 0 and ties == BY_CONTENT:
        order = compare(a.record, b.record)
    return order if order else (a.number > b.number) - (a.number < b.number)


cdef void sort_items(
    const Item* items, Py_ssize_t count, Ties ties, Ranked* order, Ranked* spare
) noexcept nogil:
    """Fill `order` with the items, sorted. `spare` is working space of the same size."""
    cdef Py_ssize_t index
    for index in range(count):
        order[index].item = &items[index]
    sort_from(order, spare, count, 0, ties)


cdef void sort_from(
    Ranked* order, Ranked* spare, Py_ssize_t count, Py_ssize_t depth, Ties ties
) noexcept nogil:
    """Sort items whose keys agree before `depth`."""
    cdef Py_ssize_t start = 0, end
    if count <= 4 or depth >= DEEPEST or not load_words(order, count, depth):
        merge_sort(order, spare, count, ties)
        return
    sort_words(order, spare, count)
    while start < count:
        end = start + 1
        while end < count and order[end].word == order[start].word:
            end += 1
        if end - start > 1:
            sort_from(order + start, spare, end - start, depth + 8, ties)
        start = end


cdef bint load_words(Ranked* order, Py_ssize_t count, Py_ssize_t depth) noexcept nogil:
    """Load each key's bytes at `depth`, and tell whether any key reaches that far."""
    cdef Py_ssize_t index
    cdef bint reached = False
    cdef Span rest
    for index in range(count):
        rest = after(order[index].item.key, depth)
        reached |= rest.size > 0
        order[index].word = big_endian(take_u64(&rest))
    return reached


cdef void sort_words(Ranked* order, Ranked* spare, Py_ssize_t count) noexcept nogil:
    """Distribute by the highest eight bits in which the words differ, then sort each share."""
    cdef Py_ssize_t ends[257]
    cdef Py_ssize_t index, start = 0
    cdef uint64_t differing = 0
    cdef int shift, digit
    for index in range(count):
        differing |= order[index].word ^ order[0].word
    if not differing:
        return
    if count < FEW:
        insert_words(order, count)
        return
    shift = max(0, 56 - leading_zeros(differing))
    memset(ends, 0, sizeof(ends))
    for index in range(count):
        ends[(order[index].word >> shift & 255) + 1] += 1
    for digit in range(256):
        ends[digit + 1] += ends[digit]
    for index in range(count):
        digit = order[index].word >> shift & 255
        spare[ends[digit]] = order[index]
        ends[digit] += 1
    memcpy(order, spare, count * sizeof(Ranked))
    for digit in range(256):
        if ends[digit] - start > 1:
            sort_words(order + start, spare, ends[digit] - start)
        start = ends[digit]


cdef void insert_words(Ranked* order, Py_ssize_t count) noexcept nogil:
    cdef Py_ssize_t index, place
    cdef Ranked moving
    for index in range(1, count):
        moving, place = order[index], index
        while place and order[place - 1].word > moving.word:
            order[place] = order[place - 1]
            place -= 1
        order[place] = moving


cdef void merge_sort(Ranked* order, Ranked* spare, Py_ssize_t count, Ties ties) noexcept nogil:
    cdef Py_ssize_t half = count // 2, left = 0, right = count // 2
    if count < 2:
        return
    merge_sort(order, spare, half, ties)
    merge_sort(order + half, spare, count - half, ties)
    if compare_items(order[half - 1].item, order[half].item, ties) <= 0:
        return
    memcpy(spare, order, half * sizeof(Ranked))
    while left < half:
        if right < count and compare_items(order[right].item, spare[left].item, ties) < 0:
            order[left + right - half] = order[right]
            right += 1
        else:
            order[left + right - half] = spare[left]
            left += 1
