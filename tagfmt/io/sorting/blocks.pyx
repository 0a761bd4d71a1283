"""Blocks of sorted records, and merging them in parallel.

A run is a series of blocks in key order. Merging never walks a heap record by record: it cuts the
runs at a common key into batches of slices, and any thread can then sort a batch on its own.
"""

cimport cython

from tagfmt.io.memory.buffer cimport extend, put, put_byte, put_raw, put_u64
from tagfmt.io.memory.fail cimport fail_on
from tagfmt.io.memory.limits cimport MAX_FRAGMENT_BYTES
from tagfmt.io.memory.simd cimport prefetch_bytes
from tagfmt.io.memory.span cimport compare, equal, part, span_of
from tagfmt.io.sorting.ordering cimport TOGETHER, Ranked, compare_items, sort_items

cdef enum:
    PREFETCH_AHEAD = 12


@cython.final
cdef class Block:
    """Records in `data`, their `keys`, and `entries` that list both in sorted order.

    In a block that comes from a merge, `data` itself is in sorted order too.
    """

    def __init__(self, data, keys, entries):
        cdef Span table = span_of(entries)
        self.data, self.keys, self.entries = data, keys, entries
        self.data_span, self.key_span = span_of(data), span_of(keys)
        self.table, self.count = <const Entry*>table.data, table.size // sizeof(Entry)

    def __len__(self):
        return self.count

    @property
    def size(self):
        """The memory that it takes."""
        return self.data_span.size + self.key_span.size + self.count * sizeof(Entry) + 600

    def numbers(self):
        """Each record's place in the input, as 64-bit integers."""
        cdef Bytes numbers = Bytes(8 * self.count)
        cdef Py_ssize_t index
        for index in range(self.count):
            put_u64(&numbers.buffer, self.table[index].number)
        return memoryview(numbers)

    cdef Item item(self, Py_ssize_t index) noexcept nogil:
        return item_of(&self.table[index], self.key_span, self.data_span)


cdef inline Item item_of(const Entry* entry, Span keys, Span data) noexcept nogil:
    return Item(
        part(keys, entry.key_at, entry.key_at + entry.key_size),
        part(data, entry.record_at, entry.record_at + entry.record_size),
        entry.number,
    )


@cython.final
@cython.no_gc
cdef class Slice:
    cdef Block block
    cdef Py_ssize_t start, end

    cdef Slice take_through(self, const Item* bound, Ties ties):
        """Split off the records up to and including `bound`; None if there are none."""
        cdef Py_ssize_t start = self.start, low = self.start + 1, high = self.end, middle
        if start == self.end or is_after(self.block.item(start), bound, ties):
            return None
        while low < high:
            middle = (low + high) // 2
            if is_after(self.block.item(middle), bound, ties):
                high = middle
            else:
                low = middle + 1
        self.start = low
        return new_slice(self.block, start, low)


cdef Slice new_slice(Block block, Py_ssize_t start, Py_ssize_t end):
    cdef Slice made = Slice.__new__(Slice)
    made.block, made.start, made.end = block, start, end
    return made


cdef inline bint is_after(Item item, const Item* bound, Ties ties) noexcept nogil:
    if ties == TOGETHER:
        return compare(item.key, bound.key) > 0
    return compare_items(&item, bound, ties) > 0


@cython.final
cdef class Run:
    """What is left of a run: part of a block, and the blocks after it."""

    cdef Slice current
    cdef object later
    cdef bint is_last

    def __init__(self, blocks):
        self.is_last = isinstance(blocks, Block)
        self.later = iter([blocks] if self.is_last else blocks)
        self.current = new_slice(None, 0, 0)

    cdef bint has_more(self) except -1:
        while self.current.start == self.current.end:
            block = next(self.later, None)
            if block is None:
                return False
            self.current = new_slice(block, 0, len(block))
        return True


def batches(runs, Ties ties, Py_ssize_t batch_bytes):
    """Cut runs into lists of slices, such that each list sorts wholly before the next.

    A run is one Block, or an iterable of them that is read no further than it must be.
    """
    active = [Run(run) for run in runs]
    while active := [run for run in active if (<Run>run).has_more()]:
        pending = [take_safe_slices(active, ties)]
        while pending:
            slices = pending.pop()
            lower = take_lower_half(slices, ties) if bytes_of(slices) > batch_bytes else None
            if lower is None:
                yield slices
            else:
                pending += [slices, lower]


cdef list take_safe_slices(list runs, Ties ties):
    """Everything that no block still unread can come before."""
    cdef Run run
    cdef Item bound, last
    cdef bint bounded = False
    for run in runs:
        last = run.current.block.item(run.current.end - 1)
        if not run.is_last and (not bounded or compare_items(&last, &bound, ties) < 0):
            bound, bounded = last, True
    if bounded:
        return take_through([run.current for run in runs], &bound, ties)
    slices = [run.current for run in runs]
    for run in runs:
        run.current = new_slice(None, 0, 0)
    return slices


cdef list take_through(list slices, const Item* bound, Ties ties):
    taken = [(<Slice>each).take_through(bound, ties) for each in slices]
    return [each for each in taken if each is not None]


cdef list take_lower_half(list slices, Ties ties):
    """Move about half of the records out of `slices`; None if they cannot be parted."""
    cdef Item pivot = median_of_medians(slices, ties)
    cdef Slice each
    for each in slices:
        if is_after(each.block.item(each.end - 1), &pivot, ties):
            break
    else:
        if not step_pivot_back(slices, &pivot, ties):
            return None
    lower = take_through(slices, &pivot, ties)
    slices[:] = [each for each in slices if each.start < each.end]
    return lower or None


cdef bint step_pivot_back(list slices, Item* pivot, Ties ties) except -1:
    """For a pivot that nothing comes after: move it to the largest record before it, if any."""
    cdef Item largest = pivot[0], candidate
    cdef bint found = False
    cdef Slice each
    cdef Py_ssize_t index
    for each in slices:
        for index in range(each.end - 1, each.start - 1, -1):
            candidate = each.block.item(index)
            if is_after(largest, &candidate, ties):
                if not found or is_after(candidate, pivot, ties):
                    pivot[0], found = candidate, True
                break
    return found


cdef Item median_of_medians(list slices, Ties ties) except *:
    cdef Bytes medians = Bytes()
    cdef Slice each
    cdef Item median
    for each in slices[::1 + len(slices) // 64]:
        median = each.block.item((each.start + each.end - 1) // 2)
        put_raw(&medians.buffer, &median, sizeof(Item))
    cdef Bytes space = Bytes()
    cdef Py_ssize_t count = medians.buffer.size // sizeof(Item)
    return rank_in(medians, space, ties)[(count - 1) // 2].item[0]


cdef double bytes_of(list slices) except -1:
    cdef Slice each
    cdef double size = 0
    for each in slices:
        size += <double>(each.end - each.start) * each.block.data_span.size / each.block.count
    return size


cdef Ranked* rank_in(Bytes items, Bytes space, Ties ties) except NULL nogil:
    cdef Py_ssize_t count = items.buffer.size // sizeof(Item)
    cdef Ranked* order = <Ranked*>extend(&space.buffer, 2 * count * sizeof(Ranked))
    sort_items(<const Item*>items.buffer.data, count, ties, order, order + count)
    return order


cdef Block sorted_block(object data, Bytes keys, Bytes entries, Ties ties):
    """A block from entries in any order. The records stay where they are in `data`."""
    cdef Py_ssize_t index, count = entries.buffer.size // sizeof(Entry)
    cdef Bytes items = Bytes(count * sizeof(Item)), space = Bytes()
    cdef Bytes ordered = Bytes(count * sizeof(Entry)), ordered_keys = Bytes(keys.buffer.size)
    cdef Block unsorted = Block(data, keys, entries)
    cdef Item* first = <Item*>extend(&items.buffer, count * sizeof(Item))
    cdef Ranked* order
    cdef Entry entry
    with nogil:
        for index in range(count):
            first[index] = unsorted.item(index)
        order = rank_in(items, space, ties)
        for index in range(count):
            entry = unsorted.table[order[index].item - first]
            entry.key_at = ordered_keys.buffer.size  # a slice's keys are then side by side
            put(&ordered_keys.buffer, order[index].item.key)
            put_raw(&ordered.buffer, &entry, sizeof(Entry))
    return Block(data, ordered_keys, ordered)


ctypedef struct Section:
    const Entry* entries
    Py_ssize_t count
    Span keys, data


def merge(list slices, Ties ties, bint are_lines, Py_ssize_t block_bytes):
    """A batch as blocks of about `block_bytes`. Lines each get a newline."""
    cdef Bytes stretches = Bytes(), items = Bytes(), space = Bytes()
    cdef Py_ssize_t start = 0, end, count
    cdef Section stretch
    cdef Ranked* order
    cdef Slice each
    for each in slices:
        stretch = Section(
            each.block.table + each.start, each.end - each.start,
            each.block.key_span, each.block.data_span,
        )
        put_raw(&stretches.buffer, &stretch, sizeof(Section))
    with nogil:
        count = list_items(stretches, items)
        order = rank_in(items, space, ties)
    blocks = []
    while start < count:
        end = start + block_length(order + start, count - start, ties, block_bytes)
        blocks.append(gather_items(order + start, end - start, are_lines))
        start = end
    return blocks


cdef Py_ssize_t list_items(Bytes stretches, Bytes items) except -1 nogil:
    cdef const Section* stretch = <const Section*>stretches.buffer.data
    cdef Py_ssize_t index, which, total = stretches.buffer.size // sizeof(Section)
    cdef Item* out
    for which in range(total):
        if which + 2 < total:
            prefetch_bytes(
                <const char*>stretch[which + 2].entries, stretch[which + 2].count * sizeof(Entry)
            )
        out = <Item*>extend(&items.buffer, stretch[which].count * sizeof(Item))
        for index in range(stretch[which].count):
            out[index] = item_of(
                &stretch[which].entries[index], stretch[which].keys, stretch[which].data
            )
            prefetch_bytes(out[index].key.data, 1)
    return items.buffer.size // sizeof(Item)


cdef Py_ssize_t block_length(
    const Ranked* order, Py_ssize_t count, Ties ties, Py_ssize_t block_bytes
) except -1 nogil:
    cdef Py_ssize_t length = 0, size = 0
    while length < count and (
        size < block_bytes
        or (ties == TOGETHER and equal(order[length].item.key, order[length - 1].item.key))
    ):
        size += order[length].item.record.size + 1
        if size > MAX_FRAGMENT_BYTES:
            fail_on(
                order[length].item.key,
                "the records named {text} take more than the limit of {0} MB; "
                "give each fragment a name of its own",
                MAX_FRAGMENT_BYTES >> 20,
            )
        length += 1
    return length


cdef Block gather_items(const Ranked* order, Py_ssize_t count, bint are_lines):
    cdef Py_ssize_t index, data_size = 0, key_size = 0
    cdef const Item* item
    cdef Entry entry
    for index in range(count):
        data_size += order[index].item.record.size + are_lines
        key_size += order[index].item.key.size
    cdef Bytes data = Bytes(data_size), keys = Bytes(key_size)
    cdef Bytes entries = Bytes(count * sizeof(Entry))
    with nogil:
        for index in range(count):
            if index + PREFETCH_AHEAD < count:
                item = order[index + PREFETCH_AHEAD].item
                prefetch_bytes(item.record.data, item.record.size)
            item = order[index].item
            entry = Entry(
                keys.buffer.size, item.key.size, data.buffer.size, item.record.size, item.number
            )
            put_raw(&entries.buffer, &entry, sizeof(Entry))
            put(&keys.buffer, item.key)
            put(&data.buffer, item.record)
            if are_lines:
                put_byte(&data.buffer, c"\n")
    return Block(memoryview(data), memoryview(keys), memoryview(entries))
