"""Finding which of a read's bases lie on the chosen contigs, and where.

A contig may visit a base more than once. The read then takes the visits that make it most nearly
collinear, by a shortest path through the choices. Among equal ones, its mate decides, and
failing that its fragment's name.
"""

from libc.stdint cimport int32_t, uint32_t, uint64_t
from libc.stdlib cimport llabs

from tagfmt.graph.contig_index cimport (
    Placement, Visits, holds, only_placement, passes_over, position_of, prefetch_search, visits_to,
)
from tagfmt.io.memory.buffer cimport doubled
from tagfmt.io.memory.hashing cimport hash_text, mix
from tagfmt.io.memory.limits cimport MAX_LENGTH
from tagfmt.io.memory.span cimport Span
from tagfmt.model.alignment cimport REVERSE
from tagfmt.model.cigar cimport is_aligned, is_in_seq
from tagfmt.model.path cimport Step, Walker, next_stretch, part_of, walk
from tagfmt.model.sequences cimport SequenceTable, index_of
from tagfmt.projection.locus cimport fragment_size, nowhere, spanning
from tagfmt.projection.realign cimport GAP_OPEN

cdef enum:
    ERROR_TURN_COST = 100
    BREAK_COST = 1 << 29

ctypedef struct Choice:
    Anchor anchor
    int64_t cost  # of the best series of choices that ends with this one
    Py_ssize_t previous  # in that series, or -1
    Py_ssize_t root  # the first of that series on this contig
    bint follows_tie  # it starts on this contig, and what is before it was tied
    bint starts_within, ends_within  # its step of the contig

ctypedef struct Search:
    Choice* choices
    Py_ssize_t count, capacity
    Py_ssize_t layer  # where the choices for the latest stretch begin
    bint loose  # bases since that stretch were on no contig
    bint is_turned  # SEQ is not as the read was sequenced
    const int32_t* numbers  # of the placements' owners
    Span name
    Locus mate
    int64_t max_gap, max_fragment
    const SequenceTable* table
    bint has_copies  # bases of an overlap whose other copy is the contig's
    Arena* arena


cdef int find_anchors(
    const Alignment* alignment, ContigIndex contigs, int64_t max_gap, Locus mate,
    int64_t max_fragment, Anchors* anchors, Arena* arena,
) except -1 nogil:
    """Fill `anchors` in the order of SEQ. Takes a canonical alignment that fits the graph.

    Tell whether any has had to stand for another copy of its bases.
    """
    cdef Search search = Search(
        NULL, 0, 0, 0, False, alignment.flags & REVERSE != 0, contigs.numbers, alignment.name, mate,
        max_gap, max_fragment, contigs.table, False, arena,
    )
    cdef Walker walker = walk(&alignment.path)
    cdef Py_ssize_t index
    cdef int64_t start = 0, end = 0
    cdef Step stretch
    for index in range(alignment.cigar.count + 1):
        if index < alignment.cigar.count and is_aligned(alignment.cigar.ops[index].code):
            end += alignment.cigar.ops[index].length
            continue
        while start < end:
            stretch = next_stretch(&walker, end - start)
            add_stretch(&search, contigs, stretch, start)
            start += stretch.length
        if index < alignment.cigar.count and is_in_seq(alignment.cigar.ops[index].code):
            start = end = end + alignment.cigar.ops[index].length
    trace_back(&search, anchors)
    return search.has_copies


cdef int add_stretch(
    Search* search, ContigIndex contigs, Step stretch, int64_t start
) except -1 nogil:
    """Cut a stretch wherever a contig enters or leaves it, and add the choices for each part."""
    cdef Visits visits = visits_to(contigs, index_of(contigs.table, stretch.sequence))
    cdef int64_t length
    if visits.count == 0:
        search.loose = True
        return 0
    cdef const Placement* placement = only_placement(contigs, visits, stretch)
    if placement:
        if not runs_on(search, placement, stretch, start):
            add_choices(search, contigs.placements, visits, stretch, start)
            prefetch_first(search, contigs)
        return 0
    while stretch.length:
        length = uncut_length(contigs.placements, visits, stretch)
        add_choices(
            search, contigs.placements, nearest_visits(search, contigs.placements, visits),
            part_of(stretch, 0, length), start,
        )
        stretch = part_of(stretch, length, stretch.length - length)
        start += length
    prefetch_first(search, contigs)
    return 0


cdef inline void prefetch_first(const Search* search, ContigIndex contigs) noexcept nogil:
    """The contig's bases there will be fetched next."""
    if search.count == 1:
        prefetch_search(contigs, search.choices.anchor.contig, search.choices.anchor.position)


cdef inline bint runs_on(
    Search* search, const Placement* placement, Step stretch, int64_t start
) noexcept nogil:
    """The usual case: lengthen the only choice so far, if the stretch goes straight on from it."""
    if search.count - search.layer != 1:
        return False
    cdef Anchor* last = &search.choices[search.layer].anchor
    cdef int64_t position = position_of(placement, stretch.offset, stretch.length)
    if (
        last.start + last.length != start
        or last.contig != search.numbers[placement.owner]
        or last.reverse != (placement.reverse != stretch.reverse)
        or position != (
            last.position - stretch.length if last.reverse else last.position + last.length
        )
    ):
        return False
    last.length, last.position = last.length + stretch.length, min(last.position, position)
    return True


cdef inline int64_t uncut_length(
    const Placement* placements, Visits visits, Step stretch
) noexcept nogil:
    cdef int64_t start, end, length = stretch.length
    cdef uint32_t number
    for number in visits.numbers[:visits.count]:
        start = placements[number].offset - stretch.offset
        end = start + placements[number].length
        length = min(length, length_to(stretch, start), length_to(stretch, end))
    return length


cdef inline int64_t length_to(Step stretch, int64_t edge) noexcept nogil:
    """The bases that a stretch runs before an edge that lies `edge` bases from its left end."""
    if not 0 < edge < stretch.length:
        return stretch.length
    return stretch.length - edge if stretch.reverse else edge


cdef inline Visits nearest_visits(
    const Search* search, const Placement* placements, Visits visits
) noexcept nogil:
    """Of very many, those from a little before where the read has come to, or else its mate is."""
    if visits.count <= MOST_VISITS:
        return visits
    cdef Locus near = search.mate if search.count == 0 else middle_of_best(search)
    cdef Py_ssize_t contig, middle, low = 0, high = visits.count
    cdef const Placement* placement
    while low < high:
        middle = (low + high) // 2
        placement = &placements[visits.numbers[middle]]
        contig = search.numbers[placement.owner]
        if contig < near.contig or (contig == near.contig and placement.position < near.position):
            low = middle + 1
        else:
            high = middle
    low = max(0, min(low - MOST_VISITS // 2, visits.count - MOST_VISITS))
    return Visits(visits.numbers + low, visits.count - low)


cdef Locus middle_of_best(const Search* search) noexcept nogil:
    cdef Py_ssize_t index, first = search.layer, last = search.layer
    for index in range(search.layer, search.count):
        if search.choices[index].cost < search.choices[first].cost:
            first = index
        if search.choices[index].cost == search.choices[first].cost:
            last = index
    cdef const Anchor* anchor = &search.choices[(first + last) // 2].anchor
    cdef int64_t position = anchor.position + (0 if anchor.reverse else anchor.length)
    return Locus(anchor.contig, position, position, False)


cdef inline int add_choices(
    Search* search, const Placement* placements, Visits visits, Step part, int64_t start
) except -1 nogil:
    cdef Py_ssize_t layer = search.count
    cdef const Placement* placement
    cdef Anchor anchor
    cdef uint32_t number
    for number in visits.numbers[:visits.count]:
        placement = &placements[number]
        if search.count - layer == MOST_VISITS:
            break
        if passes_over(search.table, placement, part.offset):
            search.has_copies |= not holds(placement, part.offset)
            anchor = anchor_at(
                search.numbers[placement.owner], position_of(placement, part.offset, part.length),
                placement.reverse != part.reverse,
            )
            anchor.start, anchor.length, anchor.loose_before = start, part.length, search.loose
            add_choice(search, new_choice(anchor, placement, search.count), layer)
    cdef Py_ssize_t index
    for index in range(layer, search.count):
        search.choices[index].anchor.is_repeated = search.count - layer > 1
    search.loose = search.count == layer
    if not search.loose:
        search.layer = layer
    return 0


cdef inline Choice new_choice(
    Anchor anchor, const Placement* placement, Py_ssize_t number
) noexcept nogil:
    cdef bint is_left_within = anchor.position > placement.position
    cdef bint is_right_within = (
        anchor.position + anchor.length < <int64_t>placement.position + placement.length
    )
    if anchor.reverse:
        return Choice(anchor, 0, -1, number, False, is_right_within, is_left_within)
    return Choice(anchor, 0, -1, number, False, is_left_within, is_right_within)


cdef inline int add_choice(Search* search, Choice best, Py_ssize_t layer) except -1 nogil:
    cdef Py_ssize_t previous
    cdef int64_t cost
    for previous in range(search.layer, layer):
        cost = search.choices[previous].cost + step_cost(
            &search.choices[previous], &best, search.max_gap
        )
        if best.previous < 0 or cost < best.cost:
            best.cost, best.previous, best.root = cost, previous, search.choices[previous].root
    if best.previous >= 0 and search.choices[best.previous].anchor.contig != best.anchor.contig:
        previous = best_end(search, layer, &best.follows_tie)
        if search.choices[previous].cost == search.choices[best.previous].cost:
            best.previous = previous
        best.root = search.count
    if search.count == search.capacity:
        search.choices = <Choice*>doubled(
            search.arena, search.choices, &search.capacity, sizeof(Choice)
        )
    search.choices[search.count] = best
    search.count += 1
    return 0


cdef inline int64_t step_cost(
    const Choice* choice, const Choice* next_choice, int64_t max_gap
) noexcept nogil:
    """That of the gap between them; or of a break, after which the nearest place is best.

    To go back round a loop at one of the read's errors would save opening a gap, but then each
    read would do so somewhere else.
    """
    cdef const Anchor* anchor = &choice.anchor
    cdef const Anchor* following = &next_choice.anchor
    cdef int64_t jump = jump_in_line(anchor, following)
    cdef int64_t inserted = following.start - end_in_seq(anchor)
    cdef int64_t gap = llabs(jump - inserted)
    if is_in_line(anchor, following) and min(llabs(jump), gap) <= max_gap:
        if jump < 0 and (inserted or choice.ends_within or next_choice.starts_within):
            gap += ERROR_TURN_COST
        return gap + GAP_OPEN if gap else 0
    if anchor.contig != following.contig:
        return 2 * BREAK_COST
    return BREAK_COST + min(llabs(following.position - anchor.position), BREAK_COST - 1)


cdef Py_ssize_t best_end(const Search* search, Py_ssize_t end, bint* is_tied) noexcept nogil:
    """Among the latest choices. Two series are rivals only if they differ from their start.

    A mate settles a tie only if no rival makes a fragment of a like size.
    """
    cdef Py_ssize_t index, best = search.layer
    cdef const Choice* choices = search.choices
    is_tied[0] = False
    if end - search.layer < 2:
        return end - 1
    for index in range(search.layer + 1, end):
        if choices[index].cost < choices[best].cost or (
            choices[index].cost == choices[best].cost and wins_tie(search, index, best)
        ):
            best = index
    cdef int64_t size = size_with_mate(search, best)
    for index in range(search.layer, end):
        if choices[index].cost == choices[best].cost and choices[index].root != choices[best].root:
            is_tied[0] |= size > search.max_fragment or size_with_mate(search, index) <= 2 * size
    return best


cdef bint wins_tie(const Search* search, Py_ssize_t end, Py_ssize_t rival) noexcept nogil:
    cdef int64_t excess = size_with_mate(search, end) - size_with_mate(search, rival)
    return excess < 0 if excess else lot_of(search, end) < lot_of(search, rival)


cdef uint64_t lot_of(const Search* search, Py_ssize_t end) noexcept nogil:
    """So that the copies of a repeat get equal shares of its reads, the same in every run."""
    cdef const Anchor* first = &search.choices[search.choices[end].root].anchor
    return mix(hash_text(search.name, first.contig), first.position)


cdef int64_t size_with_mate(const Search* search, Py_ssize_t end) noexcept nogil:
    cdef const Anchor* last = &search.choices[end].anchor
    cdef const Anchor* first = &search.choices[search.choices[end].root].anchor
    cdef Locus read = Locus(last.contig, last.position, last.position + last.length, 0)
    read.reverse = last.reverse != search.is_turned
    if is_in_line(first, last):
        read = spanning(read, Locus(first.contig, first.position, first.position + first.length, 0))
    return fragment_size(read, search.mate)


cdef int trace_back(const Search* search, Anchors* anchors) except -1 nogil:
    cdef bint is_tied, loose_after = search.loose
    cdef Py_ssize_t index, best = best_end(search, search.count, &is_tied)
    cdef Anchor anchor
    anchors[0] = Anchors(NULL, 0, 0)
    while best >= 0:
        anchor = search.choices[best].anchor
        anchor.loose_after, anchor.is_tied = loose_after, is_tied
        put_before(anchors, anchor, search.arena)
        if search.choices[best].root == best:
            is_tied = search.choices[best].follows_tie
        best, loose_after = search.choices[best].previous, anchor.loose_before
    for index in range(anchors.count // 2):
        best = anchors.count - 1 - index
        anchors.items[index], anchors.items[best] = anchors.items[best], anchors.items[index]
    return 0


cdef inline int put_before(Anchors* anchors, Anchor anchor, Arena* arena) except -1 nogil:
    """Add to anchors that are being listed backwards, as part of the last if it runs on into it."""
    cdef Anchor* last = &anchors.items[anchors.count - 1] if anchors.count else NULL
    if last and end_in_seq(&anchor) == last.start and jump_between(&anchor, last) == 0 and (
        anchor.is_repeated == last.is_repeated
    ):
        last.start, last.length = anchor.start, last.length + anchor.length
        last.position, last.loose_before = min(last.position, anchor.position), anchor.loose_before
        return 0
    return add_anchor(anchors, anchor, arena)


cdef int64_t count_anchored(
    const Alignment* alignment, ContigIndex contigs, Arena* arena
) except -1 nogil:
    cdef int64_t bases = 0
    cdef Anchors anchors
    cdef Anchor anchor
    find_anchors(alignment, contigs, MAX_LENGTH, nowhere(), 0, &anchors, arena)
    for anchor in anchors.items[:anchors.count]:
        bases += anchor.length
    contigs.check()
    return bases


cdef int add_anchor(Anchors* anchors, Anchor anchor, Arena* arena) except -1 nogil:
    if anchors.count == anchors.capacity:
        anchors.items = <Anchor*>doubled(arena, anchors.items, &anchors.capacity, sizeof(Anchor))
    anchors.items[anchors.count] = anchor
    anchors.count += 1
    return 0


cdef bint unroll(Anchors* anchors, ContigIndex contigs) noexcept nogil:
    """Let anchors that go round a circular contig count on past its end; tell if any did."""
    cdef Anchor* first = anchors.items
    cdef Anchor* anchor
    cdef Py_ssize_t index
    cdef int64_t shift = 0, circumference = 0
    if anchors.count > 1:
        circumference = contigs.extents[first.contig].circumference
    if circumference == 0:
        return False
    for index in range(anchors.count):
        if not is_in_line(
            first, first + index
        ) or first[index].loose_before or first[index].loose_after:
            return False
    cdef int direction = -1 if first.reverse else 1
    anchor = first + anchors.count - 1 if first.reverse else first
    for _ in range(anchors.count - 1):
        anchor += direction
        if anchor.position + shift < anchor[-direction].position + anchor[-direction].length:
            shift += circumference
        anchor.position += shift
    return shift > 0
