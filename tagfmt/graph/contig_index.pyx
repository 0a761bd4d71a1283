"""Look-ups between positions on some contigs and bases of the graph."""

cimport cython
from libc.string cimport memcmp, memcpy, memset

from tagfmt.graph.indexing cimport index_arrays
from tagfmt.io.memory.buffer cimport (
    Buffer, Scratch, allocate, extend, new_buffer, put, put_raw, written,
)
from tagfmt.io.memory.simd cimport is_acgt
from tagfmt.io.memory.span cimport span_of
from tagfmt.model.bases cimport put_reverse_complement
from tagfmt.model.path cimport add_step, no_base, part_of
from tagfmt.model.sequences cimport bases_at, id_at, index_of, length_at, require_bases

from tagfmt.graph.stored import find_stored


@cython.final
cdef class ContigIndex:
    """Contigs are numbered by their place in the list, in which None is a contig with no bases.

    Finding the contigs that visit a sequence takes more memory, and needs `both_ways`. Where the
    binary form has `stored` an index that serves, nothing is built.
    """

    def __init__(self, Sequences sequences, contigs, bint both_ways=False):
        self.sequences, self.table, contigs = sequences, &sequences.table, list(contigs)
        self.stored, owners = find_stored(contigs, both_ways)
        self.is_stored = self.stored is not None
        if self.is_stored:
            self.arrays = self.stored.arrays
        else:
            self.arrays = index_arrays(sequences, contigs, both_ways)
        self.adopt(contigs, owners)

    def bases(self, int32_t contig, int64_t start, int64_t end):
        """Part of a contig, with N where the graph does not have it."""
        cdef Scratch scratch = Scratch()
        cdef Span text
        with nogil:
            self.fetch(contig, start, end, &text, &scratch.arena)
        return self.sequences.checked_bases(text)

    def steps(self, int32_t contig, int64_t start, int64_t end):
        """The (position, ID, start, end, is_reverse) of each stretch of a sequence in a range."""
        cdef const Placement* placement = self.search(contig, start)
        cdef Step step
        found = []
        while placement < self.end_of(contig) and max(start, placement.position) < end:
            self.check_step(placement, start)
            start = max(start, placement.position)
            step = step_from(placement, start, end)
            sequence = id_at(self.table, step.sequence)
            found.append((start, sequence, step.offset, step.offset + step.length, step.reverse))
            start += step.length
            placement += 1
        self.check()
        return found

    def intervals(self, int32_t contig, int64_t start, int64_t end):
        """The (ID, start, end) of those."""
        return [step[1:4] for step in self.steps(contig, start, end)]

    def positions(self, int64_t sequence, int64_t offset):
        """The (contig, position) of each visit to a base."""
        cdef Visits visits = visits_to(self, index_of(self.table, sequence))
        return [
            (
                contig_of(self, &self.placements[number]),
                position_of(&self.placements[number], offset, 1),
            )
            for number in visits.numbers[:visits.count]
            if holds(&self.placements[number], offset)
        ]

    def find_sharing(self):
        """The numbers of two contigs that have a base in common; None if there are none."""
        cdef const Placement* a
        cdef const Placement* b
        cdef int64_t sequence, first, second
        cdef Visits visits
        if self.is_stored and not self.stored.share_sequences:
            return None
        for sequence in range(self.table.count):
            visits = visits_to(self, sequence)
            for first in range(visits.count - 1):
                a = &self.placements[visits.numbers[first]]
                for second in range(visits.count - 1, first, -1):
                    b = &self.placements[visits.numbers[second]]
                    if a.owner == b.owner:
                        break
                    if holds(a, b.offset) or holds(b, a.offset):
                        return contig_of(self, a), contig_of(self, b)
        return None

    def share_sequences(self):
        """Whether two contigs visit one, though perhaps not its same bases."""
        cdef int64_t sequence
        cdef Visits visits
        for sequence in range(self.table.count):
            visits = visits_to(self, sequence)
            if visits.count > 1 and self.placements[visits.numbers[0]].owner != (
                self.placements[visits.numbers[visits.count - 1]].owner
            ):
                return True
        return False

    def close_circle(self, int32_t contig, int64_t length):
        if self.covered(contig) == length:
            (<Extent*>self.extent_bytes.buffer.data)[contig].circumference = length

    def covered(self, int32_t contig):
        """How many of a contig's bases the graph has."""
        return self.extents[contig].covered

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

    cdef int adopt(self, list contigs, list owners) except -1:
        """Use the `arrays`, for contigs with those numbers there."""
        cdef Span placements, extents, shortcuts, visits, starts
        placements, extents = span_of(self.arrays.placements), span_of(self.arrays.extents)
        shortcuts, visits = span_of(self.arrays.shortcuts), span_of(self.arrays.visits)
        starts = span_of(self.arrays.visit_starts)
        self.count, self.owner_count = len(contigs), extents.size // sizeof(Extent)
        self.placement_count = placements.size // sizeof(Placement) - 1
        if self.is_stored and (
            visits.size != 4 * self.placement_count or starts.size != 4 * (self.table.count + 2)
            or max(owners) >= self.owner_count
        ):
            self.sequences.refuse_damage()
        self.extent_bytes, self.number_bytes = Bytes(), Bytes()
        cdef int32_t* numbers = <int32_t*>memset(
            extend(&self.number_bytes.buffer, 4 * self.owner_count), -1, 4 * self.owner_count
        )
        cdef Extent* own = <Extent*>extend(&self.extent_bytes.buffer, self.count * sizeof(Extent))
        for number, owner in enumerate(owners):
            own[number] = Extent(0, 0, 0, 0, 0, 0, 0, -1, 0, True, 0)
            if owner >= 0:
                own[number], numbers[owner] = (<const Extent*>extents.data)[owner], number
                own[number].owner, own[number].circumference = owner, 0
                if self.is_stored and not fits_arrays(
                    own[number], contigs[number].length, self.placement_count, shortcuts.size // 4
                ):
                    self.sequences.refuse_damage()
        self.extents, self.numbers = own, numbers
        self.placements = <const Placement*>placements.data
        self.shortcuts = <const uint32_t*>shortcuts.data
        self.visits, self.visit_starts = <const uint32_t*>visits.data, <const uint32_t*>starts.data
        return 0

    cdef int check(self) except -1 nogil:
        """Stored arrays are checked as they are used. A look-up that cannot fail leaves a mark."""
        return self.sequences.refuse_damage() if self.is_damaged else 0

    cdef bint is_sound(self, const Placement* placement) noexcept nogil:
        if placement.sequence < self.table.count and placement.owner < self.owner_count and (
            0 < placement.length <= length_at(self.table, placement.sequence) - placement.offset
        ) and (
            contig_of(self, placement) < 0
            or end_position(placement) <= self.extents[contig_of(self, placement)].length
        ):
            return True
        self.is_damaged = True
        return False

    cdef Visits checked_visits(self, int64_t sequence) noexcept nogil:
        """Where only some of the stored contigs are chosen, no two of them share a sequence."""
        cdef uint32_t number, start = self.visit_starts[sequence]
        cdef uint32_t end = self.visit_starts[sequence + 1]
        if not start <= end <= self.placement_count:
            self.is_damaged, end = True, start
        for number in self.visits[start:end]:
            if number >= self.placement_count or self.placements[number].sequence != sequence:
                self.is_damaged = True
            elif self.is_sound(&self.placements[number]) and (
                contig_of(self, &self.placements[number]) >= 0
            ):
                continue
            return Visits(NULL, 0)
        return Visits(self.visits + start, end - start)

    cdef int check_step(self, const Placement* placement, int64_t position) except -1 nogil:
        """The next on a walk along a contig that has come to a position."""
        if self.is_stored and not (self.is_sound(placement) and position < end_position(placement)):
            self.sequences.refuse_damage()
        return 0

    cdef const Placement* search(self, int32_t contig, int64_t position) noexcept nogil:
        """The contig's first placement that ends after a position."""
        cdef const Extent* extent = &self.extents[contig]
        cdef int64_t middle, entry = max(position - extent.origin, 0) >> extent.shift
        if entry >= extent.shortcut_count:
            return self.placements + extent.end
        cdef int64_t low = max(self.shortcuts[extent.shortcuts + entry], extent.first)
        cdef int64_t high = min(self.shortcuts[extent.shortcuts + entry + 1], extent.end)
        while low < high:
            middle = (low + high) // 2
            if end_position(&self.placements[middle]) <= position:
                low = middle + 1
            else:
                high = middle
        if self.is_stored and (low >= extent.end or not self.is_sound(self.placements + low)):
            low = extent.end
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
        cdef int64_t reached = max(placement.position, min(wanted, end_position(placement) - 1))
        return max(min(position, wanted), min(reached, max(position, wanted)))

    cdef bint knows(self, int32_t contig, int64_t start, int64_t end) noexcept nogil:
        """Whether the graph has all of a stretch that lies between bases which it has."""
        if start >= end or self.extents[contig].is_unbroken:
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
                return self.check()
            self.check_step(placement, start)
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
        if self.table.bases == NULL:
            require_bases(self.table, "spelling a contig")
        while placement < self.end_of(contig) and max(start, placement.position) < end:
            self.check_step(placement, start)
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
        return self.check()


cdef bint fits_arrays(
    Extent extent, int64_t length, int64_t placements, int64_t shortcuts
) noexcept:
    return (
        0 <= extent.first <= extent.end <= placements and 0 <= extent.shift < 32
        and 0 <= extent.origin <= length == extent.length and 0 <= extent.covered <= length
        and 0 <= extent.shortcuts < shortcuts
        and 0 <= extent.shortcut_count < shortcuts - extent.shortcuts
    )


cdef inline bint meet(const Placement* placement, const Placement* following) noexcept nogil:
    return end_position(placement) == following.position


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
