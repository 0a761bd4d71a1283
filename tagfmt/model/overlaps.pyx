"""The links of a graph whose sequences overlap, as an assembler's do."""

from libc.stdlib cimport qsort

from tagfmt.io.memory.buffer cimport Bytes, put_raw
from tagfmt.io.memory.simd cimport copy_reverse_complement
from tagfmt.io.memory.span cimport Span, span_of
from tagfmt.model.path cimport part_of
from tagfmt.model.sequences cimport Sequences, bases_at


def tabulate_links(links):
    """Each from both of its ends, once, and in order: as `lay_links` takes them."""
    cdef Span given = span_of(links)
    cdef Bytes table = Bytes(2 * given.size)
    cdef Link link
    for link in (<const Link*>given.data)[:given.size // sizeof(Link)]:
        put_raw(&table.buffer, &link, sizeof(Link))
        link = mirrored(link)
        put_raw(&table.buffer, &link, sizeof(Link))
    cdef Link* items = <Link*>table.buffer.data
    cdef Py_ssize_t index, kept = 0, count = table.buffer.size // sizeof(Link)
    qsort(items, count, sizeof(Link), compare_links)
    for index in range(count):
        if kept == 0 or compare_links(&items[index], &items[kept - 1]):
            items[kept] = items[index]
            kept += 1
    table.buffer.size = kept * sizeof(Link)
    table.trim()
    return memoryview(table)


def lay_links(Sequences sequences, links):
    """They may be a binary graph's, and so are checked, which spares all who use them."""
    cdef SequenceTable* table = &sequences.table
    cdef Span given = span_of(links)
    cdef const Link* items = <const Link*>given.data
    cdef Py_ssize_t index, count = given.size // sizeof(Link)
    for index in range(count):
        if not fits_sequences(table, items[index]) or (
            index and compare_links(&items[index - 1], &items[index]) >= 0
        ):
            sequences.refuse_damage()
    sequences.links, table.links, table.link_count = links, items, count


cdef bint fits_sequences(const SequenceTable* table, Link link) noexcept nogil:
    return max(link.source, link.target) >> 1 < table.count and <int64_t>link.overlap <= min(
        length_at(table, link.source >> 1), length_at(table, link.target >> 1)
    )


cdef int compare_links(const void* first, const void* second) noexcept nogil:
    cdef Link a = (<const Link*>first)[0], b = (<const Link*>second)[0]
    return (
        (a.source > b.source) - (a.source < b.source)
        or (a.target > b.target) - (a.target < b.target)
        or (a.overlap > b.overlap) - (a.overlap < b.overlap)
    )


cdef Links links_from(const SequenceTable* table, uint32_t source) noexcept nogil:
    cdef Py_ssize_t middle, low = 0, high = table.link_count
    while low < high:
        middle = (low + high) // 2
        if table.links[middle].source < source:
            low = middle + 1
        else:
            high = middle
    while high < table.link_count and table.links[high].source == source:
        high += 1
    return Links(table.links + low, high - low)


cdef Links links_to(Links links, uint32_t target) noexcept nogil:
    while links.count and links.items.target < target:
        links = Links(links.items + 1, links.count - 1)
    while links.count and links.items[links.count - 1].target > target:
        links.count -= 1
    return links


cdef const Link* longest_within(Links links, int64_t most) noexcept nogil:
    """Of those to one target, by overlap; NULL if all have more."""
    while links.count and links.items[links.count - 1].overlap > most:
        links.count -= 1
    return links.items + links.count - 1 if links.count else NULL


cdef bint are_copies_alike(const SequenceTable* table, const Link* link) noexcept nogil:
    """Assemblers of long reads join segments that differ within their overlap."""
    cdef Step source = whole_step(table, link.source), target = whole_step(table, link.target)
    cdef int64_t index, start = source.length - link.overlap
    for index in range(link.overlap):
        if letter_at(table, source, start + index) != letter_at(table, target, index):
            return False
    return True


cdef inline char letter_at(const SequenceTable* table, Step step, int64_t index) noexcept nogil:
    cdef char base = bases_at(table, step.sequence, part_of(step, index, 1).offset, 1).data[0]
    cdef char turned
    copy_reverse_complement(&turned, &base, 1)
    return turned if step.reverse else base
