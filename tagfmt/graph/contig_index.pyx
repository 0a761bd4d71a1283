"""Look-ups between positions on some contigs and bases of the graph."""

cimport cython
from libc.string cimport memcmp, memcpy, memset

from tagfmt.io.memory.buffer cimport (
    Buffer, Scratch, allocate, extend, new_buffer, put, put_raw, put_u32, written,
)
from tagfmt.io.memory.limits cimport MAX_LENGTH
from tagfmt.io.memory.simd cimport is_acgt
from tagfmt.io.memory.span cimport span_of, take_u32, to_bytes
from tagfmt.model.bases cimport put_reverse_complement
from tagfmt.model.path cimport add_step, no_base, part_of
from tagfmt.model.sequences cimport bases_at, id_at, index_of, length_at

from tagfmt.errors import DataError

cdef enum:
    PLACEMENTS_PER_SHORTCUT = 8


@cython.final
cdef class ContigIndex:
    """Contigs are numbered by their place in the list, in which None is a contig with no bases.

    Finding the contigs that visit a sequence takes more memory, and needs `both_ways`.
    """

    def __init__(self, Sequences sequences, contigs, bint both_ways=False):
        self.sequences, self.table = sequences, &sequences.table
        walks = [contig.walks if contig else () for contig in contigs]
        steps = sum([len(walk.steps) // 4 for each in walks for walk in each])
        if steps >= 1 << 32:
            raise DataError("the chosen contigs have over 2^32 steps; choose fewer")
        self.placement_bytes = Bytes(steps * sizeof(Placement))
        self.extent_bytes, self.shortcut_bytes = Bytes(), Bytes()
        self.placements = <const Placement*>self.placement_bytes.buffer.data
        for number, each in enumerate(walks):
            first = self.placement_bytes.buffer.size // sizeof(Placement)
            for walk in each:
                self.add_walk(number, min(contigs[number].length, MAX_LENGTH), walk)
            self.add_extent(first)
        self.extents = <const Extent*>self.extent_bytes.buffer.data
        if both_ways:
            self.visit_bytes, self.visit_start_bytes = Bytes(), Bytes()
            self.index_sequences()
            self.visit_starts = <const uint32_t*>self.visit_start_bytes.buffer.data
            self.visits = <const uint32_t*>self.visit_bytes.buffer.data

    def bases(self, int32_t contig, int64_t start, int64_t end):
        """Part of a contig, with N where the graph does not have it."""
        cdef Scratch scratch = Scratch()
        cdef Span text
        with nogil:
            self.fetch(contig, start, end, &text, &scratch.arena)
        return to_bytes(text)

    def intervals(self, int32_t contig, int64_t start, int64_t end):
        """The (ID, start, end) of each stretch of a sequence within part of a contig."""
        cdef const Placement* placement = self.search(contig, start)
        cdef Step step
        found = []
        while placement < self.end_of(contig) and max(start, placement.position) < end:
            step = step_from(placement, max(start, placement.position), end)
            found.append((id_at(self.table, step.sequence), step.offset, step.offset + step.length))
            placement += 1
        return found

    def positions(self, int64_t sequence, int64_t offset):
        """The (contig, position) of each visit to a base."""
        cdef Visits visits = visits_to(self, index_of(self.table, sequence))
        return [
            (self.placements[number].contig, position_of(&self.placements[number], offset, 1))
            for number in visits.numbers[:visits.count]
            if holds(&self.placements[number], offset)
        ]

    def find_sharing(self):
        """The numbers of two contigs that have a base in common; None if there are none."""
        cdef const Placement* a
        cdef const Placement* b
        cdef int64_t sequence, first, second
        cdef Visits visits
        for sequence in range(self.table.count):
            visits = visits_to(self, sequence)
            for first in range(visits.count - 1):
                a = &self.placements[visits.numbers[first]]
                for second in range(visits.count - 1, first, -1):
                    b = &self.placements[visits.numbers[second]]
                    if a.contig == b.contig:
                        break
                    if holds(a, b.offset) or holds(b, a.offset):
                        return a.contig, b.contig
        return None

    def close_circle(self, int32_t contig, int64_t length):
        if self.covered(contig) == length:
            (<Extent*>self.extent_bytes.buffer.data)[contig].circumference = length

    def covered(self, int32_t contig):
        """How many of a contig's bases the graph has."""
        cdef int64_t number, total = 0
        for number in range(self.extents[contig].first, self.extents[contig].end):
            total += self.placements[number].length
        return total

    def compare(self, int32_t contig, int64_t start, letters):
        """Hold letters against the bases that the graph has from `start` on.

        Returns the first position where they differ, or None; and before that, each (position,
        letter) where they only have different codes for an ambiguous base.
        """
        cdef Scratch scratch = Scratch()
        cdef Span own, given = span_of(letters)
        cdef int64_t at
        cdef bint is_same
        cdef const Placement* first = self.search(contig, start)
        if first == self.end_of(contig) or first.position >= start + given.size:
            return None, []
        with nogil:
            self.fetch_own(contig, start, start + given.size, &own, &scratch.arena)
            is_same = given.size == 0 or memcmp(own.data, given.data, given.size) == 0
        codes = []
        for at in range(0 if is_same else given.size):
            if own.data[at] != given.data[at] and self.base_at(contig, start + at).sequence >= 0:
                if is_acgt(own.data[at]) or is_acgt(given.data[at]):
                    return start + at, codes
                codes.append((start + at, given.data[at]))
        return None, codes

    def spell_as(self, codes):
        """From now on, give these letters. Each is a (contig, position, letter)."""
        cdef Spelling spelling
        self.spelling_bytes = Bytes()
        for contig, position, letter in sorted(codes):
            spelling = Spelling(contig << 32 | position, letter)
            put_raw(&self.spelling_bytes.buffer, &spelling, sizeof(Spelling))
        self.spellings = <const Spelling*>self.spelling_bytes.buffer.data
        self.spelling_count = len(codes)

    cdef int add_walk(self, int32_t contig, int64_t contig_length, object walk) except -1:
        cdef Span steps = span_of(walk.steps), ranges = span_of(walk.ranges or b"")
        cdef Placement placement = Placement(0, 0, 0, 0, contig, False)
        cdef int64_t position = walk.start
        cdef uint32_t step
        cdef bint fits = position >= self.last_end(contig)
        with nogil:
            while steps.size and fits:
                step = take_u32(&steps)
                placement.position, placement.sequence = position, step >> 1
                placement.reverse = step & 1
                fits = placement.sequence < self.table.count and take_range(
                    &ranges, length_at(self.table, placement.sequence), &placement
                )
                position += placement.length
                if placement.length:
                    put_raw(&self.placement_bytes.buffer, &placement, sizeof(Placement))
        if not fits or position > contig_length:
            raise DataError("a contig runs outside its graph, or past the limit of 2^31 bases")
        return 0

    cdef int add_extent(self, int64_t first) except -1:
        """Describe the contig whose placements were added from `first` on."""
        cdef int64_t end = self.placement_bytes.buffer.size // sizeof(Placement), span = 0, entry
        cdef Extent extent = Extent(
            first, end, 0, self.shortcut_bytes.buffer.size // 4, 0, 0, True, 0
        )
        if end > first:
            extent.origin = self.placements[first].position
            span = end_position(&self.placements[end - 1]) - extent.origin
        for entry in range(first + 1, end):
            extent.is_unbroken &= meet(&self.placements[entry - 1], &self.placements[entry])
        while span >> extent.shift > (end - first) // PLACEMENTS_PER_SHORTCUT:
            extent.shift += 1
        extent.shortcut_count = (span >> extent.shift) + 1
        for entry in range(extent.shortcut_count + 1):
            while first < end and (
                end_position(&self.placements[first]) <= extent.origin + (entry << extent.shift)
            ):
                first += 1
            put_u32(&self.shortcut_bytes.buffer, first)
        return put_raw(&self.extent_bytes.buffer, &extent, sizeof(Extent))

    cdef int64_t last_end(self, int32_t contig) noexcept:
        """Where what has been added of a contig ends."""
        cdef Buffer* added = &self.placement_bytes.buffer
        cdef const Placement* last = <const Placement*>(added.data + added.size) - 1
        return end_position(last) if added.size and last.contig == contig else 0

    cdef int index_sequences(self) except -1 nogil:
        """A counting sort of the placements by sequence."""
        cdef Py_ssize_t number, count = self.placement_bytes.buffer.size // sizeof(Placement)
        cdef Py_ssize_t size = 4 * (self.table.count + 2)
        cdef uint32_t* ends = <uint32_t*>memset(
            extend(&self.visit_start_bytes.buffer, size), 0, size
        )
        cdef uint32_t* visits = <uint32_t*>extend(&self.visit_bytes.buffer, 4 * count)
        for number in range(count):
            ends[self.placements[number].sequence + 2] += 1
        for number in range(self.table.count):
            ends[number + 2] += ends[number + 1]
        for number in range(count):
            visits[ends[self.placements[number].sequence + 1]] = number
            ends[self.placements[number].sequence + 1] += 1
        return 0

    cdef const Placement* search(self, int32_t contig, int64_t position) noexcept nogil:
        """The contig's first placement that ends after a position."""
        cdef const Extent* extent = &self.extents[contig]
        cdef const uint32_t* shortcuts = <const uint32_t*>self.shortcut_bytes.buffer.data
        cdef int64_t middle, entry = max(position - extent.origin, 0) >> extent.shift
        if entry >= extent.shortcut_count:
            return self.placements + extent.end
        cdef int64_t low = shortcuts[extent.shortcuts + entry]
        cdef int64_t high = shortcuts[extent.shortcuts + entry + 1]
        while low < high:
            middle = (low + high) // 2
            if end_position(&self.placements[middle]) <= position:
                low = middle + 1
            else:
                high = middle
        return self.placements + low

    cdef const Placement* end_of(self, int32_t contig) noexcept nogil:
        return self.placements + self.extents[contig].end

    cdef Base base_at(self, int32_t contig, int64_t position) noexcept nogil:
        cdef const Placement* placement = self.search(contig, position)
        if placement == self.end_of(contig) or placement.position > position:
            return no_base()
        cdef Step step = step_from(placement, position, position + 1)
        return Base(id_at(self.table, step.sequence), step.offset)

    cdef int64_t reach(self, int32_t contig, int64_t position, int64_t distance) noexcept nogil:
        """The furthest position within a signed distance that no break in the contig cuts off."""
        cdef const Placement* placement = self.search(contig, position)
        cdef const Placement* first = self.placements + self.extents[contig].first
        cdef int64_t wanted = position + distance
        while wanted < placement.position and placement > first and meet(placement - 1, placement):
            placement -= 1
        while wanted >= end_position(placement) and (
            placement + 1 < self.end_of(contig) and meet(placement, placement + 1)
        ):
            placement += 1
        return max(
            placement.position, min(wanted, end_position(placement) - 1)
        )

    cdef bint knows(self, int32_t contig, int64_t start, int64_t end) noexcept nogil:
        """Whether the graph has all of a stretch that lies between bases which it has."""
        if self.extents[contig].is_unbroken or start >= end:
            return True
        return self.search(contig, start).position <= start and (
            self.reach(contig, start, end - 1 - start) == end - 1
        )

    cdef bint starts_step(self, int32_t contig, int64_t position) noexcept nogil:
        cdef const Placement* placement = self.search(contig, position)
        return placement != self.end_of(contig) and placement.position == position

    cdef bint runs_backwards(self, int32_t contig, int64_t position) noexcept nogil:
        cdef const Placement* placement = self.search(contig, position)
        return placement != self.end_of(contig) and placement.reverse

    cdef int fetch_round(
        self, int32_t contig, int64_t start, int64_t end, Span* bases, Arena* arena
    ) except -1 nogil:
        cdef int64_t offset, circumference = self.extents[contig].circumference
        cdef Buffer text = new_buffer(arena)
        while start < end:
            offset = start % circumference
            self.fetch(contig, offset, min(circumference, offset + end - start), bases, arena)
            put(&text, bases[0])
            start += bases.size
        bases[0] = written(&text)
        return 0

    cdef int lift(
        self, int32_t contig, int64_t start, int64_t end, Path* path, Arena* arena
    ) except -1 nogil:
        """Add part of a contig to a path, and tell whether the graph had all of it."""
        cdef int64_t circumference = self.extents[contig].circumference
        if 0 < circumference <= start:
            start, end = start % circumference, start % circumference + end - start
        cdef const Placement* placement = self.search(contig, start)
        cdef Step step
        while start < end:
            if 0 < circumference == start:
                start, end, placement = 0, end - start, self.search(contig, 0)
            if placement == self.end_of(contig) or placement.position > start:
                return False
            step = step_from(placement, start, end)
            step.sequence = id_at(self.table, step.sequence)
            add_step(path, step, arena)
            start += step.length
            placement += 1
        return True

    cdef int fetch(
        self, int32_t contig, int64_t start, int64_t end, Span* bases, Arena* arena
    ) except -1 nogil:
        if 0 < self.extents[contig].circumference < end:
            return self.fetch_round(contig, start, end, bases, arena)
        self.fetch_own(contig, start, end, bases, arena)
        if self.spelling_count:
            self.respell((<int64_t>contig << 32) + start, bases, arena)
        return 0

    cdef int respell(self, int64_t place, Span* bases, Arena* arena) except -1 nogil:
        cdef int64_t middle, low = 0, high = self.spelling_count
        cdef char* copy = NULL
        while low < high:
            middle = (low + high) // 2
            if self.spellings[middle].place < place:
                low = middle + 1
            else:
                high = middle
        while low < self.spelling_count and self.spellings[low].place < place + bases.size:
            if copy == NULL:
                copy = <char*>memcpy(allocate(arena, bases.size), bases.data, bases.size)
                bases.data = copy
            copy[self.spellings[low].place - place] = self.spellings[low].letter
            low += 1
        return 0

    cdef int fetch_own(
        self, int32_t contig, int64_t start, int64_t end, Span* bases, Arena* arena
    ) except -1 nogil:
        cdef const Placement* placement = self.search(contig, start)
        cdef Buffer text = new_buffer(arena)
        cdef Step step
        while placement < self.end_of(contig) and max(start, placement.position) < end:
            start += put_unknown(&text, placement.position - start)
            step = step_from(placement, start, end)
            bases[0] = bases_at(self.table, step.sequence, step.offset, step.length)
            if step.reverse:
                put_reverse_complement(&text, bases[0])
            elif text.size == 0 and start + step.length == end:
                return 0
            else:
                put(&text, bases[0])
            start += step.length
            placement += 1
        put_unknown(&text, end - start)
        bases[0] = written(&text)
        return 0


cdef inline int64_t end_position(const Placement* placement) noexcept nogil:
    return <int64_t>placement.position + placement.length


cdef inline bint meet(const Placement* placement, const Placement* following) noexcept nogil:
    return end_position(placement) == following.position


cdef inline bint take_range(Span* ranges, int64_t whole, Placement* placement) noexcept nogil:
    if ranges.size:
        placement.offset, placement.length = take_u32(ranges), take_u32(ranges)
    else:
        placement.offset, placement.length = 0, whole
    return <int64_t>placement.offset + placement.length <= whole


cdef inline Step step_from(const Placement* placement, int64_t start, int64_t end) noexcept nogil:
    """The part of a placement from `start`, which it must hold, up to `end` at most."""
    cdef Step whole = Step(
        placement.sequence, placement.offset, placement.length, placement.reverse
    )
    cdef int64_t skipped = start - placement.position
    return part_of(whole, skipped, min(end - start, placement.length - skipped))


cdef inline int64_t put_unknown(Buffer* text, int64_t count) except -1 nogil:
    if count <= 0:
        return 0
    memset(extend(text, count), c"N", count)
    return count
