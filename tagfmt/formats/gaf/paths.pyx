"""GAF's path column: segments, stable intervals or a bare stable name."""

cimport cython
from libc.string cimport memset

from tagfmt.formats.gaf.overlaps cimport trim_walk
from tagfmt.formats.gaf_gam.claim cimport size_of
from tagfmt.formats.gaf_gam.segments cimport Segment, ask_for_graph, refuse_graph, somewhere_on
from tagfmt.graph.contig_index cimport ContigIndex
from tagfmt.graph.segment_names cimport take_oriented_name
from tagfmt.io.memory.atomic cimport ACQUIRE, RELEASE, load_pointer, store_pointer
from tagfmt.io.memory.buffer cimport extend
from tagfmt.io.memory.fail cimport fail
from tagfmt.io.memory.limits cimport MAX_LENGTH
from tagfmt.io.memory.simd cimport count_byte
from tagfmt.io.memory.span cimport (
    after, at, find_last, nothing, part, take_byte, take_until, to_natural,
)
from tagfmt.model.cigar cimport Interval
from tagfmt.model.path cimport (
    Step, Walker, add_step, append_step, copy_bases, no_path, part_of, reverse_path, walk,
)
from tagfmt.model.sequences cimport SequenceTable, id_at, index_of, length_at

cdef const char* WRONG_LENGTH = "the path is said to have {0} bases, but in the graph it has {1}"


@cython.final
cdef class PathReader:
    """`contigs` is by stable name. Each is read and indexed when a line first needs it."""

    def __init__(self, SegmentFinder segments, contigs):
        cdef Py_ssize_t size = len(contigs) * sizeof(StableContig)
        self.segments, self.contig_names = segments, Names(contigs.keys())
        self.contigs, self.indexes, self.stable_contigs = list(contigs.values()), [], Bytes()
        memset(extend(&self.stable_contigs.buffer, size), 0, size)
        if segments.read_names:
            self.of_nodes = PathReader(SegmentFinder(segments.nodes), {})

    cdef int read(
        self, Span text, int64_t length, int64_t start, int64_t end, Path* path, Arena* arena
    ) except -1 nogil:
        """The part from `start` to `end` of a path said to have `length` bases, or any if -1."""
        cdef Window window = Window(start, end, 0)
        cdef bint reverse
        path[0] = no_path()
        if self.segments.nodes is None:
            return self.make_up(text, length, start, end, path, arena)
        if at(text, 0) not in b"<>":
            if self.contig_names.find(text) >= 0:
                check_contig_length(self.stable(text), length)
                return self.add_stable(text, start, end, path, arena)
            self.add_oriented(text, False, &window, path, arena)
        if self.segments.node_table.link_count:
            self.add_overlapping(&text, length, &window, path, arena)
        elif self.segments.goes_by_id():
            add_numbered(&text, self.segments.node_table, &window, path, arena)
        while at(text, 0) in b"<>":
            reverse = take_byte(&text) == c"<"
            self.add_oriented(take_oriented_name(&text), reverse, &window, path, arena)
        if 0 <= length != window.passed:
            refuse_graph(nothing(), WRONG_LENGTH, length, window.passed)
        if end > window.passed:
            refuse_graph(
                nothing(), "the edits run to base {0} of a path of {1}", end, window.passed
            )
        return 0

    cdef int make_up(
        self, Span text, int64_t length, int64_t start, int64_t end, Path* path, Arena* arena
    ) except -1 nogil:
        """Without the nodes' lengths, the bases are shared evenly among them."""
        cdef int64_t share, left = end - start
        cdef int64_t steps = count_byte(text.data, text.size, c">")
        cdef Segment segment
        steps += count_byte(text.data, text.size, c"<")
        if 0 <= length < end:
            fail("the edits run to base {0} of a path of {1}; they must lie within it", end, length)
        if at(text, 0) not in b"<>":
            if self.segments.needs_ids:
                ask_for_graph(text, "'{text}' is a stable name, so 0x10 needs the graph")
            return add_step(path, Step(0, 0, left, False), arena)
        while steps:
            segment.reverse = take_byte(&text) == c"<"
            self.segments.by_name(take_oriented_name(&text), &segment)
            if path.count == text.size == 0 and end <= MAX_LENGTH:
                return self.segments.add_bases(&segment, start, left, path, arena)
            share = (left + steps - 1) // steps
            add_step(path, somewhere_on(&segment, share), arena)
            left, steps = left - share, steps - 1
        return 0

    cdef int add_overlapping(
        self, Span* text, int64_t length, Window* window, Path* path, Arena* arena
    ) except -1 nogil:
        """Consume a walk on a graph with overlaps, each of which its length counts once."""
        cdef const SequenceTable* table = self.segments.node_table
        cdef Path whole = no_path()
        cdef Interval wanted
        cdef Segment segment
        cdef Span name
        cdef Step step
        while at(text[0], 0) in b"<>":
            segment.reverse = take_byte(text) == c"<"
            name = take_oriented_name(text)
            if not self.segments.by_name(name, &segment):
                refuse_graph(name, "the graph has no segment '{text}'", 0, 0)
            append_step(&whole, Step(segment.index, 0, segment.length, segment.reverse), arena)
        if whole.count:
            trim_walk(table, &whole, length, arena)
        for step in whole.steps[:whole.count]:
            wanted, step.sequence = pass_over(window, step.length), id_at(table, step.sequence)
            add_step(path, part_of(step, wanted.start, size_of(wanted)), arena)
        return 0

    cdef int add_oriented(
        self, Span name, bint reverse, Window* window, Path* path, Arena* arena
    ) except -1 nogil:
        cdef Segment segment
        if not self.segments.by_name(name, &segment):
            return self.add_interval(name, reverse, window, path, arena)
        cdef Interval wanted = pass_over(window, segment.length)
        segment.reverse = reverse
        return self.segments.add_bases(&segment, wanted.start, size_of(wanted), path, arena)

    cdef int add_interval(
        self, Span name, bint reverse, Window* window, Path* path, Arena* arena
    ) except -1 nogil:
        cdef Py_ssize_t colon = find_last(name, c":")
        cdef Span interval = after(name, colon + 1)
        cdef int64_t start = to_natural(take_until(&interval, c"-")), end = to_natural(interval)
        cdef Path stable = no_path()
        if colon < 0 or not 0 <= start <= end or self.contig_names.find(part(name, 0, colon)) < 0:
            refuse_graph(name, "the graph has no segment or stable sequence '{text}'", 0, 0)
        self.add_stable(part(name, 0, colon), start, end, &stable, arena)
        if reverse:
            reverse_path(&stable)
        cdef Interval wanted = pass_over(window, end - start)
        cdef Walker walker = walk(&stable)
        copy_bases(&walker, wanted.start, NULL, arena)
        return copy_bases(&walker, size_of(wanted), path, arena)

    cdef int add_stable(
        self, Span name, int64_t start, int64_t end, Path* path, Arena* arena
    ) except -1 nogil:
        cdef void* index = self.stable(name).index
        if not (<ContigIndex>index).lift(0, start, end, path, arena):
            refuse_graph(name, "the graph does not have all of {text}:{0}-{1}", start, end)
        return 0

    cdef const StableContig* stable(self, Span name) except NULL nogil:
        cdef Py_ssize_t number = self.contig_names.find(name)
        cdef StableContig* stable = <StableContig*>self.stable_contigs.buffer.data + number
        if load_pointer(&stable.index, ACQUIRE) == NULL:
            self.index_contig(number, stable)
        return stable

    cdef int index_contig(self, Py_ssize_t number, StableContig* stable) except -1 with gil:
        """Two workers may both do this; each index then stays alive, and either will do."""
        from tagfmt.graph.contig_names import first_path_length
        contig = self.contigs[number]
        stable.first_length = first_path_length(self.segments.nodes.sequences, contig) or -1
        index = ContigIndex(self.segments.nodes.sequences, [contig])
        self.indexes.append(index)
        stable.length, stable.is_partial = contig.length, contig.is_partial
        store_pointer(&stable.index, <void*>index, RELEASE)
        return 0


cdef int add_numbered(
    Span* text, const SequenceTable* nodes, Window* window, Path* path, Arena* arena
) except -1 nogil:
    """Consume as much of a walk as is node IDs, as all of vg's is, without looking up names."""
    cdef Span rest = text[0]
    cdef Window own_window = window[0]  # copies, which can stay in registers
    cdef Path own_path = path[0]
    cdef int64_t node, index, length
    cdef Interval wanted
    cdef bint reverse
    cdef Step step
    while at(rest, 0) in b"<>" and at(rest, 1) != c"0":
        reverse = take_byte(&rest) == c"<"
        node = take_numbered_step(&rest)
        index = index_of(nodes, node)
        length = length_at(nodes, index) if index >= 0 else -1
        if length < 0:
            break
        step = Step(node, 0, length, reverse)
        if own_window.start <= own_window.passed <= own_window.end - length:
            own_window.passed += length
        else:
            wanted = pass_over(&own_window, length)
            step = part_of(step, wanted.start, size_of(wanted))
        add_step(&own_path, step, arena)
        text[0] = rest
    window[0], path[0] = own_window, own_path
    return 0


cdef int check_contig_length(const StableContig* contig, int64_t length) except -1 nogil:
    if 0 <= length == contig.first_length:
        return 0
    if length < contig.length or (length > contig.length and not contig.is_partial):
        refuse_graph(nothing(), WRONG_LENGTH, length, contig.length)
    return 0


cdef inline Interval pass_over(Window* window, int64_t length) noexcept nogil:
    """Which of a path's next bases are wanted."""
    cdef int64_t start = max(0, min(window.start - window.passed, length))
    cdef int64_t end = max(start, min(window.end - window.passed, length))
    window.passed += length
    return Interval(start, end)
